package browsertest

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

const pollInterval = 40 * time.Millisecond

var errNotYet = errors.New("not yet")

//go:embed probes.js
var probes string

// Eval runs JavaScript in the page and awaits its value. With a pointer, it
// decodes the value into it as JSON.
func (b *Browser) Eval(script string, into ...any) {
	b.t.Helper()
	b.until("the page", func(ctx context.Context) error {
		_, err := b.evaluate(ctx, "0", true)
		return err
	})
	ctx, cancel := context.WithTimeout(b.tab.ctx, Patience)
	defer cancel()
	result, err := b.evaluate(ctx, script, len(into) > 0)
	require.NoError(b.t, err, "evaluate %.200s", script)
	for _, pointer := range into {
		require.NoError(b.t, json.Unmarshal(result.Value, pointer), "decode the %s from %.200s", result.Type, script)
	}
}

// WaitFor waits until a JavaScript expression is truthy. One that throws is not yet so.
func (b *Browser) WaitFor(condition string) {
	b.t.Helper()
	b.await(condition, "(async () => Boolean(await ("+condition+")))()")
}

// await repeats a script until it gives something other than false or nothing.
func (b *Browser) await(what, script string) (result *runtime.RemoteObject) {
	b.t.Helper()
	b.until(what, func(ctx context.Context) (err error) {
		result, err = b.present(ctx, script)
		return err
	})
	return result
}

// until retries through errors too, since a page in mid-navigation gives many.
func (b *Browser) until(what string, attempt func(context.Context) error) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab.ctx, Patience)
	defer cancel()
	tick := time.NewTicker(pollInterval)
	defer tick.Stop()

	last := errNotYet
	for ctx.Err() == nil {
		err := attempt(ctx)
		if err == nil {
			return
		}
		if ctx.Err() == nil {
			last = err
		}
		<-tick.C
	}
	b.t.Fatalf("waited in vain for %s: %v\n%s", what, last, b.summary())
}

// summary says what the page shows, for a failure's message.
func (b *Browser) summary() string {
	ctx, cancel := context.WithTimeout(b.tab.ctx, 5*time.Second)
	defer cancel()
	result, err := b.evaluate(ctx, "`${location.href} shows: ${document.body.innerText.slice(0, 1500)}`", true)
	if err != nil {
		return "the page cannot be read: " + err.Error()
	}
	return string(result.Value)
}

func (b *Browser) present(ctx context.Context, script string) (*runtime.RemoteObject, error) {
	result, err := b.evaluate(ctx, script, false)
	if err == nil && isNothing(result) {
		return nil, errNotYet
	}
	return result, err
}

func (b *Browser) evaluate(ctx context.Context, script string, byValue bool) (*runtime.RemoteObject, error) {
	var scope runtime.ExecutionContextID
	for _, selector := range b.frames {
		var err error
		if scope, err = b.enter(ctx, scope, selector); err != nil {
			return nil, fmt.Errorf("frame %s: %w", selector, err)
		}
	}
	return evaluateIn(ctx, scope, script, byValue)
}

// enter returns the scope of an iframe that lies in outer.
func (b *Browser) enter(ctx context.Context, outer runtime.ExecutionContextID, selector string) (runtime.ExecutionContextID, error) {
	element, err := evaluateIn(ctx, outer, probe("present", selector), false)
	if err != nil {
		return 0, err
	}
	if isNothing(element) {
		return 0, errNotYet
	}
	described, err := chromedp.Call(ctx, dom.DescribeNode, dom.DescribeNodeParams{ObjectID: element.ObjectID})
	if err != nil {
		return 0, err
	}
	stored, _ := b.tab.scopes.Load(described.Node.FrameID)
	scope, ok := stored.(runtime.ExecutionContextID)
	if !ok {
		return 0, errNotYet
	}
	return scope, nil
}

func evaluateIn(ctx context.Context, scope runtime.ExecutionContextID, script string, byValue bool) (*runtime.RemoteObject, error) {
	reply, err := chromedp.Call(ctx, runtime.Evaluate, runtime.EvaluateParams{
		Expression: script, ContextID: scope, ReturnByValue: &byValue, AwaitPromise: new(true),
	})
	if err != nil {
		return nil, err
	}
	if reply.ExceptionDetails != nil {
		return nil, errors.New(describe(reply.ExceptionDetails))
	}
	return reply.Result, nil
}

// probe writes a call of one of the functions in probes.js.
func probe(name string, args ...string) string {
	encoded, _ := json.Marshal(append([]string{}, args...)) // strings always encode
	return fmt.Sprintf("(() => {%s\nreturn probes.%s(...%s)})()", probes, name, encoded)
}

func isNothing(value *runtime.RemoteObject) bool {
	return value.Type == "undefined" || value.Subtype == "null" || string(value.Value) == "false"
}

// pageScope tells whether a scope is the one in which a frame's own scripts run.
func pageScope(scope *runtime.ExecutionContextDescription) (cdp.FrameID, bool) {
	var about struct {
		FrameID   cdp.FrameID `json:"frameId"`
		IsDefault bool        `json:"isDefault"`
	}
	err := json.Unmarshal(scope.AuxData, &about)
	return about.FrameID, err == nil && about.IsDefault
}
