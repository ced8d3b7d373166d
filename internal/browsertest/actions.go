package browsertest

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// Open loads a page in the tab.
func (b *Browser) Open(url string) {
	b.t.Helper()
	b.do("open "+url, chromedp.Navigate(url))
}

// Reload loads the tab's page again.
func (b *Browser) Reload() {
	b.t.Helper()
	b.do("reload", chromedp.Reload())
}

// Click clicks, with the mouse, the first match of a CSS selector that is
// visible, enabled and not covered.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.click(selector+" to be clickable", probe("usable", selector))
}

// ClickText clicks the button, link, tab or label whose text or aria-label
// contains text; of several, the one that says least besides.
func (b *Browser) ClickText(text string) {
	b.t.Helper()
	b.click(fmt.Sprintf("%q to be clickable", text), probe("labelled", text))
}

func (b *Browser) click(what, script string) {
	b.t.Helper()
	type point struct{ x, y float64 }
	var middle point
	b.until(what, func(ctx context.Context) error {
		element, err := b.present(ctx, script)
		if err != nil {
			return err
		}
		found, err := chromedp.Call(ctx, dom.GetContentQuads, dom.GetContentQuadsParams{ObjectID: element.ObjectID})
		if err != nil {
			return err
		}
		if len(found.Quads) == 0 {
			return errNotYet
		}
		// It must be in one place twice running, or the click could miss it.
		corners, before := found.Quads[0], middle
		middle = point{(corners[0] + corners[4]) / 2, (corners[1] + corners[5]) / 2}
		if middle != before {
			return errNotYet
		}
		return nil
	})
	b.do("click", chromedp.MouseClickXY(middle.x, middle.y))
}

// Fill replaces the value of an input, a textarea or a select.
func (b *Browser) Fill(selector, value string) {
	b.t.Helper()
	if how := b.await(selector+" to take its value", probe("prepare", selector, value)); string(how.Value) == `"type"` {
		call(b, input.InsertText, input.InsertTextParams{Text: value})
	}
}

// Press sends keys to whatever has the focus: letters, or those of package kb.
func (b *Browser) Press(keys string) {
	b.t.Helper()
	b.do("press keys", chromedp.KeyEvent(keys))
}

// Upload chooses files, by absolute path, in a file input, which may be hidden.
func (b *Browser) Upload(selector string, paths ...string) {
	b.t.Helper()
	b.WaitURL("")
	element := b.await(selector, probe("present", selector))
	call(b, dom.SetFileInputFiles, dom.SetFileInputFilesParams{ObjectID: element.ObjectID, Files: paths})
}

// WaitVisible waits until something that matches is shown.
func (b *Browser) WaitVisible(selector string) {
	b.t.Helper()
	b.await(selector+" to show", probe("visible", selector))
}

// WaitGone waits until nothing that matches is shown.
func (b *Browser) WaitGone(selector string) {
	b.t.Helper()
	b.await(selector+" to go", probe("gone", selector))
}

// WaitText waits until something that matches shows text. All runs of white
// space, no-break spaces too, count as one space.
func (b *Browser) WaitText(selector, text string) {
	b.t.Helper()
	b.await(fmt.Sprintf("%q in %s", text, selector), probe("hasText", selector, text))
}

// WaitURL waits until a page whose address contains part has loaded.
func (b *Browser) WaitURL(part string) {
	b.t.Helper()
	b.await("an address with "+part, probe("at", part))
}

// Text waits for something that matches to show, and returns its text.
func (b *Browser) Text(selector string) (text string) {
	b.t.Helper()
	require.NoError(b.t, json.Unmarshal(b.await(selector+" to show", probe("text", selector)).Value, &text))
	return text
}

// Count returns how many matches are shown right now.
func (b *Browser) Count(selector string) (n int) {
	b.t.Helper()
	b.Eval(probe("count", selector), &n)
	return n
}

// URL returns the page's address.
func (b *Browser) URL() (url string) {
	b.t.Helper()
	b.Eval("location.href", &url)
	return url
}
