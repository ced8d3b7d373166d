// Package mailtest runs an SMTP server on loopback and keeps what it receives.
package mailtest

import (
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/mail"
	"net/url"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"
)

// The only credentials that the server takes.
const (
	User     = "school@example.com"
	Password = "p@ss/w0rd#1"
)

const waitLimit = 15 * time.Second

var link = regexp.MustCompile(`https?://\S+`)

// Message is a received message, decoded.
type Message struct {
	// From and To are from the envelope, so To shows who really gets it.
	From    string
	To      []string
	Header  mail.Header
	Subject string
	Body    string
}

// Link returns the first URL in the body, or "".
func (m Message) Link() string {
	return link.FindString(m.Body)
}

// Server is a running SMTP server that demands [User] and [Password].
type Server struct {
	// URL is for mail.NewSender, and holds the credentials.
	URL string

	mu       sync.Mutex
	messages []Message
	taken    map[int]bool
	refusals map[string]int
	arrival  chan struct{} // closed and replaced at each message
}

// Option adjusts a [Server].
type Option func(*settings)

type settings struct {
	tls      *tls.Config
	implicit bool
}

// StartTLS makes the server demand STARTTLS before signing in.
func StartTLS(config *tls.Config) Option {
	return func(s *settings) { s.tls = config }
}

// ImplicitTLS makes the server an smtps:// one.
func ImplicitTLS(config *tls.Config) Option {
	return func(s *settings) { s.tls, s.implicit = config, true }
}

// New starts a server that stops when the test ends.
func New(t testing.TB, options ...Option) *Server {
	t.Helper()
	var set settings
	for _, apply := range options {
		apply(&set)
	}
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	address := url.URL{Scheme: "smtp", User: url.UserPassword(User, Password), Host: listener.Addr().String()}
	if set.implicit {
		address.Scheme, listener = "smtps", tls.NewListener(listener, set.tls)
	}

	s := &Server{URL: address.String(), taken: map[int]bool{}, refusals: map[string]int{}, arrival: make(chan struct{})}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &session{server: s}, nil }))
	server.Domain = "localhost"
	server.TLSConfig = set.tls
	server.AllowInsecureAuth = set.tls == nil
	server.ErrorLog = log.New(io.Discard, "", 0)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() {
		_ = server.Close()
		_ = listener.Close() // in case Serve had not begun
	})
	return s
}

// Wait returns the oldest message to an address that it has not returned
// before, and fails the test if none arrives.
func (s *Server) Wait(t testing.TB, to string) Message {
	t.Helper()
	timeout := time.After(waitLimit)
	for {
		message, arrival := s.take(to)
		if arrival == nil {
			return message
		}
		select {
		case <-arrival:
		case <-timeout:
			t.Fatalf("no mail for %s within %s", to, waitLimit)
		}
	}
}

// Messages returns everything received so far.
func (s *Server) Messages() []Message {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.messages)
}

// Refuse answers mail for an address with an SMTP code, such as 451 or 550. Zero accepts it again.
func (s *Server) Refuse(to string, code int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refusals[to] = code
}

// take returns a message, or else a channel that tells when to look again.
func (s *Server) take(to string) (Message, <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, message := range s.messages {
		if !s.taken[i] && slices.Contains(message.To, to) {
			s.taken[i] = true
			return message, nil
		}
	}
	return Message{}, s.arrival
}

func (s *Server) refusal(to string) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.refusals[to]
}

func (s *Server) keep(message Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.messages = append(s.messages, message)
	close(s.arrival)
	s.arrival = make(chan struct{})
}
