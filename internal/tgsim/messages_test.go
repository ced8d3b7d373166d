package tgsim_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/tgsim"
)

type button = models.InlineKeyboardButton

func TestWrongTokenIsUnauthorized(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	require.ErrorIs(t, errOf(bot.New("1:wrong", bot.WithServerURL(w.url))), bot.ErrorUnauthorized)
}

func TestJSONBodiesWorkAndUnknownMethodsDoNot(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	w.NewUser(tgsim.Profile{ID: 7, Started: true})
	post := func(method, body string) string {
		response := must(http.Post(w.url+"/bot"+w.Token()+"/"+method, "application/json", strings.NewReader(body)))
		defer func() { _ = response.Body.Close() }()
		return string(must(io.ReadAll(response.Body)))
	}
	require.Contains(t, post("sendMessage", `{"chat_id":7,"text":"hi","reply_markup":{"inline_keyboard":[[{"text":"a","callback_data":"b"}]]}}`), `"callback_data":"b"`)
	require.Contains(t, post("getMe", ""), `"username":"darsxona_bot"`)
	require.Contains(t, post("sendMessage", "{"), `"error_code":400`)
	require.Contains(t, post("sendPigeon", "{}"), `"error_code":404`)
}

func TestHTMLIsReadAsAPersonSeesIt(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	require.NoError(t, w.send(w.aziza.ID(), `<b>O&#39;g<i>il</i></b> &lt;b&gt; &nbsp; <a href="https://a.uz/?x=1&amp;y=2">link</a>`))

	message := must(w.aziza.WaitFor(w.ctx, tgsim.Any))
	require.Equal(t, "O'gil <b> &nbsp; link", message.Text)
	require.Equal(t, tgsim.Node{Style: "a", Href: "https://a.uz/?x=1&y=2", Children: []tgsim.Node{{Text: "link"}}}, message.Nodes[2])
	require.Equal(t, morning, message.Date)
	require.NoError(t, w.send(w.aziza.ID(), "<b>"+strings.Repeat("я", 4096)+"</b>"), "tags do not count")
}

func TestMessagesThatTelegramRefuses(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	me, group := w.aziza.ID(), w.NewGroup(-100123, "Staff").ID()
	app := func(url string) button { return button{Text: "Open", WebApp: &models.WebAppInfo{URL: url}} }

	for want, err := range map[string]error{
		"text is empty":       w.send(me, "<b> </b>"),
		"too long":            w.send(me, strings.Repeat("a", 4097)),
		"Unsupported start":   w.send(me, "a<br>b"),
		"Unclosed start":      w.send(me, "1 < 2"),
		"Unmatched end":       w.send(me, "<b><i>a</b></i>"),
		"Can't find end tag":  w.send(me, "<b>a"),
		"chat not found":      w.send(404, "hi"),
		"BUTTON_DATA_INVALID": w.send(me, "hi", button{Text: "a", CallbackData: strings.Repeat("я", 33)}),
		"Text buttons":        w.send(me, "hi", button{Text: "a"}),
		"localhost":           w.send(me, "hi", button{Text: "a", URL: "http://localhost/x"}),
		"127.0.0.1":           w.send(me, "hi", app("http://127.0.0.1:8080/app")),
		"Only HTTPS":          w.send(me, "hi", app("http://school.example/app")),
		"BUTTON_TYPE_INVALID": w.send(group, "hi", app("https://school.example/app")),
	} {
		require.ErrorIs(t, err, bot.ErrorBadRequest, want)
		require.ErrorContains(t, err, want)
	}
	require.Empty(t, w.aziza.Messages())
	require.Contains(t, w.Transcript(), "a<br>b", "a refused message has still left the bot")

	demo := newWorld(t, tgsim.Options{AllowLoopbackURLs: true})
	require.NoError(t, demo.send(demo.aziza.ID(), "hi", app("http://127.0.0.1:8080/app")))
}

