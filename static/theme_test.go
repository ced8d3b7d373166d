package static_test

import (
	"fmt"
	"testing"

	"github.com/darsxona/darsxona/internal/browsertest"
)

const swatches = `
<p>Text <span class="muted">muted</span> <a href="/">link</a></p>
<p><button class="button primary">Buy</button> <button class="button soft">Later</button>
<button class="button danger">Remove</button> <button class="button primary danger">Block</button></p>
<p>{{range list "" "accent" "success" "warning" "danger"}}<span class="badge {{.}}">Badge</span>{{end}}</p>`

func TestEveryThemeHasEnoughContrast(t *testing.T) {
	site := browsertest.NewSite(t, `{{template "layouts/base" .}}{{define "content"}}`+swatches+`<div class="card">`+swatches+`</div>{{end}}`)
	b := browsertest.New(t)
	for scheme, telegram := range map[string]string{
		"light": `{ bg: "#fff", "secondary-bg": "#efeff4", text: "#000", hint: "#999", link: "#2481cc", button: "#3390ec" }`,
		"dark":  `{ bg: "#17212b", "secondary-bg": "#232e3c", text: "#f5f5f5", hint: "#708499", link: "#6ab3f3", button: "#5288c1" }`,
	} {
		b.Dark(scheme == "dark")
		b.Open(site.URL)
		b.Accessible()

		// Telegram's theme must win over the system's.
		b.Dark(scheme != "dark")
		b.Eval(fmt.Sprintf(`{
			const html = document.documentElement;
			Object.assign(html.dataset, { telegram: "", theme: %q });
			for (const [name, value] of Object.entries(%s)) html.style.setProperty("--tg-theme-" + name + "-color", value);
		}`, scheme, telegram))
		b.Accessible()
	}
}
