package i18n

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"
	"sync"

	"github.com/BurntSushi/toml"
	goi18n "github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

//go:embed locales/*.toml
var locales embed.FS

// Forms maps a plural category ("one", "few", "many", "other") to a sentence.
type Forms map[string]string

type catalogue struct {
	sentences  map[Lang]map[string]Forms
	localizers map[Lang]*goi18n.Localizer
}

// loaded panics on a malformed file: the files are compiled in, and the
// package's tests read them all.
var loaded = sync.OnceValue(func() *catalogue {
	c, err := load(locales)
	if err != nil {
		panic(err)
	}
	return c
})

// Has reports whether a sentence with this id exists.
func Has(id string) bool {
	_, ok := loaded().sentences[Uzbek][id]
	return ok
}

// Export returns the sentences whose ids start with one of the prefixes, for a
// page's script to use. A value is a string, or Forms where it has plurals.
func (l Lang) Export(prefixes ...string) map[string]any {
	exported := map[string]any{}
	for id, forms := range loaded().sentences[l] {
		for _, prefix := range prefixes {
			if !strings.HasPrefix(id, prefix) {
				continue
			}
			if len(forms) == 1 {
				exported[id] = forms["other"]
			} else {
				exported[id] = forms
			}
		}
	}
	return exported
}

func (c *catalogue) localizer(l Lang) *goi18n.Localizer {
	if localizer, ok := c.localizers[l]; ok {
		return localizer
	}
	return c.localizers[Uzbek]
}

func load(files fs.FS) (*catalogue, error) {
	c := &catalogue{sentences: map[Lang]map[string]Forms{}, localizers: map[Lang]*goi18n.Localizer{}}
	for _, lang := range Languages() {
		c.sentences[lang] = map[string]Forms{}
	}
	names, err := fs.Glob(files, "locales/*.toml")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		var tree map[string]any
		if _, err := toml.DecodeFS(files, name, &tree); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if err := c.collect("", tree); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}

	bundle := goi18n.NewBundle(language.Uzbek)
	for lang, sentences := range c.sentences {
		for id, f := range sentences {
			message := &goi18n.Message{ID: id, One: f["one"], Few: f["few"], Many: f["many"], Other: f["other"]}
			if err := bundle.AddMessages(language.Make(string(lang)), message); err != nil {
				return nil, err
			}
		}
		c.localizers[lang] = goi18n.NewLocalizer(bundle, string(lang))
	}
	return c, nil
}

// collect walks a TOML table. A key that names a language is a translation of
// the table's id; any other key extends the id.
func (c *catalogue) collect(id string, table map[string]any) error {
	for key, value := range table {
		if sentences, ok := c.sentences[Lang(key)]; ok {
			if sentences[id] != nil {
				return fmt.Errorf("%s is defined twice", id)
			}
			sentences[id] = formsOf(value)
			continue
		}
		child, ok := value.(map[string]any)
		if !ok {
			return fmt.Errorf("%s: %q is not a language", id, key)
		}
		if err := c.collect(strings.TrimPrefix(id+"."+key, "."), child); err != nil {
			return err
		}
	}
	return nil
}

func formsOf(value any) Forms {
	table, ok := value.(map[string]any)
	if !ok {
		return Forms{"other": fmt.Sprint(value)}
	}
	forms := Forms{}
	for category, sentence := range table {
		forms[category] = fmt.Sprint(sentence)
	}
	return forms
}
