package learning

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNotesAreMarkdownAndNeverMarkupOfTheAuthorsOwn(t *testing.T) {
	const outward = ` target="_blank" rel="noreferrer"`
	for notes, want := range map[string]string{
		"**bir**\nikki":                  "<strong>bir</strong><br>\nikki",
		"<script>alert(1)</script>":      "&lt;script&gt;alert(1)&lt;/script&gt;",
		"use a <div> here":               "use a &lt;div&gt; here",
		"[x](javascript:alert(1))":       `<a href=""` + outward + `>x</a>`,
		"![chizma](https://a.uz/b.png)":  `<a href="https://a.uz/b.png"` + outward + `>chizma</a>`,
		"see https://python.org/ please": `see <a href="https://python.org/"` + outward + `>https://python.org/</a> please`,
	} {
		got, err := NotesHTML(notes)
		require.NoError(t, err)
		assert.Equal(t, "<p>"+want+"</p>\n", got)
	}
	for _, notes := range []string{"<javascript:alert(1)>", "![](javascript:alert(1))", "| a |\n|:-:|\n| b |"} {
		got, err := NotesHTML(notes)
		require.NoError(t, err)
		assert.NotRegexp(t, `href="javascript|style=`, got)
	}
}
