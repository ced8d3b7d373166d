package fault

import (
	"unicode/utf8"

	"github.com/darsxona/darsxona/internal/i18n"
)

// Form collects the problems of a form, so that a person hears of all of them
// at once. The zero value is ready to use.
type Form struct {
	refusal *Error
}

// Reject notes a problem with a field. The first one becomes the message.
func (f *Form) Reject(field string, problem i18n.Text) {
	if f.refusal == nil {
		f.refusal = Field(field, problem)
	} else if _, known := f.refusal.Fields[field]; !known {
		f.refusal = f.refusal.WithField(field, problem)
	}
}

// Require rejects an empty field.
func (f *Form) Require(field, value string) {
	if value == "" {
		f.Reject(field, i18n.M("field.required"))
	}
}

// Limit rejects a field of more than limit characters.
func (f *Form) Limit(field, value string, limit int) {
	if utf8.RuneCountInString(value) > limit {
		f.Reject(field, i18n.M("field.too_long", "Limit", limit))
	}
}

// Err returns the refusal, or nil when nothing was rejected.
func (f *Form) Err() error {
	if f.refusal == nil {
		return nil
	}
	return f.refusal
}
