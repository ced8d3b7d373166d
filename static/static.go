// Package static holds the stylesheets, browser modules and images that pages
// load.
//
// Every URL carries one hash of all the files. A module's relative imports
// inherit it, so a browser may cache everything forever and still never mixes
// the files of two releases.
package static

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"sync"
)

// Prefix is the start of every asset's URL.
const Prefix = "/static/"

//go:embed css img js vendor
var files embed.FS

// Asset is a file ready to be sent. Its slices are shared: do not change them.
type Asset struct {
	ContentType string
	Body        []byte
	// Gzipped is nil where compression saves nothing.
	Gzipped []byte
	// ETag is weak, so it stands for both encodings, and comes with its quotes.
	ETag string
	// Immutable is set when the URL named this build.
	Immutable bool
}

// URL returns the address of a file such as "css/base.css".
func URL(name string) string { return Prefix + loaded().hash + "/" + name }

// Has reports whether a file of this name exists.
func Has(name string) bool { return loaded().assets[name] != nil }

// Lookup finds the asset that a URL's path names. A path with no hash, or with
// that of another build, gets today's file, not to be cached for good: a page
// left open across an upgrade keeps working.
func Lookup(urlPath string) (Asset, bool) {
	name, ok := strings.CutPrefix(urlPath, Prefix)
	if !ok {
		return Asset{}, false
	}
	b := loaded()
	if prepare, ok := b.assets[name]; ok {
		return prepare(), true
	}
	hash, name, _ := strings.Cut(name, "/")
	prepare, ok := b.assets[name]
	if !ok {
		return Asset{}, false
	}
	asset := prepare()
	asset.Immutable = hash == b.hash
	return asset, true
}

type build struct {
	hash string
	// Each file is compressed when it is first asked for, to keep start-up quick.
	assets map[string]func() Asset
}

// loaded cannot fail at run time: the files are compiled in.
var loaded = sync.OnceValue(func() build {
	b, err := load(files)
	if err != nil {
		panic(err)
	}
	return b
})

func load(files fs.FS) (build, error) {
	assets, all := map[string]func() Asset{}, sha256.New()
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		body, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		sum := sha256.Sum256(body)
		_, _ = fmt.Fprintf(all, "%s %x\n", name, sum)
		assets[name] = sync.OnceValue(func() Asset {
			return Asset{ContentType: contentType(name), Body: body, Gzipped: compress(body), ETag: fmt.Sprintf(`W/"%x"`, sum[:8])}
		})
		return nil
	})
	return build{hash: hex.EncodeToString(all.Sum(nil)[:5]), assets: assets}, err
}

// contentType does not ask package mime, whose answers vary with the host.
func contentType(name string) string {
	switch path.Ext(name) {
	case ".css":
		return "text/css; charset=utf-8"
	case ".js", ".mjs":
		return "text/javascript; charset=utf-8"
	case ".txt":
		return "text/plain; charset=utf-8"
	case ".svg":
		return "image/svg+xml"
	case ".png":
		return "image/png"
	case ".jpg":
		return "image/jpeg"
	case ".webp":
		return "image/webp"
	default:
		return "application/octet-stream"
	}
}

func compress(body []byte) []byte {
	// The level is valid and the buffer takes every write, so nothing here fails.
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	_, _ = w.Write(body)
	_ = w.Close()
	if packed.Len() >= len(body) {
		return nil
	}
	return packed.Bytes()
}
