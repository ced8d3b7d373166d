package bot_test

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	telegram "github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
)

// inBothModes runs a test by polling and by webhook. Plain text goes to handle.
func inBothModes(t *testing.T, test func(t *testing.T, start func(handle bot.Handler, more ...schooltest.Option) *schooltest.School)) {
	t.Helper()
	t.Parallel()
	for _, mode := range []string{"poll", "webhook"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			test(t, func(handle bot.Handler, more ...schooltest.Option) *schooltest.School {
				return schooltest.New(t, append(more, schooltest.Set("TELEGRAM_MODE", mode), schooltest.Wire(func(a *app.App) {
					a.Bot.Start("test", handle)
				}))...)
			})
		})
	}
}

type starter = func(bot.Handler, ...schooltest.Option) *schooltest.School

func send(t *testing.T, person *schooltest.Person, argument string) *tgsim.Update {
	t.Helper()
	update, err := person.Send("/start test_" + argument)
	require.NoError(t, err)
	return update
}

func echo(ctx context.Context, r *bot.Request) error {
	return r.Say(ctx, r.Lang.HTML("session.block.stated", "Reason", r.Args))
}

func TestAnUpdateIsAcknowledgedOnlyAfterItsEffectIsCommitted(t *testing.T) {
	inBothModes(t, func(t *testing.T, start starter) {
		school := start(echo)
		person := school.Person(tgsim.Profile{})
		// With no way to count failures either, this is a database that is down.
		mendOutbox, mendFailures := school.DB.BreakInserts(t, "outgoing_messages"), school.DB.BreakInserts(t, "failed_updates")

		update := send(t, person, "once")
		school.WaitUntil("it has failed more often than would park it", func() bool { return strings.Count(school.Logged(), "update failed") > 6 })
		require.False(t, update.Acknowledged())

		mendOutbox()
		mendFailures()
		assert.Len(t, person.Heard("once"), 1)
	})
}

func TestARepeatedUpdateHasOneEffectEvenAfterARestart(t *testing.T) {
	inBothModes(t, func(t *testing.T, start starter) {
		school := start(echo)
		person := school.Person(tgsim.Profile{})
		update := send(t, person, "once")
		school.Settle()

		school.Restart()
		update.Redeliver()

		assert.Len(t, person.Heard("once"), 1)
	})
}

func TestAnUpdateThatKeepsPanickingIsParkedForAnAdmin(t *testing.T) {
	inBothModes(t, func(t *testing.T, start starter) {
		var mended atomic.Bool
		school := start(func(ctx context.Context, r *bot.Request) error {
			err := echo(ctx, r)
			if r.Args == "poison" && !mended.Load() {
				panic("a bug")
			}
			return err
		})
		unlucky, other := school.Person(tgsim.Profile{}), school.Person(tgsim.Profile{})

		send(t, unlucky, "poison")
		send(t, other, "fine")

		assert.Len(t, other.Heard("fine"), 1)
		assert.Empty(t, unlucky.Inbox(), "what the handler wrote before it panicked is undone")
		parked := school.Admin.Heard("keeps failing")
		require.Len(t, parked, 1)
		assert.Contains(t, school.Admin.Push(parked[0], "Retry"), "failed again")

		mended.Store(true)
		forged, err := other.TapData(other.Last(), parked[0].Buttons.All()[0].Data)
		require.NoError(t, err)
		require.NoError(t, forged.Wait(school.Context()))
		require.Empty(t, unlucky.Inbox())

		school.Admin.Push(parked[0], "Retry")
		assert.Len(t, unlucky.Heard("poison"), 1)
		assert.Zero(t, school.DB.Count(t, "failed_updates"))
	})
}

func TestAnUpdateThatCannotBeDecodedDoesNotStallTheRest(t *testing.T) {
	inBothModes(t, func(t *testing.T, start starter) {
		school := start(echo)
		_, err := school.Telegram.Inject("message", `{"chat": "not an object"}`)
		require.NoError(t, err)
		assert.Contains(t, school.Person(tgsim.Profile{}).Say("/help").Text, "/courses")
	})
}

func TestAPreCheckoutQueryNeverWaitsBehindSlowWork(t *testing.T) {
	inBothModes(t, func(t *testing.T, start starter) {
		entered, release := make(chan struct{}), make(chan struct{})
		school := start(func(context.Context, *bot.Request) error {
			close(entered)
			<-release
			return nil
		}, schooltest.Wire(func(a *app.App) {
			a.Bot.Checkout(func(context.Context, *models.PreCheckoutQuery) error { return errors.New("a bug") })
		}))
		person := school.Person(tgsim.Profile{})
		link, err := school.Bot.Client.CreateInvoiceLink(t.Context(), &telegram.CreateInvoiceLinkParams{
			Title: "t", Description: "d", Payload: "p", Currency: "XTR", Prices: []models.LabeledPrice{{Label: "l", Amount: 1}},
		})
		require.NoError(t, err)
		slow := send(t, person, "slow")
		<-entered

		_, err = person.Pay(school.Context(), link)

		declined, answered := errors.AsType[*tgsim.DeclinedError](err)
		require.True(t, answered, "%v", err)
		assert.NotContains(t, declined.Message, "bug")
		assert.False(t, slow.Acknowledged())
		close(release)
		school.Settle()
	})
}

func TestPollingKeepsEachChatsUpdatesInOrder(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.Wire(func(a *app.App) { a.Bot.Start("test", echo) }))
	person, want := school.Person(tgsim.Profile{}), strings.Split("abcdefghijkl", "")
	for _, letter := range want {
		send(t, person, letter)
	}
	var got []string
	for _, message := range person.Inbox() {
		got = append(got, message.Text)
	}
	assert.Equal(t, want, got)
}

func TestTheWebhookRefusesAWrongSecret(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.Set("TELEGRAM_MODE", "webhook"))
	forged := schooltest.JSON{"update_id": 1, "message": schooltest.JSON{
		"text": "/help", "from": schooltest.JSON{"id": school.Admin.ID()}, "chat": schooltest.JSON{"id": school.Admin.ID(), "type": "private"},
	}}

	school.Device().Post("/telegram/webhook", forged).Refused(401, "INVALID_CREDENTIALS")
	school.Device().Do("POST", "/telegram/webhook", forged, "X-Telegram-Bot-Api-Secret-Token", "guess").Refused(401, "INVALID_CREDENTIALS")

	assert.Empty(t, school.Admin.Inbox())
}