func TestBotWritesOnlyToThoseWhoLetIt(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	stranger := w.NewUser(tgsim.Profile{})
	require.ErrorContains(t, w.send(stranger.ID(), "hi"), "can't initiate")

	stranger.AllowWriteAccess()
	require.True(t, w.next().Message.WriteAccessAllowed.FromRequest)
	require.NoError(t, w.send(stranger.ID(), "hi"))

	stranger.Block()
	require.Equal(t, models.ChatMemberTypeBanned, w.next().MyChatMember.NewChatMember.Type)
	require.ErrorIs(t, w.send(stranger.ID(), "hi"), bot.ErrorForbidden)
	require.ErrorIs(t, errOf(stranger.Send("hi")), tgsim.ErrBlocked)

	stranger.Unblock()
	require.Equal(t, models.ChatMemberTypeMember, w.next().MyChatMember.NewChatMember.Type)
	require.NoError(t, w.send(stranger.ID(), "hi"))
}

func TestCommandsAreMarkedInUTF16Units(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	must(w.aziza.SendIn(w.NewGroup(-100123, "Staff"), "😀 /block@darsxona_bot @someone"))

	message := w.next().Message
	require.Equal(t, models.ChatTypeSupergroup, message.Chat.Type)
	require.Equal(t, []models.MessageEntity{{Type: "bot_command", Offset: 3, Length: 19}, {Type: "mention", Offset: 23, Length: 8}}, message.Entities)
}

func TestATapIsAnsweredOnceAndItsMessageEditedThenDeleted(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	me := w.aziza.ID()
	require.NoError(t, w.send(me, "Remove it?", button{Text: "Yes", CallbackData: "rm:1"}))
	question := w.aziza.Received()[0]
	require.ErrorContains(t, errOf(w.aziza.Tap(question, "No")), "no callback button")

	tap := must(w.aziza.Tap(question, "Yes"))
	query := w.next().CallbackQuery
	require.Equal(t, "rm:1", query.Data)
	answer := &bot.AnswerCallbackQueryParams{CallbackQueryID: query.ID, Text: "Done", ShowAlert: true}
	must(w.bot.AnswerCallbackQuery(w.ctx, answer))
	require.Equal(t, tgsim.Answer{Text: "Done", Alert: true}, must(tap.Answer(w.ctx)))
	require.ErrorContains(t, errOf(w.bot.AnswerCallbackQuery(w.ctx, answer)), "too old")

	edit := &bot.EditMessageTextParams{ChatID: me, MessageID: query.Message.Message.ID, Text: "Removed"}
	must(w.bot.EditMessageText(w.ctx, edit))
	require.ErrorContains(t, errOf(w.bot.EditMessageText(w.ctx, edit)), "not modified")
	edited := must(w.aziza.WaitFor(w.ctx, tgsim.Containing("Removed")))
	require.Empty(t, edited.Buttons)
	require.Equal(t, "Remove it?", edited.Earlier[0].Text)

	removal := &bot.DeleteMessageParams{ChatID: me, MessageID: edited.ID}
	w.clock.Advance(48 * time.Hour)
	require.ErrorContains(t, errOf(w.bot.DeleteMessage(w.ctx, removal)), "can't be deleted")
	w.clock.Advance(-time.Second)
	must(w.bot.DeleteMessage(w.ctx, removal))
	require.Empty(t, w.aziza.Messages())
}

func TestContactButtonSharesOnesOwnCard(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	must(w.bot.SendMessage(w.ctx, &bot.SendMessageParams{ChatID: w.aziza.ID(), Text: "Your phone?", ReplyMarkup: models.ReplyKeyboardMarkup{
		Keyboard: [][]models.KeyboardButton{{{Text: "Share", RequestContact: true}}}, OneTimeKeyboard: true,
	}}))
	must(w.aziza.Press("Share"))
	require.Equal(t, w.aziza.ID(), w.next().Message.Contact.UserID)
	require.Empty(t, w.aziza.ReplyKeyboard())

	must(w.aziza.SendContact(tgsim.Contact{Phone: "+998901112233", FirstName: "Friend"}))
	require.Equal(t, &models.Contact{PhoneNumber: "+998901112233", FirstName: "Friend"}, w.next().Message.Contact)
}

