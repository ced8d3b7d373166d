// Package i18n holds every sentence that a person reads, in Uzbek, Russian and
// English.
//
// A file in locales/ covers one subject, with the three languages side by side:
//
//	[bot.welcome]
//	uz = "Salom, {{.Name}}!"
//	ru = "Здравствуйте, {{.Name}}!"
//	en = "Hello, {{.Name}}!"
//
// A sentence that depends on a number gives its plural forms (en.one, en.other,
// ru.few, ...), and the argument named Count chooses among them.
package i18n

import (
	"fmt"
	"html"
	"strings"

	goi18n "github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

// Lang is one of the school's languages.
type Lang string

// The languages that the school speaks.
const (
	Uzbek   Lang = "uz"
	Russian Lang = "ru"
	English Lang = "en"
)

// Languages lists every language, in the order in which menus show them.
func Languages() []Lang { return []Lang{Uzbek, Russian, English} }

// Parse recognises a language tag such as "ru" or "uz-Latn-UZ".
func Parse(tag string) (Lang, bool) {
	base, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(tag)), "-")
	switch lang := Lang(base); lang {
	case Uzbek, Russian, English:
		return lang, true
	default:
		return "", false
	}
}

// Match returns the first language of an Accept-Language header, or of a single
// tag, that the school speaks.
func Match(accepted string, fallback Lang) Lang {
	tags, _, _ := language.ParseAcceptLanguage(accepted)
	for _, tag := range tags {
		if lang, ok := Parse(tag.String()); ok {
			return lang
		}
	}
	return fallback
}

// Name is what the language calls itself.
func (l Lang) Name() string { return l.T("language.name") }

// T returns the sentence id as plain text. Arguments come in name, value pairs.
// An unknown id comes back as itself, so a slip shows without breaking a page.
func (l Lang) T(id string, args ...any) string {
	return l.render(id, args, func(value any) any { return value })
}

// Markup is text that is already valid Telegram HTML.
type Markup string

// HTML returns the sentence id as Telegram HTML. The sentence may hold tags;
// every argument that is not Markup is escaped, so a person's text stays text.
func (l Lang) HTML(id string, args ...any) Markup {
	return Markup(l.render(id, args, func(value any) any {
		if markup, ok := value.(Markup); ok {
			return markup
		}
		return Escape(fmt.Sprint(value))
	}))
}

// Escape turns plain text into Markup that shows as that text.
func Escape(text string) Markup { return Markup(html.EscapeString(text)) }

// Lines joins pieces of markup, one to a line.
func Lines(lines ...Markup) Markup {
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = string(line)
	}
	return Markup(strings.Join(texts, "\n"))
}

// Text is a sentence that is not in any language yet. Passed as an argument, it
// is translated along with the sentence that it is part of.
type Text struct {
	ID   string
	Args []any
}

// M names a sentence and its arguments, to be translated for whoever reads it.
func M(id string, args ...any) Text { return Text{ID: id, Args: args} }

// In translates the sentence.
func (t Text) In(l Lang) string { return l.T(t.ID, t.Args...) }

func (l Lang) render(id string, args []any, present func(any) any) string {
	data := make(map[string]any, len(args)/2)
	config := goi18n.LocalizeConfig{MessageID: id, TemplateData: data}
	for i := 0; i+1 < len(args); i += 2 {
		name, value := fmt.Sprint(args[i]), args[i+1]
		if name == "Count" {
			config.PluralCount = value
		}
		if text, ok := value.(Text); ok {
			value = text.In(l)
		}
		data[name] = present(value)
	}
	// A sentence without the wanted plural form comes back in its "other" form
	// together with an error, so only an empty result is a failure.
	text, _ := loaded().localizer(l).Localize(&config)
	if text == "" {
		return id
	}
	return text
}
