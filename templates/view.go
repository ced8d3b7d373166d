package templates

import (
	"fmt"
	"html/template"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/i18n"
)

// View is what every page is rendered from.
type View struct {
	Lang   i18n.Lang
	School string
	// Path is the request's path. Navigation marks the current page by it.
	Path string
	// Zone is the school's time zone, in which all times are shown.
	Zone *time.Location
	// Viewer is nil for a stranger.
	Viewer *Viewer
	// Data is the page's own.
	Data any
}

// Viewer is the signed-in person.
type Viewer struct {
	ID   string
	Name string
}

// Problem is the Data of the page "error".
type Problem struct {
	Status  int
	Code    string
	Message string
}

// T translates a sentence. Arguments come in name, value pairs.
func (v View) T(id string, args ...any) string { return v.Lang.T(id, args...) }

// Sentences gives the page's scripts the sentences whose ids start with one of
// the prefixes.
func (v View) Sentences(prefixes ...string) (template.HTML, error) {
	return dataBlock("data-sentences", v.Lang.Export(prefixes...))
}

// With returns the view with other Data, so that a partial can take an argument
// and still translate.
func (v View) With(data any) View {
	v.Data = data
	return v
}

// Under reports whether the request's path is one of paths, or lies below one.
func (v View) Under(paths ...string) bool {
	for _, path := range paths {
		if v.Path == path || strings.HasPrefix(v.Path, path+"/") {
			return true
		}
	}
	return false
}

// Som writes an amount of tiyin as soʻm.
func (v View) Som(tiyin any) (string, error) {
	n, err := integer(tiyin)
	return v.Lang.Som(n), err
}

// Money writes an amount in Stars if the currency is XTR, and otherwise in soʻm.
func (v View) Money(amount, currency any) (string, error) {
	if fmt.Sprint(currency) == "XTR" {
		return stars(amount)
	}
	return v.Som(amount)
}

// Date writes the day of a time.Time or a *time.Time; a dash if there is none.
func (v View) Date(t any) (string, error) { return v.moment(t, i18n.Date) }

// DateTime is Date with the time of day.
func (v View) DateTime(t any) (string, error) { return v.moment(t, i18n.DateTime) }

func (v View) moment(value any, format func(time.Time, *time.Location) string) (string, error) {
	var at time.Time
	switch t := value.(type) {
	case time.Time:
		at = t
	case *time.Time:
		if t != nil {
			at = *t
		}
	default:
		return "", fmt.Errorf("%T is not a time", value)
	}
	if at.IsZero() {
		return "—", nil
	}
	return format(at, v.Zone), nil
}
