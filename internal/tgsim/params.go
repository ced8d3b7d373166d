package tgsim

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"unicode/utf8"
)

const maxRequestBytes = 1 << 20

// params are a call's fields as a form carries them: nested values are JSON.
type params map[string]string

// readParams accepts a query string with a multipart, form, JSON or empty body.
func readParams(w http.ResponseWriter, r *http.Request) (params, error) {
	r.Body = http.MaxBytesReader(w, r.Body, maxRequestBytes)
	if err := r.ParseMultipartForm(maxRequestBytes); err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return nil, err
	}
	p := params{}
	for name := range r.Form {
		p[name] = r.Form.Get(name)
	}
	if strings.HasPrefix(r.Header.Get("Content-Type"), "application/json") {
		var fields map[string]json.RawMessage
		if err := json.NewDecoder(r.Body).Decode(&fields); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		for name, raw := range fields {
			var text string
			if json.Unmarshal(raw, &text) != nil {
				text = string(raw)
			}
			p[name] = text
		}
	}
	// The server notices a caller hanging up only once the body has been read.
	_, err := io.Copy(io.Discard, r.Body)
	return p, err
}

// int reads a number; as on Telegram, anything else counts as zero.
func (p params) int(name string) int64 {
	n, _ := strconv.ParseInt(p[name], 10, 64)
	return n
}

// bounded reads a number from 1 to most, with a fallback for its absence.
func (p params) bounded(name string, fallback, most int) int {
	if p[name] == "" {
		return fallback
	}
	return min(max(int(p.int(name)), 1), most)
}

func (p params) bool(name string) bool {
	yes, _ := strconv.ParseBool(p[name])
	return yes
}

// decode reads a nested value, and leaves into alone if there is none.
func (p params) decode(name string, into any) error {
	if p[name] != "" && json.Unmarshal([]byte(p[name]), into) != nil {
		return badRequest("can't parse %s JSON object", name)
	}
	return nil
}

// fits reports whether text has from 1 to most characters.
func fits(text string, most int) bool {
	return text != "" && utf8.RuneCountInString(text) <= most
}
