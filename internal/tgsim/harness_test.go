package tgsim_test

import (
	"context"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
	"time"

	"github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/tgsim"
)

var morning = time.Date(2026, time.March, 2, 9, 0, 0, 0, time.UTC)

// world is a simulator, a person who has started the bot, and the real client library.
type world struct {
	*tgsim.Sim
	t       *testing.T
	ctx     context.Context
	url     string
	clock   *clock.Manual
	bot     *bot.Bot
	aziza   *tgsim.User
	updates chan *models.Update
}

func newWorld(t *testing.T, opts tgsim.Options) *world {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	t.Cleanup(cancel)
	w := &world{t: t, ctx: ctx, clock: clock.NewManual(morning), updates: make(chan *models.Update, 100)}
	opts.Clock = w.clock
	w.Sim = tgsim.New(opts)
	server := httptest.NewServer(w.Sim)
	t.Cleanup(server.Close)
	t.Cleanup(w.Close)
	w.url = server.URL
	w.aziza = w.NewUser(tgsim.Profile{FirstName: "Aziza", Language: "uz", Started: true})
	w.bot = must(bot.New(w.Token(), bot.WithServerURL(w.url), bot.WithNotAsyncHandlers(),
		bot.WithErrorsHandler(func(error) {}),
		bot.WithDefaultHandler(func(_ context.Context, _ *bot.Bot, u *models.Update) { w.updates <- u })))
	return w
}

// newPollingWorld has the library's own poller feed next.
func newPollingWorld(t *testing.T, opts tgsim.Options) *world {
	t.Helper()
	w := newWorld(t, opts)
	go w.bot.Start(w.ctx)
	return w
}

func (w *world) next() *models.Update {
	w.t.Helper()
	select {
	case update := <-w.updates:
		return update
	case <-w.ctx.Done():
		w.t.Fatal("no update came")
		return nil
	}
}

func (w *world) send(chatID int64, text string, buttons ...models.InlineKeyboardButton) error {
	params := &bot.SendMessageParams{ChatID: chatID, Text: text, ParseMode: models.ParseModeHTML}
	if len(buttons) > 0 {
		params.ReplyMarkup = models.InlineKeyboardMarkup{InlineKeyboard: [][]models.InlineKeyboardButton{buttons}}
	}
	_, err := w.bot.SendMessage(w.ctx, params)
	return err
}

type pollResult struct {
	Code    int             `json:"error_code"`
	Updates []models.Update `json:"result"`
}

// poll calls getUpdates, which the library does not export.
func (w *world) poll(query string) pollResult {
	response := must(http.PostForm(w.url+"/bot"+w.Token()+"/getUpdates", must(url.ParseQuery(query))))
	defer func() { _ = response.Body.Close() }()
	var result pollResult
	require.NoError(w.t, json.NewDecoder(response.Body).Decode(&result))
	return result
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errOf[T any](_ T, err error) error { return err }
