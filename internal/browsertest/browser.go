// Package browsertest drives pages in a real Chromium.
//
// Every action waits for its element, so tests need no sleeps. A console error,
// an uncaught exception, a failed request or a CSP violation fails the test
// unless the test expects it. Nothing beyond loopback can be reached.
package browsertest

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
)

// Patience is how long any one step may take. It is long because only a failing
// test waits it out, while a busy machine can stall a sound one.
const Patience = 60 * time.Second

// Browser is a tab, or a frame in one, of a browser with its own cookies and
// storage. Its methods end the test when they fail.
type Browser struct {
	t       testing.TB
	profile *profile
	tab     *tab
	// frames holds the selectors of the iframes that lead here from the tab.
	frames []string
}

// profile is what the tabs of one browser share.
type profile struct {
	ctx       context.Context
	console   console
	stubs     sync.Map // URL prefix to stub
	tabs      []target.ID
	userAgent emulation.SetUserAgentOverrideParams
	width     int
	height    int
	dark      bool
}

type tab struct {
	ctx    context.Context
	scopes sync.Map // cdp.FrameID to the runtime.ExecutionContextID of its scripts
}

// New opens a browser that has never seen the school, 1280 by 800, light and in
// English. Start the server first, so that the browser closes before it does.
func New(t testing.TB) *Browser {
	t.Helper()
	process, err := startChromium(need.Chromium(t))
	require.NoError(t, err, "start Chromium")

	p := &profile{width: 1280, height: 800}
	p.userAgent.UserAgent, p.userAgent.AcceptLanguage = Desktop, "en"
	b := p.attach(process, t, chromedp.WithNewBrowserContext())
	p.ctx = b.tab.ctx
	return b
}

// Popup waits for a tab that a page has opened, and returns it. What was set by
// UserAgent, Header, Stub and Inject does not reach that tab's first page load.
func (b *Browser) Popup() *Browser {
	b.t.Helper()
	var opened target.ID
	b.until("a new tab", func(ctx context.Context) error {
		all, err := chromedp.Targets(ctx)
		if err != nil {
			return err
		}
		own := chromedp.FromContext(b.profile.ctx).BrowserContextID
		for _, info := range all {
			if info.Type == "page" && info.BrowserContextID == own && !slices.Contains(b.profile.tabs, info.TargetID) {
				opened = info.TargetID
				return nil
			}
		}
		return errNotYet
	})
	return b.profile.attach(b.profile.ctx, b.t, chromedp.WithTargetID(opened))
}

// Frame returns the inside of a same-site iframe. It is looked up at each step,
// so it survives the frame's reloading or replacement.
func (b *Browser) Frame(selector string) *Browser {
	inner := *b
	inner.frames = append(slices.Clone(b.frames), selector)
	return &inner
}

func (p *profile) attach(parent context.Context, t testing.TB, which chromedp.ContextOption) *Browser {
	t.Helper()
	b := &Browser{t: t, profile: p, tab: &tab{}}
	ctx, closeTab := chromedp.NewContext(parent, which, chromedp.WithListener(b.observe))
	b.tab.ctx = ctx
	t.Cleanup(func() {
		b.reportConsole()
		closeTab()
	})
	require.NoError(t, chromedp.Do(ctx), "open a tab")
	p.tabs = append(p.tabs, chromedp.FromContext(ctx).Target.TargetID)
	b.emulate()
	b.intercept()
	return b
}

// observe runs on the goroutine that reads from Chromium, and must not wait for it.
func (b *Browser) observe(event any) {
	switch e := event.(type) {
	case *runtime.EventExecutionContextCreated:
		if frame, ok := pageScope(e.Context); ok {
			b.tab.scopes.Store(frame, e.Context.ID)
		}
	case *fetch.EventRequestPaused:
		go b.answer(e)
	default:
		b.profile.console.record(event)
	}
}

// call sends one command that has no reason to fail.
func call[P, R any](b *Browser, command cdp.Command[P, R], params P) R {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab.ctx, Patience)
	defer cancel()
	result, err := chromedp.Call(ctx, command, params)
	require.NoError(b.t, err, command.Method)
	return result
}

func (b *Browser) do(what string, action chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab.ctx, Patience)
	defer cancel()
	require.NoError(b.t, chromedp.Do(ctx, action), what)
}
