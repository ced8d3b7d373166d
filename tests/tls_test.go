//go:build linux

package tests

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"path/filepath"
	"testing"

	"github.com/letsencrypt/pebble/v2/ca"
	"github.com/letsencrypt/pebble/v2/db"
	"github.com/letsencrypt/pebble/v2/va"
	"github.com/letsencrypt/pebble/v2/wfe"
	"github.com/miekg/dns"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

const schoolDomain = "school.example.test"

func TestAutoTLSGetsACertificateAndKeepsIt(t *testing.T) {
	t.Setenv("PEBBLE_VA_NOSLEEP", "1")
	t.Setenv("PEBBLE_WFE_NONCEREJECT", "0")
	for _, challenge := range []string{"tls-alpn-01", "http-01"} {
		t.Run(challenge, func(t *testing.T) {
			plain, secure := process.FreeAddress(t), process.FreeAddress(t)
			// The authority finds only one of the two ports open.
			seenPlain, seenSecure := plain, process.FreeAddress(t)
			if challenge == "tls-alpn-01" {
				seenPlain, seenSecure = process.FreeAddress(t), secure
			}
			authority, roots := startAuthority(t, seenPlain, seenSecure)
			trust := filepath.Join(t.TempDir(), "authority.pem")
			require.NoError(t, os.WriteFile(trust, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: authority.Certificate().Raw}), 0o600))
			server := process.NewSchool(t, storetest.New(t)).Serve(process.Settings{
				"AUTO_TLS": "true", "PUBLIC_URL": "https://" + schoolDomain, "AUTO_TLS_HTTP_ADDR": plain, "AUTO_TLS_HTTPS_ADDR": secure,
				"ACME_DIRECTORY_URL": authority.URL + wfe.DirectoryPath, "SSL_CERT_FILE": trust,
			})
			visit := func(name string) (*http.Response, error) {
				transport := &http.Transport{TLSClientConfig: &tls.Config{ServerName: name, RootCAs: roots}, DisableKeepAlives: true}
				return (&http.Client{Transport: transport, Timeout: process.Patience}).Get("https://" + secure + "/login")
			}

			first, err := visit(schoolDomain)
			require.NoError(t, err)
			defer first.Body.Close()
			assert.Equal(t, http.StatusOK, first.StatusCode)
			assert.NotEmpty(t, first.Header.Get("Strict-Transport-Security"))
			_, err = visit("other.example.test")
			assert.Error(t, err, "no other name gets a certificate")
			redirect, err := (&process.Client{URL: "http://" + plain}).Get("/shop?lang=ru")
			require.NoError(t, err)
			assert.Equal(t, "https://"+schoolDomain+"/shop?lang=ru", redirect.Header.Get("Location"))

			server.Stop()
			authority.Close()
			server.Start()
			second, err := visit(schoolDomain)
			require.NoError(t, err)
			defer second.Body.Close()
			assert.Equal(t, first.TLS.PeerCertificates[0].Raw, second.TLS.PeerCertificates[0].Raw)
		})
	}
}

// startAuthority runs Pebble, Let's Encrypt's test authority, which validates at
// the two addresses. It returns the roots of what it issues.
func startAuthority(t *testing.T, plain, secure string) (*httptest.Server, *x509.CertPool) {
	t.Helper()
	port := func(address string) int { return int(netip.MustParseAddrPort(address).Port()) }
	quiet, records := log.New(io.Discard, "", 0), db.NewMemoryStore()
	issuer := ca.New(quiet, records, "", "ecdsa", 0, 1, map[string]ca.Profile{"default": {}})
	validator := va.New(quiet, port(plain), port(secure), false, resolveToLoopback(t), records)
	front := wfe.New(quiet, records, validator, issuer, []string{"pebble.test"}, false, false, 0, 0)
	server := httptest.NewTLSServer(front.Handler())
	t.Cleanup(server.Close)

	roots := x509.NewCertPool()
	roots.AddCert(issuer.GetRootCert(0).Cert)
	return server, roots
}

// resolveToLoopback runs a name server for which every name is 127.0.0.1.
func resolveToLoopback(t *testing.T) (address string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		_ = dns.ActivateAndServe(listener, nil, dns.HandlerFunc(func(w dns.ResponseWriter, query *dns.Msg) {
			reply := new(dns.Msg).SetReply(query)
			if question := query.Question[0]; question.Qtype == dns.TypeA {
				reply.Answer = []dns.RR{&dns.A{Hdr: dns.RR_Header{Name: question.Name, Rrtype: dns.TypeA, Class: dns.ClassINET}, A: net.IPv4(127, 0, 0, 1)}}
			}
			_ = w.WriteMsg(reply)
		}))
	}()
	return listener.Addr().String()
}
