// Package mail sends plain-text messages by SMTP.
package mail

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"github.com/darsxona/darsxona/internal/text"
)

// ErrRecipient means that the address is malformed, or that the server refused
// it for good. Sending again will not help.
var ErrRecipient = errors.New("recipient refused")

// Message is one plain-text message to one person.
type Message struct {
	To      string
	Subject string
	Body    string
}

// Send hands a message to the server, within 30 seconds. Its errors are safe
// to log: they carry neither the password nor the recipient.
func (s *Sender) Send(ctx context.Context, m Message) error {
	to, err := text.Email(m.To)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrRecipient, err)
	}
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()

	err = s.deliver(ctx, to, m)
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return fmt.Errorf("send mail through %s: %w", s.host, ctx.Err())
	}
	cause := s.redact(err.Error(), to)
	if refusal, ok := errors.AsType[*gomail.SendError](err); ok && refusal.Reason == gomail.ErrSMTPRcptTo && refusal.ErrorCode() >= 500 {
		return fmt.Errorf("%w: %s", ErrRecipient, cause)
	}
	return fmt.Errorf("send mail through %s: %s", s.host, cause)
}

func (s *Sender) deliver(ctx context.Context, to string, m Message) error {
	msg := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if err := errors.Join(msg.From(s.from.String()), msg.To(to)); err != nil {
		return err
	}
	// The default id would give away the server's host name.
	msg.SetMessageIDWithValue(rand.Text() + s.from.Address[strings.LastIndex(s.from.Address, "@"):])
	msg.SetGenHeader("Auto-Submitted", "auto-generated")
	msg.Subject(text.Clean(m.Subject))
	msg.SetBodyString(gomail.TypeTextPlain, m.Body)

	client, err := gomail.NewClient(s.host, s.clientOptions(ctx)...)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return err
	}
	// Once the message is accepted, a failed QUIT must not cause a second one.
	defer func() { _ = client.Close() }()
	return client.Send(msg)
}

func (s *Sender) clientOptions(ctx context.Context) []gomail.Option {
	policy := gomail.NoTLS
	if s.security == startTLS {
		policy = gomail.TLSMandatory
	}
	options := []gomail.Option{
		gomail.WithTLSPolicy(policy),
		gomail.WithTLSConfig(s.tls),
		gomail.WithPort(s.port),
		gomail.WithTimeout(s.timeout),
		gomail.WithoutRset(),
		gomail.WithDialContextFunc(func(_ context.Context, network, address string) (net.Conn, error) { //nolint:contextcheck // the library's context ends with the greeting
			return s.dial(ctx, network, address)
		}),
	}
	if s.user == "" {
		return options
	}
	return append(options,
		gomail.WithUsername(s.user),
		gomail.WithPassword(s.password),
		gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlain, gomail.SMTPAuthLogin),
	)
}

// dial ties the connection to ctx. The library heeds a context only while
// connecting, and leaves the connection open when signing in fails.
func (s *Sender) dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if s.security == implicitTLS {
		return tls.Client(conn, s.tls), nil
	}
	return conn, nil
}

// redact removes what a server may have echoed in its reply.
func (s *Sender) redact(reply, to string) string {
	secrets := []string{to}
	if s.password != "" {
		b64 := base64.StdEncoding.EncodeToString
		secrets = append(secrets, b64([]byte("\x00"+s.user+"\x00"+s.password)), b64([]byte(s.password)), s.password)
	}
	for _, secret := range secrets {
		reply = strings.ReplaceAll(reply, secret, "[hidden]")
	}
	return reply
}
