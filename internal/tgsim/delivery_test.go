package tgsim_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/go-telegram/bot"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
)

func TestAnUpdateComesAgainUntilAnOffsetPassesIt(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	first, second := must(w.aziza.Send("one")), must(w.aziza.Send("two"))

	require.Len(t, w.poll("limit=1").Updates, 1)
	require.Len(t, w.poll("").Updates, 2)
	require.NoError(t, first.WaitForAttempts(w.ctx, 2))
	require.False(t, first.Acknowledged())

	require.Equal(t, "two", w.poll(fmt.Sprint("offset=", second.ID)).Updates[0].Message.Text)
	require.True(t, first.Acknowledged())
	require.False(t, second.Acknowledged())

	past := fmt.Sprint("offset=", second.ID+1)
	repeat := first.Redeliver()
	require.Equal(t, first.ID, w.poll(past).Updates[0].ID)
	require.Empty(t, w.poll(past).Updates)
	require.True(t, repeat.Acknowledged())

	first.Duplicate()
	require.Equal(t, "one", w.poll(past).Updates[0].Message.Text)
	must(w.Inject("message", `{"text":"raw"}`))
	require.Equal(t, "raw", w.poll("offset=-1").Updates[0].Message.Text)
	require.Equal(t, 1, w.Pending())
}

func TestAllowedUpdatesOutlastTheCallThatSetThem(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	w.poll(`allowed_updates=["callback_query"]`)
	w.poll("")
	must(w.aziza.Send("unwanted"))
	require.Empty(t, w.poll("").Updates)
}

func TestOfTwoPollersOneGetsAConflict(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	results := make(chan pollResult)
	for range 2 {
		go func() { results <- w.poll("timeout=30") }()
	}
	require.Equal(t, http.StatusConflict, (<-results).Code)
	must(w.aziza.Send("hi"))
	require.Len(t, (<-results).Updates, 1)
}

func TestWebhookIsRetriedWithItsSecretUntilItSucceeds(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	var healthy atomic.Bool
	school := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		assert.Equal(t, "school.example/hook s3cret", r.Host+r.URL.Path+" "+r.Header.Get("X-Telegram-Bot-Api-Secret-Token"))
		if !healthy.Load() {
			rw.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	defer school.Close()
	require.NoError(t, w.RouteWebhook("https://school.example", school.URL))
	must(w.bot.SetWebhook(w.ctx, &bot.SetWebhookParams{URL: "https://school.example/hook", SecretToken: "s3cret"}))
	require.Equal(t, http.StatusConflict, w.poll("").Code)

	update := must(w.aziza.Send("hi"))
	require.NoError(t, update.WaitForAttempts(w.ctx, 2))
	info := must(w.bot.GetWebhookInfo(w.ctx))
	require.Equal(t, 1, info.PendingUpdateCount)
	require.Contains(t, info.LastErrorMessage, "503")

	healthy.Store(true)
	require.NoError(t, update.Wait(w.ctx))
	must(w.bot.DeleteWebhook(w.ctx, nil))
	require.Zero(t, w.poll("").Code)
}

func TestWebhooksThatTelegramRefuses(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	for want, params := range map[string]*bot.SetWebhookParams{
		"HTTPS":  {URL: "http://school.example/hook"},
		"ports":  {URL: "https://school.example:8080/hook"},
		"secret": {URL: "https://school.example/hook", SecretToken: "no spaces"},
	} {
		require.ErrorContains(t, errOf(w.bot.SetWebhook(w.ctx, params)), want)
	}
}

func TestManyPeopleTalkAtOnceAndEachGetsTheirOwnReply(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	const people = 40
	var wg sync.WaitGroup
	for i := range people {
		wg.Go(func() {
			reply, err := w.NewUser(tgsim.Profile{}).Ask(w.ctx, fmt.Sprint(i))
			assert.NoError(t, err)
			assert.Equal(t, fmt.Sprint("echo ", i), reply.Text)
		})
	}
	for range people {
		message := w.next().Message
		require.NoError(t, w.send(message.Chat.ID, "echo "+message.Text))
	}
	wg.Wait()
	require.NoError(t, w.Settle(w.ctx))
	require.Len(t, w.Calls("sendMessage"), people)
}
