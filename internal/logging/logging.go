// Package logging builds the structured logger. Code never logs a secret or a
// phone on purpose; the logger also masks those that arrive inside the error
// text of a library or a remote server.
package logging

import (
	"fmt"
	"io"
	"log/slog"
	"regexp"
	"strings"
)

const mask = "[redacted]"

var phoneLike = regexp.MustCompile(`\+\d{10,15}|\b998\d{9}\b`)

// Options choose the logger's form.
type Options struct {
	Level slog.Level
	JSON  bool
	// Secrets are masked wherever they appear.
	Secrets []string
}

// New returns a logger that writes to w.
func New(w io.Writer, options Options) *slog.Logger {
	redact := Redactor(options.Secrets)
	handling := &slog.HandlerOptions{
		Level: options.Level,
		ReplaceAttr: func(_ []string, attr slog.Attr) slog.Attr {
			if kind := attr.Value.Kind(); kind == slog.KindString || kind == slog.KindAny {
				return slog.String(attr.Key, redact(fmt.Sprint(attr.Value.Any())))
			}
			return attr
		},
	}
	if options.JSON {
		return slog.New(slog.NewJSONHandler(w, handling))
	}
	return slog.New(slog.NewTextHandler(w, handling))
}

// Redactor returns a function that masks the secrets, and phones, in a text.
func Redactor(secrets []string) func(string) string {
	var pairs []string
	for _, secret := range secrets {
		if secret != "" {
			pairs = append(pairs, secret, mask)
		}
	}
	replacer := strings.NewReplacer(pairs...)
	return func(text string) string {
		return phoneLike.ReplaceAllString(replacer.Replace(text), mask)
	}
}
