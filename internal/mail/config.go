package mail

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const defaultTimeout = 30 * time.Second

var (
	// ErrURL means that the SMTP URL cannot be used. It never repeats the URL, which holds a password.
	ErrURL = errors.New("SMTP URL must look like smtp://user:password@host:587 or smtps://user:password@host:465")
	// ErrFrom means that the sender's address cannot be used.
	ErrFrom = errors.New("sender must look like school@example.com or School <school@example.com>")
)

// security is how a connection is protected.
type security int

const (
	startTLS security = iota
	implicitTLS
	plaintext
)

// Sender sends mail through one SMTP server. It is safe for concurrent use.
type Sender struct {
	host           string
	port           int
	user, password string
	from           *netmail.Address
	security       security
	tls            *tls.Config
	timeout        time.Duration
}

// NewSender checks its arguments and connects to nothing yet. smtp:// demands
// STARTTLS unless the host is loopback; smtps:// speaks TLS from the start.
func NewSender(smtpURL, from string) (*Sender, error) {
	u, err := url.Parse(strings.TrimSpace(smtpURL))
	if err != nil || u.Hostname() == "" || strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || u.Fragment != "" {
		return nil, fmt.Errorf("%w, with any / ? # %% in the password percent-encoded", ErrURL)
	}
	s := &Sender{host: u.Hostname(), user: u.User.Username(), timeout: defaultTimeout}
	s.password, _ = u.User.Password()
	s.tls = &tls.Config{ServerName: s.host, MinVersion: tls.VersionTLS12}

	switch {
	case u.Scheme == "smtps", u.Scheme == "smtp" && u.Port() == "465":
		s.security, s.port = implicitTLS, 465
	case u.Scheme != "smtp":
		return nil, ErrURL
	case s.host == "localhost" || net.ParseIP(s.host).IsLoopback():
		s.security, s.port = plaintext, 25
	default:
		s.security, s.port = startTLS, 587
	}
	if u.Port() != "" {
		if s.port, err = strconv.Atoi(u.Port()); err != nil || s.port < 1 || s.port > 65535 {
			return nil, ErrURL
		}
	}
	if s.from, err = netmail.ParseAddress(from); err != nil {
		return nil, ErrFrom
	}
	return s, nil
}
