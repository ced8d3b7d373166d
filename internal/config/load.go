package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/caarlos0/env/v11"
	"github.com/joho/godotenv"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Setting describes one setting.
type Setting struct {
	Name    string
	Default string
	Example string
	Secret  bool

	field reflect.StructField
}

// Settings lists every setting, in the order of declaration.
func Settings() []Setting {
	var settings []Setting
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Config]()) {
		if name := field.Tag.Get("env"); name != "" {
			settings = append(settings, Setting{
				Name:    name,
				Default: field.Tag.Get("envDefault"),
				Example: cmp.Or(field.Tag.Get("example"), field.Tag.Get("envDefault")),
				Secret:  field.Tag.Get("secret") == "true",
				field:   field,
			})
		}
	}
	return settings
}

// Environment returns the process's environment laid over ./.env, if there is one.
func Environment() (map[string]string, error) {
	values, err := readDotEnv(".env")
	if err != nil {
		return nil, err
	}
	for name, value := range env.ToMap(os.Environ()) {
		if value != "" {
			values[name] = value
		}
	}
	return values, nil
}

// Load parses and validates the settings. Its error has a line for each one
// that is wrong. The settings named in required must be present.
func Load(values map[string]string, required ...string) (*Config, error) {
	r := &report{given: map[string]string{}}
	for _, setting := range Settings() {
		value, err := setting.read(values)
		if err != nil {
			r.reject(setting.Name, err.Error())
		}
		if value != "" {
			r.given[setting.Name] = value
		}
	}

	c := &Config{}
	if err := env.ParseWithOptions(c, env.Options{Environment: r.given}); err != nil {
		if err := r.rejectUnparsed(err); err != nil {
			return nil, err
		}
	}
	for _, name := range required {
		if r.given[name] == "" {
			r.reject(name, "it is required")
		}
	}
	c.check(r)
	if err := r.err(); err != nil {
		return nil, err
	}
	return c, nil
}

// Secrets returns the values that must never be logged.
func (c *Config) Secrets() []string {
	// Masking a password such as "test" everywhere would only garble the log.
	const shortestWorthMasking = 8
	var secrets []string
	for _, setting := range Settings() {
		if !setting.Secret {
			continue
		}
		value := c.valueOf(setting).String()
		if parsed, err := url.Parse(value); err == nil && parsed.User != nil {
			value, _ = parsed.User.Password()
		}
		if len(value) >= shortestWorthMasking {
			secrets = append(secrets, value)
		}
	}
	return secrets
}

func (c *Config) valueOf(setting Setting) reflect.Value {
	return reflect.ValueOf(c).Elem().FieldByIndex(setting.field.Index)
}

func (s Setting) read(values map[string]string) (string, error) {
	value, path := strings.TrimSpace(values[s.Name]), strings.TrimSpace(values[s.Name+"_FILE"])
	if !s.Secret || path == "" {
		return value, nil
	}
	if value != "" {
		return "", fmt.Errorf("set either it or %s_FILE, not both", s.Name)
	}
	content, err := readText(path)
	if err != nil {
		return "", fmt.Errorf("%s_FILE cannot be read: %w", s.Name, err)
	}
	return string(bytes.TrimSpace(content)), nil
}

func readDotEnv(path string) (map[string]string, error) {
	content, err := readText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return map[string]string{}, nil
	}
	if err != nil {
		return nil, err
	}
	// The parser would take a password's "$B" for a variable, and drop it.
	const dollar = "\uE000" // a character for private use
	values, err := godotenv.Unmarshal(strings.ReplaceAll(string(content), "$", dollar))
	if err != nil {
		// The parser's own message quotes the rest of the file, secrets included.
		return nil, fmt.Errorf("%s is malformed at line %d: each line must be NAME=value, with any quotes closed", path, firstBadLine(content))
	}
	for name, value := range values {
		values[name] = strings.ReplaceAll(value, dollar, "$")
	}
	return values, nil
}

// firstBadLine returns the line after the longest beginning that parses. A
// shorter one may fail only because it ends inside a value of several lines.
func firstBadLine(content []byte) int {
	lines := slices.Collect(bytes.Lines(content))
	for bad := len(lines); bad > 1; bad-- {
		if _, err := godotenv.UnmarshalBytes(slices.Concat(lines[:bad-1]...)); err == nil {
			return bad
		}
	}
	return 1
}

// readText reads a file as editors save it: UTF-8, or what its byte-order mark says.
func readText(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	content, _, err = transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), content)
	return content, err
}