func TestMenusFollowScopeThenLanguage(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	english, admin := w.NewUser(tgsim.Profile{Language: "en"}), w.NewUser(tgsim.Profile{Language: "uz"})
	set := func(name, language string, scope models.BotCommandScope) error {
		return errOf(w.bot.SetMyCommands(w.ctx, &bot.SetMyCommandsParams{
			Commands: []models.BotCommand{{Command: name, Description: "d"}}, LanguageCode: language, Scope: scope,
		}))
	}
	own := &models.BotCommandScopeChat{ChatID: admin.ID()}
	require.ErrorContains(t, set("Help", "", nil), "BOT_COMMAND_INVALID")
	require.ErrorContains(t, set("stats", "", own), "chat not found")
	must(admin.Send("/start"))
	require.NoError(t, set("stats", "", own))
	require.NoError(t, set("help", "", nil))
	require.NoError(t, set("yordam", "uz", nil))

	require.Equal(t, "help", english.Commands()[0].Command)
	require.Equal(t, "yordam", w.aziza.Commands()[0].Command)
	require.Equal(t, "stats", admin.Commands()[0].Command)

	must(w.bot.SetChatMenuButton(w.ctx, &bot.SetChatMenuButtonParams{MenuButton: models.MenuButtonWebApp{
		Type: "web_app", Text: "Shop", WebApp: models.WebAppInfo{URL: "https://school.example/app"},
	}}))
	require.Equal(t, tgsim.MenuButton{Text: "Shop", URL: "https://school.example/app"}, english.MenuButton())
}

func TestSendingPastTheRatesGets429(t *testing.T) {
	pace := clock.NewManual(morning)
	w := newWorld(t, tgsim.Options{RateClock: pace})
	accepted := func(chatID func() int64) (n, retryAfter int) {
		for ; ; n++ {
			if err := w.send(chatID(), "hi"); err != nil {
				var flood *bot.TooManyRequestsError
				require.ErrorAs(t, err, &flood)
				pace.Advance(time.Duration(flood.RetryAfter) * time.Second)
				return n, flood.RetryAfter
			}
		}
	}
	pair := func(a, b int) [2]int { return [2]int{a, b} }
	require.Equal(t, pair(3, 1), pair(accepted(w.aziza.ID)))
	require.Equal(t, pair(1, 1), pair(accepted(w.aziza.ID)), "waiting earns one more")
	require.Equal(t, pair(20, 3), pair(accepted(w.NewGroup(-1, "Staff").ID)))
	require.Equal(t, pair(30, 1), pair(accepted(func() int64 { return w.NewUser(tgsim.Profile{Started: true}).ID() })))
}

func TestOutagesLastUntilLifted(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	me := w.aziza.ID()

	outage := w.Fail("sendMessage")
	require.ErrorContains(t, w.send(me, "lost"), "500")
	require.NoError(t, errOf(w.bot.GetMe(w.ctx)))
	outage.Lift()

	outage = w.Throttle(7 * time.Second)
	var flood *bot.TooManyRequestsError
	require.ErrorAs(t, w.send(me, "lost"), &flood)
	require.Equal(t, 7, flood.RetryAfter)
	outage.Lift()

	outage = w.Hang()
	impatient, cancel := context.WithTimeout(w.ctx, 20*time.Millisecond)
	defer cancel()
	require.ErrorIs(t, errOf(w.bot.GetMe(impatient)), context.DeadlineExceeded)
	sent := make(chan error)
	go func() { sent <- w.send(me, "patient") }()
	outage.Lift()
	require.NoError(t, <-sent)
	require.Len(t, w.aziza.Received(), 1)
}
