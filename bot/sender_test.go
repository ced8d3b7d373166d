package bot_test

import (
	"context"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
)

func queue(t *testing.T, school *schooltest.School, chatID int64, messages ...notify.Message) {
	t.Helper()
	require.NoError(t, school.Store.Tx(t.Context(), func(ctx context.Context) error {
		for _, message := range messages {
			require.NoError(t, school.Outbox.Send(ctx, chatID, message))
		}
		return nil
	}))
}

func said(person *schooltest.Person) (texts []string) {
	for _, message := range person.Inbox() {
		texts = append(texts, message.Text)
	}
	return texts
}

func waitForRefusal(t *testing.T, school *schooltest.School, status int) {
	t.Helper()
	_, err := school.Telegram.WaitForCall(school.Context(), func(c tgsim.Call) bool { return c.Method == "sendMessage" && c.Status == status })
	require.NoError(t, err)
}

func TestCodesGoFirstAndTheRestKeepTheirOrder(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	person := school.Person(tgsim.Profile{})

	queue(t, school, person.ID(), notify.Message{Text: "first"}, notify.Message{Text: "second"}, notify.Message{Text: "code", Urgent: true})

	assert.Equal(t, []string{"code", "first", "second"}, said(person))
	assert.True(t, person.Last().PreviewDisabled)
}

func TestMessagesOutliveAnOutageAndARestartButExpiredCodesDoNot(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	person, outage := school.Person(tgsim.Profile{}), school.Telegram.Fail()
	queue(t, school, person.ID(), notify.Message{Text: "receipt"}, notify.Message{Text: "code", Urgent: true, Lifetime: time.Minute})
	waitForRefusal(t, school, http.StatusInternalServerError)

	school.Pass(time.Minute)
	school.Restart()
	school.Device().Get("/readyz").OK()
	outage.Lift()

	assert.Equal(t, []string{"receipt"}, said(person))
}

func TestTheSenderWaitsAsLongAsTelegramAsks(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	first, second := school.Person(tgsim.Profile{}), school.Person(tgsim.Profile{})
	outage := school.Telegram.Throttle(time.Second, "sendMessage")
	before := time.Now()
	queue(t, school, first.ID(), notify.Message{Text: "a"})
	school.WaitUntil("the sender has heard", func() bool { return strings.Contains(school.Logged(), "it stays queued") })
	outage.Lift()

	queue(t, school, second.ID(), notify.Message{Text: "b"})
	_, err := second.WaitFor(school.Context(), tgsim.Any)

	require.NoError(t, err)
	assert.GreaterOrEqual(t, time.Since(before), time.Second, "the wait holds for every chat")
	assert.Equal(t, []string{"a"}, said(first))
}

func TestALearnerWhoBlockedTheBotIsNotRetried(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	person := school.Person(tgsim.Profile{})
	person.Block()
	school.Settle()

	queue(t, school, person.ID(), notify.Message{Text: "a"}, notify.Message{Text: "b"}, notify.Message{Text: "c"})
	school.Settle()

	assert.Len(t, school.Telegram.Calls("sendMessage"), 1)
}

func TestAMessageThatTelegramRefusesDoesNotHoldUpTheChat(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	person := school.Person(tgsim.Profile{})
	queue(t, school, person.ID(), notify.Message{Text: "<unclosed"}, notify.Message{Text: "next"})
	assert.Equal(t, []string{"next"}, said(person))
}

func TestTwoProcessesSendEachMessageOnce(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	second := &bot.Sender{Store: school.Store, Clock: school.Time, Log: school.Log, Outbox: school.Outbox, Client: school.Bot.Client}
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { second.Run(ctx) })
	defer running.Wait()
	defer stop()

	person := school.Person(tgsim.Profile{})
	var want []string
	for i := range 30 {
		want = append(want, strconv.Itoa(i))
		queue(t, school, person.ID(), notify.Message{Text: i18n.Escape(want[i])})
	}
	assert.Equal(t, want, said(person))
}
