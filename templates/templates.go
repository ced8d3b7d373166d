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

	// Each page has its own copy of the shared templates, because all pages
	// define the same blocks.
	set := &Set{pages: map[string]*template.Template{}}
	err := eachTemplate(pages, "pages", func(name, text string) error {
		own, err := shared.Clone()
		if err != nil {
			return err
		}
		set.pages[strings.TrimPrefix(name, "pages/")], err = own.New(name).Parse(text)
		return err
	})
	if err != nil {
		return nil, err
	}
	return set, nil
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
