// Package templates renders the school's HTML pages.
//
// A file's path without ".html" is its name. A page in pages/ calls a layout
// and fills in its blocks, and may call any partial:
//
//	{{template "layouts/card" .}}
//	{{define "title"}}{{.T "ui.nav.settings"}}{{end}}
//	{{define "head"}}{{script "js/settings.js"}}{{end}}
//	{{define "content"}}{{template "partials/languages" .}}{{end}}
package templates

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"regexp"
	"strings"
	"time"
)

//go:embed layouts pages partials
var files embed.FS

// Set is every page, parsed. It is safe for concurrent use.
type Set struct {
	pages map[string]*template.Template
}

// New parses the embedded pages.
func New() (*Set, error) { return NewWith(files) }

// NewWith parses the pages/ folder of another file system against the embedded
// layouts and partials, for pages that the school itself must never serve.
func NewWith(pages fs.FS) (*Set, error) {
	shared := template.New("").Funcs(functions())
	for _, dir := range []string{"partials", "layouts"} {
		err := eachTemplate(files, dir, func(name, text string) error {
			_, err := shared.New(name).Parse(text)
			return err
		})
		if err != nil {
			return nil, err
		}
	}

	set := &Set{pages: map[string]*template.Template{}}
	err := eachTemplate(pages, "pages", func(name, text string) error {
		page, err := template.New(name).Funcs(functions()).Parse(text)
		if err != nil {
			return err
		}
		set.pages[strings.TrimPrefix(name, "pages/")] = page
		return borrow(page, shared)
	})
	if err != nil {
		return nil, err
	}
	return set, nil
}

// call finds the templates that a parsed template calls, in its normalised text.
var call = regexp.MustCompile(`\{\{template "([^"]+)"`)

// borrow gives a page copies of the shared templates that it reaches. Copies,
// because all pages define the same blocks; only those, because a whole set for
// each page would be a third of the school's memory.
func borrow(page, shared *template.Template) error {
	for pending := page.Templates(); len(pending) > 0; pending = pending[1:] {
		for _, match := range call.FindAllStringSubmatch(pending[0].Tree.Root.String(), -1) {
			name := match[1]
			if page.Lookup(name) != nil {
				continue
			}
			original := shared.Lookup(name)
			if original == nil {
				return fmt.Errorf("%s calls %q, which is not defined", page.Name(), name)
			}
			borrowed, err := page.AddParseTree(name, original.Tree.Copy())
			if err != nil {
				return err
			}
			pending = append(pending, borrowed)
		}
	}
	return nil
}

// Render writes the page pages/<name>.html. If the page fails, nothing is
// written, so the caller can still answer with an error.
func (s *Set) Render(w io.Writer, name string, view View) error {
	page, ok := s.pages[name]
	if !ok {
		return fmt.Errorf("there is no page named %q", name)
	}
	if view.Zone == nil {
		view.Zone = time.UTC
	}
	var html bytes.Buffer
	if err := page.Execute(&html, view); err != nil {
		return fmt.Errorf("render %s: %w", name, err)
	}
	_, err := w.Write(bytes.TrimSpace(html.Bytes()))
	return err
}

func eachTemplate(files fs.FS, dir string, visit func(name, text string) error) error {
	return fs.WalkDir(files, dir, func(path string, _ fs.DirEntry, err error) error {
		name, isTemplate := strings.CutSuffix(path, ".html")
		if err != nil || !isTemplate {
			return err
		}
		text, err := fs.ReadFile(files, path)
		if err != nil {
			return err
		}
		return visit(name, string(text))
	})
}
