package mail

import (
	"context"
	"crypto/x509"
	"net"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/mail/mailtest"
)

var hello = Message{To: "ali@example.com", Subject: "Salom", Body: "Salom!\n"}

func sender(t *testing.T, smtpURL string) *Sender {
	t.Helper()
	s, err := NewSender(smtpURL, "Oʻquv markazi <school@example.com>")
	require.NoError(t, err)
	return s
}

func TestMessageArrivesAsWritten(t *testing.T) {
	server := mailtest.New(t)
	link := "https://school.example/verify?token=" + strings.Repeat("aB3_", 40)
	sent := Message{To: "Ali@Example.com", Subject: "Подтвердите почту, Gʻayrat", Body: "Ўқинг:\n.\n" + link + "\n"}
	require.NoError(t, sender(t, server.URL).Send(t.Context(), sent))

	got := server.Wait(t, "ali@example.com")
	require.Equal(t, sent.Subject, got.Subject)
	require.Equal(t, sent.Body, got.Body)
	require.Equal(t, link, got.Link())
	require.Equal(t, "school@example.com", got.From)
	from, err := got.Header.AddressList("From")
	require.NoError(t, err)
	require.Equal(t, "Oʻquv markazi", from[0].Name)
}

func TestLineBreaksAddNoHeaders(t *testing.T) {
	server := mailtest.New(t)
	s := sender(t, server.URL)
	require.ErrorIs(t, s.Send(t.Context(), Message{To: hello.To + "\r\nBcc: vali@example.com"}), ErrRecipient)
	require.Empty(t, server.Messages())

	require.NoError(t, s.Send(t.Context(), Message{To: hello.To, Subject: "Hi\r\nBcc: vali@example.com", Body: "x"}))
	got := server.Wait(t, hello.To)
	require.Equal(t, []string{hello.To}, got.To)
	require.Empty(t, got.Header.Get("Bcc"))
	require.Equal(t, "Hi Bcc: vali@example.com", got.Subject)
}

func TestErrorsNameTheCauseButNoSecret(t *testing.T) {
	server := mailtest.New(t)
	_, host, _ := strings.Cut(server.URL, "@")
	err := sender(t, "smtp://school:hunter22@"+host).Send(t.Context(), hello)
	require.ErrorContains(t, err, "535")
	require.NotContains(t, err.Error(), "hunter22")

	server.Refuse(hello.To, 451)
	err = sender(t, server.URL).Send(t.Context(), hello)
	require.ErrorContains(t, err, "451")
	require.NotErrorIs(t, err, ErrRecipient)

	server.Refuse(hello.To, 550)
	err = sender(t, server.URL).Send(t.Context(), hello)
	require.ErrorIs(t, err, ErrRecipient)
	require.NotContains(t, err.Error(), hello.To)
}

func TestSettingsAreCheckedUpFront(t *testing.T) {
	for _, bad := range []string{"", "mail.example", "http://u:hunter22@mail.example", "smtp://u:hunter22/x@mail.example", "smtp://u:hunter22@mail.example:99999"} {
		_, err := NewSender(bad, "school@example.com")
		require.ErrorIs(t, err, ErrURL, bad)
		require.NotContains(t, err.Error(), "hunter22")
	}
	_, err := NewSender("smtp://mail.example", "school")
	require.ErrorIs(t, err, ErrFrom)

	for smtpURL, want := range map[string]security{
		"smtp://mail.example": startTLS, "smtp://192.0.2.1:25": startTLS, "smtp://localhost.example": startTLS,
		"smtps://mail.example": implicitTLS, "smtp://mail.example:465": implicitTLS,
		"smtp://localhost": plaintext, "smtp://[::1]:1025": plaintext,
	} {
		require.Equal(t, want, sender(t, smtpURL).security, smtpURL)
	}
}

func TestRemoteServerMustProveItselfByTLS(t *testing.T) {
	certified := httptest.NewTLSServer(nil) // lends its certificate for 127.0.0.1
	defer certified.Close()
	certificate := certified.TLS.Clone()
	certificate.NextProtos = nil
	asRemote := func(server *mailtest.Server) *Sender {
		s := sender(t, server.URL)
		if s.security == plaintext {
			s.security = startTLS
		}
		return s
	}
	require.ErrorContains(t, asRemote(mailtest.New(t)).Send(t.Context(), hello), "STARTTLS")

	for _, option := range []mailtest.Option{mailtest.StartTLS(certificate), mailtest.ImplicitTLS(certificate)} {
		server := mailtest.New(t, option)
		s := asRemote(server)
		s.tls.RootCAs = x509.NewCertPool()
		require.ErrorContains(t, s.Send(t.Context(), hello), "certificate")

		s.tls.RootCAs.AddCert(certified.Certificate())
		require.NoError(t, s.Send(t.Context(), hello))
		require.Len(t, server.Messages(), 1)
	}
}

func TestSilentServerIsGivenUpOn(t *testing.T) {
	silent, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = silent.Close() })

	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	require.ErrorIs(t, sender(t, "smtp://"+silent.Addr().String()).Send(ctx, hello), context.DeadlineExceeded)
}
