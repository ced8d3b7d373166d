package config

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/caarlos0/env/v11"

	"github.com/darsxona/darsxona/internal/secret"
)

var botTokenShape = regexp.MustCompile(`^\d+:[\w-]+$`)

// check finds what parsing each setting alone cannot.
func (c *Config) check(r *report) {
	for _, setting := range Settings() {
		if d, ok := reflect.TypeAssert[time.Duration](c.valueOf(setting)); ok && d <= 0 {
			r.reject(setting.Name, "it must be longer than zero")
		}
	}
	r.oneOf("DEFAULT_LANGUAGE", "uz", "ru", "en")
	r.oneOf("LOG_FORMAT", "text", "json")
	r.oneOf("TELEGRAM_MODE", "poll", "webhook")
	if c.BotToken != "" && !botTokenShape.MatchString(c.BotToken) {
		r.reject("BOT_TOKEN", "it does not look like a token from @BotFather")
	}
	if c.SecretKey != "" && len(c.SecretKey) < secret.MinKeyLength {
		r.reject("SECRET_KEY", fmt.Sprintf("it must have at least %d characters", secret.MinKeyLength))
	}
	if scheme, _, _ := strings.Cut(c.DatabaseURL, "://"); !slices.Contains([]string{"", "postgres", "postgresql"}, scheme) {
		r.reject("DATABASE_URL", "it must be a PostgreSQL URL, or empty for SQLite")
	}
	if c.PublicURL != "" && !c.HTTPS() && !isLoopback(string(c.PublicURL)) {
		r.reject("PUBLIC_URL", "Telegram opens Mini Apps only over https")
	}
	c.Accounts.check(r)
	c.Sharing.check(r)
	c.Selling.check(r)
	c.Video.check(r)
	c.Operations.check(r)
}

func isLoopback(address string) bool {
	parsed, err := url.Parse(address)
	if err != nil {
		return false
	}
	ip, err := netip.ParseAddr(parsed.Hostname())
	return parsed.Hostname() == "localhost" || err == nil && ip.IsLoopback()
}

// report gathers what is wrong, so that an operator mends everything in one go.
type report struct {
	given    map[string]string
	problems map[string]string
}

// reject keeps a setting's first problem: later ones only follow from it.
func (r *report) reject(name, problem string) {
	if r.problems == nil {
		r.problems = map[string]string{}
	}
	if _, known := r.problems[name]; !known {
		r.problems[name] = problem
	}
}

func (r *report) oneOf(name string, choices ...string) {
	if value, ok := r.given[name]; ok && !slices.Contains(choices, value) {
		r.reject(name, fmt.Sprintf("%q is not one of %s", value, strings.Join(choices, ", ")))
	}
}

// together demands all of the settings once any of them is given.
func (r *report) together(names ...string) {
	at := slices.IndexFunc(names, func(name string) bool { return r.given[name] != "" })
	for _, name := range names {
		if at >= 0 && r.given[name] == "" {
			r.reject(name, "it is required along with "+names[at])
		}
	}
}

// rejectUnparsed files the parser's complaints, which name Go fields, under the
// names of their settings. It returns any error that is not about a value.
func (r *report) rejectUnparsed(err error) error {
	all, ok := errors.AsType[env.AggregateError](err)
	if !ok {
		return err
	}
	for _, err := range all.Errors {
		unparsed, ok := errors.AsType[env.ParseError](err)
		if !ok {
			return err
		}
		for _, setting := range Settings() {
			if setting.field.Name == unparsed.Name {
				r.reject(setting.Name, unparsed.Err.Error())
			}
		}
	}
	return nil
}

func (r *report) err() error {
	var errs []error
	for _, setting := range Settings() {
		if problem, ok := r.problems[setting.Name]; ok {
			errs = append(errs, fmt.Errorf("%s: %s (example: %s=%s)", setting.Name, problem, setting.Name, setting.Example))
		}
	}
	return errors.Join(errs...)
}
