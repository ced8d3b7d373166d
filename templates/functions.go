package templates

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"reflect"
	"strings"
	"time"
	"unicode"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/static"
)

const iconSprite = "img/icons.svg"

func functions() template.FuncMap {
	return template.FuncMap{
		"asset":      asset,
		"stylesheet": assetTag(`<link rel="stylesheet" href="%s">`),
		"script":     assetTag(`<script type="module" src="%s"></script>`),
		"icon":       icon,
		"json":       embedJSON,
		"dict":       dict,
		"list":       func(items ...any) []any { return items },
		"add":        func(a, b int) int { return a + b },
		"languages":  i18n.Languages,
		"number":     number,
		"stars":      stars,
		"duration":   duration,
		"initial":    initial,
	}
}

// asset fails the page on a misspelt name, which a browser would only log.
func asset(name string) (string, error) {
	if !static.Has(name) {
		return "", fmt.Errorf("static/%s does not exist", name)
	}
	return static.URL(name), nil
}

func assetTag(format string) func(string) (template.HTML, error) {
	return func(name string) (template.HTML, error) {
		url, err := asset(name)
		return template.HTML(fmt.Sprintf(format, template.HTMLEscapeString(url))), err
	}
}

func icon(name string) (template.HTML, error) {
	url := static.URL(iconSprite)
	sprite, _ := static.Lookup(url)
	if !bytes.Contains(sprite.Body, []byte(`id="`+name+`"`)) {
		return "", fmt.Errorf("static/%s has no icon %q", iconSprite, name)
	}
	href := template.HTMLEscapeString(url + "#" + name)
	return template.HTML(`<svg class="icon" aria-hidden="true"><use href="` + href + `"/></svg>`), nil
}

// embedJSON hands a value to the page's scripts, which read it with pageData(id).
func embedJSON(id string, value any) (template.HTML, error) {
	return dataBlock(`id="`+template.HTMLEscapeString(id)+`"`, value)
}

// dataBlock is never run, so the CSP allows it. Marshal escapes angle brackets,
// so no text in value can end the element.
func dataBlock(attribute string, value any) (template.HTML, error) {
	encoded, err := json.Marshal(value)
	return template.HTML(`<script type="application/json" ` + attribute + `>` + string(encoded) + `</script>`), err
}

func dict(pairs ...any) (map[string]any, error) {
	if len(pairs)%2 != 0 {
		return nil, errors.New("dict takes name, value pairs")
	}
	values := make(map[string]any, len(pairs)/2)
	for i := 0; i+1 < len(pairs); i += 2 {
		values[fmt.Sprint(pairs[i])] = pairs[i+1]
	}
	return values, nil
}

func number(value any) (string, error) {
	n, err := integer(value)
	return i18n.Number(n), err
}

func stars(value any) (string, error) {
	n, err := integer(value)
	return i18n.Stars(n), err
}

// duration writes a time.Duration, or a number of seconds, as 4:05 or 1:04:05.
func duration(value any) (string, error) {
	if d, ok := value.(time.Duration); ok {
		value = d.Seconds()
	}
	s, err := integer(value)
	if s >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60), err
	}
	return fmt.Sprintf("%d:%02d", s/60, s%60), err
}

// initial is the letter that stands for a name in an avatar.
func initial(name string) string {
	for _, r := range name {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return strings.ToUpper(string(r))
		}
	}
	return "•"
}

// integer accepts any kind of number, since templates cannot convert.
func integer(value any) (int64, error) {
	v := reflect.Indirect(reflect.ValueOf(value))
	if !v.CanInt() && !v.CanUint() && !v.CanFloat() {
		return 0, fmt.Errorf("%T is not a number", value)
	}
	return v.Convert(reflect.TypeFor[int64]()).Int(), nil
}
