package browsertest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// Expect lets requests whose URL contains urlPart be answered with this status,
// which Chromium logs as an error. It covers the whole test, past and future.
func (b *Browser) Expect(status int, urlPart string) {
	b.ExpectError(fmt.Sprintf("status of %d", status), urlPart)
}

// ExpectError lets through the console errors that contain all of parts.
func (b *Browser) ExpectError(parts ...string) {
	c := &b.profile.console
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expected = append(c.expected, parts)
}

// console collects the errors of all tabs of one browser.
type console struct {
	mu       sync.Mutex
	errors   []string
	expected [][]string
}

func (c *console) record(event any) {
	if text := errorIn(event); text != "" {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.errors = append(c.errors, text)
	}
}

// takeUnexpected returns each error once.
func (c *console) takeUnexpected() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	all := c.errors
	c.errors = nil
	return slices.DeleteFunc(all, func(text string) bool {
		return slices.ContainsFunc(c.expected, func(parts []string) bool { return containsAll(text, parts) })
	})
}

func (b *Browser) reportConsole() {
	// A round trip brings in the events that are still on their way. It fails
	// if the page has closed itself, and then there are none.
	ctx, cancel := context.WithTimeout(b.tab.ctx, 5*time.Second)
	defer cancel()
	_ = chromedp.Do(ctx, chromedp.Evaluate[chromedp.Void]("0"))

	for _, text := range b.profile.console.takeUnexpected() {
		b.t.Errorf("browser console: %s", text)
	}
}

func errorIn(event any) string {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		return describe(e.ExceptionDetails)
	case *runtime.EventConsoleAPICalled:
		if e.Type != "error" && e.Type != "assert" {
			return ""
		}
		text := "console." + string(e.Type)
		for _, arg := range e.Args {
			text += " " + cmp.Or(arg.Description, string(arg.Value))
		}
		return text
	case *log.EventEntryAdded:
		// Failed requests and CSP violations arrive here. The favicon is
		// Chromium's own guess, on a page that names no icon.
		if e.Entry.Level == "error" && !strings.HasSuffix(e.Entry.URL, "/favicon.ico") {
			return e.Entry.Text + " " + e.Entry.URL
		}
	}
	return ""
}

func describe(details *runtime.ExceptionDetails) string {
	if details.Exception == nil {
		return details.Text
	}
	return details.Text + " " + cmp.Or(details.Exception.Description, string(details.Exception.Value))
}

func containsAll(text string, parts []string) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) })
}
