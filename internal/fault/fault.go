// Package fault is the one error type for refusals: things that a person can
// understand and act on. Any other error is our own failure, which is logged
// and never shown.
package fault

import (
	"errors"
	"maps"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/i18n"
)

// Kind is the broad class of a refusal. Each transport maps it in one place.
type Kind int

// The kinds of refusal.
const (
	Invalid Kind = iota + 1
	Unauthenticated
	Forbidden
	NotFound
	Conflict
	TooLarge
	TooMany
	Unavailable
	OutOfSpace
)

// Error is a refusal. Its methods return changed copies, so a package declares
// each refusal once and adds the particulars where it is raised.
type Error struct {
	Kind Kind
	// Code is stable: clients branch on it.
	Code string
	// Message is translated for whoever is refused.
	Message i18n.Text
	// Fields says what is wrong with each part of a form.
	Fields map[string]i18n.Text
	// Details stand beside the code and message in a JSON answer.
	Details map[string]any
	// RetryAfter is how long the refusal will last, when that is known.
	RetryAfter time.Duration
}

// Refusals that belong to no one subject.
var (
	ErrInvalidInput = New(Invalid, "INVALID_INPUT")
	ErrNotFound     = New(NotFound, "NOT_FOUND")
	ErrTooLarge     = New(TooLarge, "TOO_LARGE")
	ErrRateLimited  = New(TooMany, "RATE_LIMITED")
	ErrUnavailable  = New(Unavailable, "UNAVAILABLE")
)

// New declares a refusal. Its message is the sentence "error.<code in lower case>".
func New(kind Kind, code string) *Error {
	return &Error{Kind: kind, Code: code, Message: i18n.M("error." + strings.ToLower(code))}
}

// Field refuses one field of a form.
func Field(name string, problem i18n.Text) *Error {
	return ErrInvalidInput.Saying(problem).WithField(name, problem)
}

// As finds the refusal in err's chain.
func As(err error) (*Error, bool) { return errors.AsType[*Error](err) }

// Error returns the message in English, which is what the command line prints.
func (e *Error) Error() string { return e.Message.In(i18n.English) }

// Is matches any refusal with the same code, whatever its particulars.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && other.Code == e.Code
}

// Saying replaces the message.
func (e *Error) Saying(message i18n.Text) *Error {
	changed := *e
	changed.Message = message
	return &changed
}

// With adds a detail for clients.
func (e *Error) With(name string, value any) *Error {
	changed := *e
	changed.Details = extended(e.Details, name, value)
	return &changed
}

// WithField adds a problem with one field.
func (e *Error) WithField(name string, problem i18n.Text) *Error {
	changed := *e
	changed.Fields = extended(e.Fields, name, problem)
	return &changed
}

// Lasting says when to try again.
func (e *Error) Lasting(wait time.Duration) *Error {
	changed := *e
	changed.RetryAfter = wait
	return &changed
}

func extended[V any](original map[string]V, name string, value V) map[string]V {
	copied := make(map[string]V, len(original)+1)
	maps.Copy(copied, original)
	copied[name] = value
	return copied
}
