package assistant_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

// endpoint is a local model. A question that says so makes it fail, hang or say nothing.
type endpoint struct {
	mu       sync.Mutex
	requests []string
}

func (e *endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	raw, _ := io.ReadAll(r.Body)
	body := string(raw)
	e.mu.Lock()
	e.requests = append(e.requests, body)
	e.mu.Unlock()
	switch {
	case r.URL.Path != "/v1/chat/completions" || r.Header.Get("Authorization") != "Bearer the-ai-key" || strings.Contains(body, "FAIL"):
		http.Error(w, `{"error":{"message":"the-ai-key is out of credit"}}`, http.StatusPaymentRequired)
	case strings.Contains(body, "HANG"):
		<-r.Context().Done()
	case strings.Contains(body, "MUTE"):
		fmt.Fprint(w, `{"choices":[]}`)
	default:
		fmt.Fprint(w, `{"choices":[{"message":{"role":"assistant","content":"It costs <b>250</b>."}}]}`)
	}
}

func (e *endpoint) heard() []string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.requests
}

func withModel(t *testing.T, limits string, options ...schooltest.Option) (*schooltest.School, *endpoint) {
	model := &endpoint{}
	server := httptest.NewServer(model)
	t.Cleanup(server.Close)
	return schooltest.New(t, append(options, schooltest.Set("AI_BASE_URL", server.URL+"/v1"), schooltest.Set("AI_API_KEY", "the-ai-key"),
		schooltest.Set("AI_MODEL", "small"), schooltest.Set("ASSISTANT_LIMITS", limits))...), model
}

func ask(c *schooltest.Client, question string) *schooltest.Response {
	return c.Post("/api/shop/assistant", schooltest.JSON{"message": question})
}

func TestTheModelKnowsTheCatalogueButNoLessonAndNobody(t *testing.T) {
	t.Parallel()
	school, model := withModel(t, "free:100/month,pro:30/day,ultra:100/day")
	course := school.Course()
	draft := school.Course(func(c *store.Course) { c.Title, c.Status = "Unannounced", store.Draft })
	learner := school.Learner(tgsim.Profile{FirstName: "Gulnora", Username: "gulnora_g", Language: "ru"})
	require.NoError(t, school.Assistant.SetNotes(t.Context(), "Certificates are posted.", store.ByOperator()))

	answer := ask(learner.App, "Is 1 250 000 the price? I am +998 (90) 123-45-67, g@example.uz").OK()
	require.Equal(t, "It costs <b>250</b>.", answer.String("reply"))
	require.Equal(t, 99, answer.Int("remaining"))
	ask(learner.App, "And then?").OK()

	request := model.heard()[1]
	for _, known := range []string{course.Title, "250 Telegram Stars", "Certificates are posted.", "Russian", "1 250 000", "It costs"} {
		require.Contains(t, request, known)
	}
	for _, unknown := range []string{schooltest.LessonMarker, draft.Title, "Gulnora", "gulnora_g", learner.ID, learner.Phone[1:], "123-45", "example.uz", "soʻm"} {
		require.NotContains(t, request, unknown)
	}
	ask(learner.SignIn(), "And by card?").OK()
	require.Contains(t, model.heard()[2], "soʻm")
	require.Zero(t, school.Learner().App.Get("/api/shop/assistant").OK().Len("messages"))
}

func TestFiftyQuestionsOnTheLastUnitGetOneAnswer(t *testing.T) {
	t.Parallel()
	school, model := withModel(t, "free:2/month,pro:30/day,ultra:100/day")
	app := school.Learner().App
	ask(app, "First").OK()

	answers := schooltest.Parallel(50, func(int) *schooltest.Response { return ask(app, "Last") })
	require.Equal(t, map[string]int{"OK": 1, "QUOTA_EXCEEDED": 49}, schooltest.Tally(answers))
	require.Len(t, model.heard(), 2)
}

func TestAQuestionThatGetsNoAnswerCostsNothing(t *testing.T) {
	t.Parallel()
	school, _ := withModel(t, "free:1/month,pro:30/day,ultra:100/day", schooltest.Set("AI_TIMEOUT", "2s"))
	app := school.Learner().App

	for _, question := range []string{"FAIL", "HANG", "MUTE"} {
		ask(app, question).Refused(503, "UNAVAILABLE")
	}
	ask(app, " ").Refused(400, "INVALID_INPUT")
	ask(app, strings.Repeat("ў", 2001)).Refused(400, "INVALID_INPUT")
	require.Equal(t, 1, app.Get("/api/shop/assistant").Int("remaining"))
	require.NotContains(t, school.Logged(), "the-ai-key")
}

