package templates_test

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/templates"
)

func render(t *testing.T, page string, view templates.View) (string, error) {
	t.Helper()
	set, err := templates.NewWith(fstest.MapFS{"pages/a/b.html": {Data: []byte(page)}})
	require.NoError(t, err)
	var html strings.Builder
	err = set.Render(&html, "a/b", view)
	return html.String(), err
}

func TestTheErrorPageOffersTheStepThatFitsTheProblem(t *testing.T) {
	set, err := templates.New()
	require.NoError(t, err)
	for problem, step := range map[templates.Problem]string{
		{Status: 401, Code: "SESSION_EXPIRED"}: `href="/login?next=%2flearn%2f7">Войти`,
		{Status: 403, Code: "NO_ACCESS"}:       `href="/shop">Перейти в магазин`,
		{Status: 404, Code: "NOT_FOUND"}:       `href="/learn">К моим курсам`,
		{Status: 500, Code: "INTERNAL"}:        `href="">Повторить`,
	} {
		problem.Message = "<b>why</b>"
		var html strings.Builder
		require.NoError(t, set.Render(&html, "error", templates.View{Lang: i18n.Russian, Path: "/learn/7", Data: problem}))
		assert.Contains(t, html.String(), step)
		assert.Contains(t, html.String(), "&lt;b&gt;why")
	}
	assert.ErrorContains(t, set.Render(&strings.Builder{}, "nowhere", templates.View{}), "nowhere")
}

func TestThePanelMarksOneCurrentPage(t *testing.T) {
	current := regexp.MustCompile(`href="([^"]+)" aria-current="page"`)
	for path, want := range map[string]string{"/learn/7": "/learn", "/learn/dashboard": "/learn/dashboard", "/devices": "/devices"} {
		html, err := render(t, `{{template "layouts/panel" .}}`, templates.View{Path: path, Viewer: &templates.Viewer{}})
		require.NoError(t, err)
		marked := current.FindAllStringSubmatch(html, -1)
		require.Len(t, marked, 1, path)
		assert.Equal(t, want, marked[0][1])
	}
}

func TestHelpersWriteValuesAsLocalsReadThem(t *testing.T) {
	view := templates.View{Lang: i18n.Uzbek, Zone: time.FixedZone("Tashkent", 5*3600), Data: map[string]any{
		"At": time.Date(2026, 12, 31, 19, 30, 0, 0, time.UTC), "Never": (*time.Time)(nil), "Length": 245 * time.Second,
	}}
	for page, want := range map[string]string{
		`{{.DateTime .Data.At}}`:      "01.01.2027 00:30",
		`{{.Date .Data.Never}}`:       "—",
		`{{.Money 125000000 "UZS"}}`:  "1\u00a0250\u00a0000\u00a0soʻm",
		`{{.Money 250 "XTR"}}`:        "250\u00a0⭐",
		`{{duration .Data.Length}}`:   "4:05",
		`{{duration 3845.7}}`:         "1:04:05",
		`{{initial "🙂 юлдуз"}}`:       "Ю",
		`{{(.With 3).Data | number}}`: "3",
	} {
		got, err := render(t, page, view)
		require.NoError(t, err)
		assert.Equal(t, want, got, page)
	}
}

func TestEmbeddedJSONCannotEndItsElement(t *testing.T) {
	html, err := render(t, `{{json "page" (dict "name" .Data)}}`, templates.View{Data: "</script><!--"})
	require.NoError(t, err)
	assert.Equal(t, `<script type="application/json" id="page">{"name":"\u003c/script\u003e\u003c!--"}</script>`, html)
}

func TestASlipFailsThePageAndWritesNothing(t *testing.T) {
	for _, slip := range []string{`icon "unicorn"`, `script "js/missing.js"`, `dict "odd"`, `number "ten"`, `.Date 5`} {
		html, err := render(t, "<p>Start {{"+slip+"}}", templates.View{})
		assert.Error(t, err, slip)
		assert.Empty(t, html, slip)
	}
}

func TestNoTemplateHasAnInlineStyleOrHandler(t *testing.T) {
	inline, files := regexp.MustCompile(`<style|\sstyle=|\son[a-z]+=|<script>`), os.DirFS(".")
	require.NoError(t, fs.WalkDir(files, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".html") {
			return err
		}
		text, err := fs.ReadFile(files, path)
		assert.Empty(t, inline.FindString(string(text)), "the CSP would refuse this in %s", path)
		return err
	}))
}
