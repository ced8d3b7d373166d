package media

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/transcode"
)

// longestTitle is the most characters in the title of a course, module or lesson.
const longestTitle = 200

// found is a file in a folder that is being imported.
type found struct {
	path string
	// source is its place in the folder, with slashes, spelled alike on every system.
	source string
	// problem is why it cannot even be read.
	problem error
}

// folder is the source of the file's module, and "." at the top.
func (f found) folder() string { return path.Dir(f.source) }

func (f found) title() string {
	name := path.Base(f.source)
	return titleOf(cmp.Or(strings.TrimSuffix(name, path.Ext(name)), name))
}

func titleOf(source string) string {
	return cmp.Or(text.Truncate(text.Clean(strings.ReplaceAll(source, "/", " / ")), longestTitle), "—")
}

// listFolder returns the files under root in the order of a course: a folder's
// own files, then its folders, each in natural order. It follows links.
func listFolder(root string) ([]found, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, err
	}
	files, err := walk(root, ".", []os.FileInfo{info})
	slices.SortFunc(files, func(a, b found) int {
		return cmp.Or(compareFolders(a.folder(), b.folder()), compareFiles(a.source, b.source))
	})
	return files, err
}

func walk(dir, source string, above []os.FileInfo) (files []found, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if isLitter(entry.Name()) {
			continue
		}
		file := found{path: filepath.Join(dir, entry.Name()), source: path.Join(source, spelled(entry.Name()))}
		var info os.FileInfo
		if info, file.problem = os.Stat(file.path); file.problem == nil && !info.IsDir() {
			file.problem = checkReadable(file.path, info)
		}
		if file.problem != nil || !info.IsDir() {
			files = append(files, file)
			continue
		}
		if slices.ContainsFunc(above, func(parent os.FileInfo) bool { return os.SameFile(parent, info) }) {
			continue
		}
		var inside []found
		if inside, file.problem = walk(file.path, file.source, append(above, info)); file.problem != nil {
			inside = append(inside, file)
		}
		files = append(files, inside...)
	}
	return files, err
}

func checkReadable(path string, info os.FileInfo) error {
	if !info.Mode().IsRegular() { // Opening a pipe would wait for ever.
		return &transcode.Refusal{Reason: transcode.NotVideo}
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return file.Close()
}

// isLitter recognises what operating systems leave in folders unasked.
func isLitter(name string) bool {
	return strings.HasPrefix(name, ".") || slices.Contains([]string{"thumbs.db", "desktop.ini", "__macosx"}, strings.ToLower(name))
}

// spelled returns a file's name as text. macOS takes й and ё apart, and an archive
// made on Russian Windows leaves its names in that code page.
func spelled(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.Windows1251.NewDecoder().String(name) // Every byte decodes.
	}
	return norm.NFC.String(name)
}

// compareFolders orders folders naturally, part by part, the top one first.
func compareFolders(a, b string) int {
	parts := func(folder string) []string {
		if folder == "." {
			return nil
		}
		return strings.Split(folder, "/")
	}
	return slices.CompareFunc(parts(a), parts(b), text.NaturalCompare)
}

// compareFiles orders the files of one folder naturally. Extensions come last, so
// that "1.mp4" is before "1.1.mp4" and "1 extra.mp4".
func compareFiles(a, b string) int {
	stem := func(source string) string { return strings.TrimSuffix(source, path.Ext(source)) }
	return cmp.Or(text.NaturalCompare(stem(a), stem(b)), text.NaturalCompare(a, b))
}
