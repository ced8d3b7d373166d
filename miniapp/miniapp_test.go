package miniapp_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

func TestNothingThatTheShopOrTheBotSendsNamesALesson(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	learner, plan := school.Learner(), school.Plan()
	course := school.Course(func(c *store.Course) { c.Days = 10 })
	charge := learner.Buy(course.ID)
	learner.Buy(plan.ID)

	var sent strings.Builder
	fill := strings.NewReplacer("courses/:id", "courses/"+course.ID, ":id", charge.Payload)
	for _, route := range school.Web.Router.GetRoutes(true) {
		if route.Method == http.MethodGet && (strings.HasPrefix(route.Path, "/api/shop/") || route.Path == "/app" || route.Path == "/shop" || route.Path == "/terms") {
			sent.Write(learner.App.Page(fill.Replace(route.Path)).OK().Body)
		}
	}
	for _, path := range []string{"handoff", "quote", "orders", "assistant", "checkin"} {
		sent.Write(learner.App.Post("/api/shop/"+path, schooltest.JSON{"courseId": course.ID, "provider": "stars", "acceptTerms": true, "message": "Lessons?"}).OK().Body)
	}
	for _, command := range learner.Commands() {
		learner.Say("/" + command.Command)
	}
	school.Pass(8 * 24 * time.Hour)
	school.RunJob("expiry-reminders")
	school.Admin.Say("/refund " + charge.Payload)

	for _, text := range []string{sent.String(), school.Telegram.Transcript()} {
		require.Contains(t, text, course.Title)
		for _, secret := range []string{schooltest.LessonMarker, course.Lessons[0].ID, course.Lessons[0].ModuleID, ".m3u8"} {
			require.NotContains(t, text, secret)
		}
	}
	require.Contains(t, sent.String(), `"moduleCount":1,"lessonCount":2`)
}

func TestOnlyPublishedCoursesAndPlansAreShown(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	stranger, course := school.Device(), school.Course()
	draft := school.Course(func(c *store.Course) { c.Status = store.Draft })
	school.Plan(func(p *store.Plan) { p.Status = store.Archived })

	require.Equal(t, 1, stranger.Get("/api/shop/courses").Len("courses"))
	require.Equal(t, course.ID, stranger.Get("/api/shop/courses/"+course.Slug).String("id"))
	stranger.Get("/api/shop/courses/"+draft.ID).Refused(404, "NOT_FOUND")
	require.JSONEq(t, `{"plans":[]}`, string(stranger.Get("/api/shop/plans").Body))
}

func TestOnlyTheMiniAppMayBeFramedAndOnlyByTelegram(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)

	app := school.Device().Page("/app").OK().Header
	require.True(t, strings.HasSuffix(app.Get("Content-Security-Policy"), "frame-ancestors https://web.telegram.org"))
	require.Contains(t, app.Get("Content-Security-Policy"), "script-src 'self' https://telegram.org;")
	require.Empty(t, app.Get("X-Frame-Options"))
	require.Contains(t, school.Device().Page("/shop").OK().Header.Get("Content-Security-Policy"), "frame-ancestors 'none'")
}

func TestTheTermsStateTheCapsThatAreInForce(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.Set("VIDEO_LIMITS", "free:90m,pro:12h,ultra:16h"))
	learner := school.Learner()
	own := "No <b>refunds</b> on Sundays. " + strings.Repeat("More. ", 3000)
	require.NoError(t, school.Billing.SetTerms(t.Context(), "uz", own, store.ByOperator()))

	page, message := string(school.Device().Page("/terms").OK().Body), learner.Say("/terms").Text
	require.Contains(t, page, "No &lt;b&gt;refunds")
	require.Contains(t, message, "No <b>refunds")
	for _, text := range []string{page, message} {
		require.Contains(t, text, "Free: 90 min of video a day; 100 assistant messages a month")
		require.Contains(t, text, "Pro: 12 h of video a day; 30 assistant messages a day")
	}
}
