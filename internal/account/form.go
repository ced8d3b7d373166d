package account

import (
	"errors"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/password"
	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/text"
)

const (
	maxNameLength   = 64
	defaultCurrency = "UZS"
)

// form reads an account's fields as people type them. An empty field stays empty.
type form struct{ fault.Form }

func (f *form) name(field, typed string) string { return f.line(field, typed, maxNameLength) }

func (f *form) line(field, typed string, limit int) string {
	line := text.Clean(typed)
	f.Limit(field, line, limit)
	return line
}

func (f *form) phone(field, typed string) string {
	if strings.TrimSpace(typed) == "" {
		return ""
	}
	number, err := phone.Parse(typed)
	if err != nil {
		f.Reject(field, PhoneProblem(err))
	}
	return number
}

func (f *form) email(field, typed string) string {
	if strings.TrimSpace(typed) == "" {
		return ""
	}
	address, err := text.Email(typed)
	if err != nil {
		f.Reject(field, i18n.M("field.email"))
	}
	return address
}

func (f *form) password(field, typed string) {
	switch err := password.Check(typed); {
	case errors.Is(err, password.ErrTooShort):
		f.Reject(field, i18n.M("field.password_short", "Limit", password.MinLength))
	case errors.Is(err, password.ErrTooLong):
		f.Reject(field, i18n.M("field.too_long", "Limit", password.MaxLength))
	case err != nil:
		f.Reject(field, i18n.M("field.password_common"))
	}
}

func (f *form) choice(field, typed string, choices ...string) string {
	at := slices.IndexFunc(choices, func(choice string) bool { return strings.EqualFold(choice, strings.TrimSpace(typed)) })
	if at < 0 {
		f.Reject(field, i18n.M("field.unknown_choice", "Choices", strings.Join(choices, ", ")))
		return ""
	}
	return choices[at]
}

// PhoneProblem explains an error from phone.Parse.
func PhoneProblem(err error) i18n.Text {
	switch {
	case errors.Is(err, phone.ErrScientific):
		return i18n.M("field.phone_scientific")
	case errors.Is(err, phone.ErrTooShort):
		return i18n.M("field.phone_short")
	default:
		return i18n.M("field.phone")
	}
}

// ParsePhone reads a form's required field "phone" as typed.
func ParsePhone(typed string) (string, error) {
	var f form
	f.Require("phone", strings.TrimSpace(typed))
	number := f.phone("phone", typed)
	return number, f.Err()
}

// ParseLogin reads a phone or an e-mail as typed.
func ParseLogin(field, typed string) (login string, isEmail bool, err error) {
	var f form
	f.Require(field, strings.TrimSpace(typed))
	if isEmail = strings.Contains(typed, "@"); isEmail {
		login = f.email(field, typed)
	} else {
		login = f.phone(field, typed)
	}
	return login, isEmail, f.Err()
}