func TestTheFreeMonthRunsFromFirstRegistrationAndAPaidDayFromMidnight(t *testing.T) {
	t.Parallel()
	school, _ := withModel(t, "free:1/month,pro:1/day,ultra:100/day")
	school.Time.Set(time.Date(2027, 3, 31, 6, 0, 0, 0, time.UTC))
	learner := school.Learner()
	ask(learner.App, "In March").OK()

	school.Time.Set(time.Date(2027, 4, 29, 18, 59, 0, 0, time.UTC))
	refusal := ask(learner.OpenApp(), "In April").Refused(429, "QUOTA_EXCEEDED")
	require.Equal(t, "60", refusal.Header.Get("Retry-After"))
	require.Contains(t, refusal.String("message"), "30.04.2027 00:00")
	school.Pass(time.Minute)
	app := learner.OpenApp()
	ask(app, "April has no 31st").OK()

	learner.Give(school.Course().ID)
	ask(app, "Now as a buyer").OK()
	require.Equal(t, 24*60*60, ask(app, "Again").Refused(429, "QUOTA_EXCEEDED").Int("retryAfter"))
}

func TestDeletingAndRestoringAnAccountLeavesItsQuotaUsed(t *testing.T) {
	t.Parallel()
	school, _ := withModel(t, "free:3/month,pro:30/day,ultra:100/day")
	learner := school.Learner()
	ask(learner.App, "One").OK()
	ask(learner.App, "Two").OK()

	learner.DeleteAccount()
	app := school.Device()
	app.SignIn("/api/auth/telegram", schooltest.JSON{"initData": learner.InitData(), "restore": true}).OK()
	require.Zero(t, ask(app, "Three").OK().Int("remaining"))
	ask(app, "Four").Refused(429, "QUOTA_EXCEEDED")
}

func TestTheFreeQuotaNeedsTelegramAndNoFlag(t *testing.T) {
	t.Parallel()
	school, _ := withModel(t, "free:3/month,pro:30/day,ultra:100/day")
	browser := school.Browser()
	browser.SignIn("/api/auth/register", schooltest.JSON{"phone": "+998901234567", "password": schooltest.Password}).OK()
	ask(browser, "Hello").Refused(403, "TELEGRAM_REQUIRED")

	flagged := school.Learner()
	flagged.Give(school.Course(func(c *store.Course) { c.Days = 1 }).ID)
	flagged.Update(func(u *store.User) { u.Flagged = true })
	ask(flagged.App, "While paid").OK()
	school.Pass(24 * time.Hour)
	ask(flagged.OpenApp(), "Afterwards").Refused(403, "NO_ACCESS")
}

func TestWithNoModelTheStaffAnswerThroughTheBot(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()

	require.Nil(t, ask(learner.App, "Is there a <certificate>?").OK().Value("reply"))
	question := school.Admin.Last()
	require.Contains(t, question.Text, "Is there a <certificate>?")
	require.Empty(t, learner.Inbox())

	_, err := school.Admin.Reply(question, "Yes & no")
	require.NoError(t, err)
	require.Contains(t, learner.Last().Text, "Yes & no")
	chat := learner.App.Get("/api/shop/assistant")
	require.Equal(t, []string{"staff", "Yes & no"}, []string{chat.String("messages.1.role"), chat.String("messages.1.text")})
}

func TestAnyoneReachesSupportAndBothSidesGoOnByReplying(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	stranger := school.Person(tgsim.Profile{})
	reply := func(from *schooltest.Person, text string) {
		_, err := from.Reply(from.Last(), text)
		require.NoError(t, err)
	}

	require.Contains(t, stranger.Say("/paysupport").Text, "Telegram's support does not handle")
	reply(stranger, "I paid twice")
	require.Contains(t, school.Admin.Last().Text, "I paid twice")
	reply(school.Admin, "Which order?")
	require.Contains(t, stranger.Last().Text, "Which order?")
	reply(stranger, "The second")
	require.Contains(t, school.Admin.Last().Text, "The second")

	for range 12 {
		stranger.Say("/support flood")
	}
	require.Len(t, school.Admin.Heard("flood"), 8)
}
