package demopage_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"
	"github.com/gofiber/fiber/v2"
	"github.com/gofiber/fiber/v2/middleware/adaptor"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/tgsim/demopage"
)

func TestMain(m *testing.M) { browsertest.Main(m) }

// demo is the page, mounted through Fiber as the school mounts it, with a tiny bot and shop.
type demo struct {
	t              *testing.T
	url            string
	sim            *tgsim.Sim
	bot            *bot.Bot
	learner, admin *tgsim.User
	soldOut        atomic.Bool
}

func newDemo(t *testing.T) *demo {
	t.Helper()
	d := &demo{t: t, sim: tgsim.New(tgsim.Options{AllowLoopbackURLs: true})}
	api := httptest.NewServer(d.sim)
	t.Cleanup(api.Close)
	t.Cleanup(d.sim.Close)
	d.learner = d.sim.NewUser(tgsim.Profile{FirstName: "Aziza", LastName: "Karimova"})
	d.admin = d.sim.NewUser(tgsim.Profile{FirstName: "Bobur", LastName: "Aliyev", Started: true})

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	d.url = "http://" + listener.Addr().String()
	app := fiber.New(fiber.Config{DisableStartupMessage: true})
	app.Use("/demo", adaptor.HTTPHandler(demopage.New(d.config())))
	app.Use(adaptor.HTTPHandlerFunc(d.serveShop))
	go func() { _ = app.Listener(listener) }()
	t.Cleanup(func() { _ = app.ShutdownWithTimeout(time.Second) })

	d.bot, err = bot.New(d.sim.Token(), bot.WithServerURL(api.URL), bot.WithDefaultHandler(d.handle), bot.WithErrorsHandler(func(error) {}))
	require.NoError(t, err)
	_, err = d.bot.SetMyCommands(t.Context(), &bot.SetMyCommandsParams{Commands: []models.BotCommand{
		{Command: "start", Description: "Begin"}, {Command: "phone", Description: "Confirm your phone"},
	}})
	require.NoError(t, err)
	_, err = d.bot.SetChatMenuButton(t.Context(), &bot.SetChatMenuButtonParams{
		MenuButton: models.MenuButtonWebApp{Type: "web_app", Text: "Shop", WebApp: models.WebAppInfo{URL: d.url + "/app.html"}},
	})
	require.NoError(t, err)
	go d.bot.Start(t.Context())
	return d
}

func (d *demo) config() demopage.Config {
	return demopage.Config{
		Sim: d.sim,
		People: []demopage.Person{
			{User: d.learner, Role: "Learner", Tips: []string{"Send /start to meet the bot.", "Open the shop and buy a course with Stars.", "Start learning in a new tab."}},
			{User: d.admin, Role: "Admin", Tips: []string{"Read the alerts."}},
		},
		Links: []demopage.Link{{Label: "Sign in on the web", URL: "/login.html"}},
		Scenarios: []demopage.Scenario{{
			ID: "share", Label: "Share this account", Description: "Four friends sign in with one password.",
			Run: func(ctx context.Context) ([]string, error) {
				d.say(ctx, d.admin.ID(), "<b>Alert</b>: an account is shared", nil)
				return []string{"A friend signs in."}, errors.New("the second friend got lost")
			},
		}},
	}
}

func (d *demo) serveShop(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", "default-src 'self'")
	if r.URL.Path != "/invoice" {
		http.FileServer(http.Dir("testdata")).ServeHTTP(w, r)
		return
	}
	link, err := d.bot.CreateInvoiceLink(d.t.Context(), &bot.CreateInvoiceLinkParams{
		Title: "Go from scratch", Description: "Twelve lessons, yours for good.", Payload: "order-1",
		Currency: "XTR", Prices: []models.LabeledPrice{{Label: "Course", Amount: 250}},
	})
	assert.NoError(d.t, err)
	_, _ = io.WriteString(w, link)
}

// handle ignores its calls' errors: each shows as something missing from the page.
func (d *demo) handle(ctx context.Context, b *bot.Bot, u *models.Update) {
	switch m := u.Message; {
	case u.PreCheckoutQuery != nil:
		_, _ = b.AnswerPreCheckoutQuery(ctx, &bot.AnswerPreCheckoutQueryParams{PreCheckoutQueryID: u.PreCheckoutQuery.ID, OK: !d.soldOut.Load(), ErrorMessage: "Sold out"})
	case u.CallbackQuery != nil:
		q := u.CallbackQuery
		_, _ = b.EditMessageText(ctx, &bot.EditMessageTextParams{ChatID: q.From.ID, MessageID: q.Message.Message.ID, Text: "You chose " + q.Data})
		_, _ = b.AnswerCallbackQuery(ctx, &bot.AnswerCallbackQueryParams{CallbackQueryID: q.ID, Text: "Saved"})
	case m == nil:
	case m.ReplyToMessage != nil:
		d.say(ctx, m.Chat.ID, "Relayed", nil)
	case m.Contact != nil:
		d.say(ctx, m.Chat.ID, "Phone confirmed", models.ReplyKeyboardRemove{RemoveKeyboard: true})
	case m.Text == "/phone":
		d.say(ctx, m.Chat.ID, "What is your number?", models.ReplyKeyboardMarkup{Keyboard: [][]models.KeyboardButton{{{Text: "Share my number", RequestContact: true}}}})
	case m.Text == "/start":
		d.say(ctx, m.Chat.ID, "<b>Welcome</b> to the school, &lt;img src=x&gt;!\n\nYour code is <code>123456</code>. Confirm your number with /phone.",
			models.InlineKeyboardMarkup{InlineKeyboard: [][]models.InlineKeyboardButton{
				{{Text: "Courses", WebApp: &models.WebAppInfo{URL: d.url + "/app.html"}}},
				{{Text: "English", CallbackData: "en"}, {Text: "Site", URL: d.url + "/login.html"}},
			}})
	}
}

func (d *demo) say(ctx context.Context, chatID int64, text string, markup models.ReplyMarkup) {
	_, _ = d.bot.SendMessage(ctx, &bot.SendMessageParams{ChatID: chatID, Text: text, ParseMode: models.ParseModeHTML, ReplyMarkup: markup})
}

func (d *demo) open(url string) *browsertest.Browser {
	b := browsertest.New(d.t)
	b.Open(url)
	return b
}

func id(testID string) string { return "[data-testid=" + testID + "]" }
