package i18n

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEverySentenceIsInEveryLanguageWithTheSameArguments(t *testing.T) {
	argument := regexp.MustCompile(`{{\.(\w+)}}`)
	argumentsOf := func(sentence string) []string {
		found := argument.FindAllString(sentence, -1)
		slices.Sort(found)
		return slices.Compact(found)
	}
	sentences := loaded().sentences
	for _, source := range Languages() {
		for id, forms := range sentences[source] {
			for _, lang := range Languages() {
				translation := sentences[lang][id]["other"]
				if assert.NotEmpty(t, translation, "%s is missing in %s", id, lang) {
					assert.Equal(t, argumentsOf(forms["other"]), argumentsOf(translation), "%s in %s", id, lang)
				}
			}
		}
	}
}

func TestEverySentenceThatTheCodeNamesExists(t *testing.T) {
	mention := regexp.MustCompile(`(?:\.T\(|\.HTML\(|i18n\.M\(|\bt\(|[{(] ?\$?\.T )"([a-z_]+(?:\.\w+)+)"[^+]`)
	repository, mentions := os.DirFS("../.."), 0
	require.NoError(t, fs.WalkDir(repository, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && path != "." && (entry.Name() == "vendor" || entry.Name()[0] == '.') {
			return fs.SkipDir
		}
		if !slices.Contains([]string{".go", ".js", ".html"}, filepath.Ext(path)) || strings.HasSuffix(path, "_test.go") {
			return nil
		}
		source, err := fs.ReadFile(repository, path)
		for _, match := range mention.FindAllSubmatch(source, -1) {
			mentions++
			assert.True(t, Has(string(match[1])), "%s names %s", path, match[1])
		}
		return err
	}))
	require.NotZero(t, mentions)
}

func TestPluralsFollowTheLanguage(t *testing.T) {
	assert.Equal(t, "1 lesson", English.T("count.lessons", "Count", 1))
	assert.Equal(t, "22 урока", Russian.T("count.lessons", "Count", 22))
	assert.Equal(t, "1 ta dars", Uzbek.T("count.lessons", "Count", 1))
}

func TestMatchPicksTheFirstLanguageThatTheSchoolSpeaks(t *testing.T) {
	assert.Equal(t, Russian, Match("de-DE,ru;q=0.8,en;q=0.5", Uzbek))
	assert.Equal(t, Uzbek, Match("uz-Cyrl-UZ", English))
	assert.Equal(t, Uzbek, Match("not a header;;", Uzbek))
}

func TestPricesReadAsLocalsWriteThem(t *testing.T) {
	assert.Equal(t, "1\u00a0250\u00a0000\u00a0soʻm", Uzbek.Som(125_000_000))
	assert.Equal(t, "999,05\u00a0сум", Russian.Som(99_905))
	assert.Equal(t, "-1\u00a0000", Number(-1000))
}
