package ops

import (
	"crypto/tls"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"golang.org/x/crypto/acme"
	"golang.org/x/crypto/acme/autocert"
	"golang.org/x/time/rate"

	"github.com/darsxona/darsxona/internal/config"
)

// Certificates gets and renews the certificate for PUBLIC_URL, and for no other
// name. The first visitor's handshake is what asks for it.
type Certificates struct {
	config    *config.Config
	log       *slog.Logger
	manager   *autocert.Manager
	complaint rate.Sometimes
}

// NewCertificates returns the certificates of AUTO_TLS. Using them accepts the
// certificate authority's terms.
func NewCertificates(cfg *config.Config, log *slog.Logger) *Certificates {
	return &Certificates{config: cfg, log: log, complaint: rate.Sometimes{Interval: time.Minute}, manager: &autocert.Manager{
		Prompt:     autocert.AcceptTOS,
		Cache:      autocert.DirCache(cfg.CertificatesDir()),
		HostPolicy: autocert.HostWhitelist(cfg.Domain()),
		Client:     &acme.Client{DirectoryURL: string(cfg.ACMEDirectory), HTTPClient: &http.Client{Timeout: 30 * time.Second}},
	}}
}

// TLS is the configuration of the HTTPS port. It offers no HTTP/2, which the
// web server does not speak.
func (c *Certificates) TLS() *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS12, NextProtos: []string{"http/1.1", acme.ALPNProto}, GetCertificate: c.certificate}
}

func (c *Certificates) certificate(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	certificate, err := c.manager.GetCertificate(hello)
	if err != nil && strings.EqualFold(hello.ServerName, c.config.Domain()) {
		c.complaint.Do(func() {
			c.log.Error("cannot get a certificate: the domain must point at this machine, with ports 80 and 443 open",
				"domain", c.config.Domain(), "error", err)
		})
	}
	return certificate, err
}

// HTTP is the handler of the plain port: it answers the authority's challenges,
// and sends everyone else to PUBLIC_URL.
func (c *Certificates) HTTP() http.Handler {
	handler := c.manager.HTTPHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, c.config.Link("/"+strings.TrimLeft(r.URL.RequestURI(), "/")), http.StatusMovedPermanently)
	}))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// The manager would take a port for part of the name.
		r.Host, _, _ = strings.Cut(r.Host, ":")
		handler.ServeHTTP(w, r)
	})
}
