package panel_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

// after lets time pass and reports a position, and maybe what was played.
func (c *class) after(wait time.Duration, position float64, played ...[2]float64) *schooltest.Response {
	c.T.Helper()
	c.Pass(wait)
	return c.browser.Put(c.api("/progress"), schooltest.JSON{"position": position, "played": played}).OK()
}

func TestWatchingALessonCompletesItAndMovesTheDashboard(t *testing.T) {
	c := newClass(t)
	c.browser.Play(c.lesson)
	assert.Equal(t, 41, c.after(10*time.Second, 10.2).Int("percent"))
	assert.False(t, c.after(5*time.Second, 20.1).Bool("completed"), "twice the speed counts, and 20 of 24 seconds is not enough")
	assert.True(t, c.after(4*time.Second, 24).Bool("completed"))

	course := c.browser.Get("/api/learn/courses/" + c.course.ID).OK()
	assert.Equal(t, 50, course.Int("percent"))
	assert.Equal(t, c.course.Lessons[1].ID, course.String("resume.id"))

	c.Pass(13 * time.Hour) // past midnight in Tashkent, though not in UTC
	dashboard := c.browser.Get("/api/learn/dashboard").OK()
	assert.Equal(t, map[string]any{"day": "2027-03-01", "minutes": 0.4, "lessonsDone": 1.0}, dashboard.Value("days.12"))
	assert.Equal(t, map[string]any{"day": "2027-03-02", "minutes": 0.0, "lessonsDone": 0.0}, dashboard.Value("days.13"))
	assert.Equal(t, 1, dashboard.Int("lessonsDone"))
}

func TestTheDashboardShowsTheStreakOfCheckInsMadeInTheShop(t *testing.T) {
	c := newClass(t)
	c.learner.App.Post("/api/shop/checkin", nil).OK()
	c.Pass(14 * time.Hour)
	c.learner.App.Post("/api/shop/checkin", nil).OK()
	assert.Contains(t, string(c.browser.Page("/learn/dashboard").OK().Body), `id="streak">2 days<`)
}

func TestSeekingToTheEndCompletesNothing(t *testing.T) {
	c := newClass(t)
	c.browser.Play(c.lesson)
	assert.Zero(t, c.after(time.Second, 24).Int("percent"), "a bare position that cannot have been played to")
	assert.Equal(t, 16, c.after(time.Hour, 24, [2]float64{0, 2}, [2]float64{22, 24}).Int("percent"), "a long pause, then a seek")
	assert.Equal(t, 20, c.after(time.Second, 24, [2]float64{0, 24}).Int("percent"), "a claim of more than the time allows")
	for range 10 {
		assert.Equal(t, 20, c.after(time.Minute, 3, [2]float64{0, 3}).Int("percent"), "the same seconds again")
	}
}

func TestProgressFollowsTheLearnerToAnotherDevice(t *testing.T) {
	c := newClass(t)
	c.lesson = c.course.Lessons[1].ID
	c.browser.Play(c.lesson)
	c.after(10*time.Second, 9.5)

	laptop := c.learner.SignIn()
	assert.Contains(t, string(laptop.Page("/learn").OK().Body), `resume" href="/learn/`+c.course.ID+"?lesson="+c.lesson)
	assert.Equal(t, 9.5, laptop.Post(c.api("/play"), nil).OK().Value("position"))
	assert.Equal(t, 0.0, c.classmate().Post(c.api("/play"), nil).OK().Value("position"))
}

func TestSavesThatRaceLoseNothing(t *testing.T) {
	c := newClass(t)
	schooltest.Parallel(12, func(i int) any {
		return c.browser.Put(c.api("/progress"), schooltest.JSON{"position": i + 1, "played": [][2]int{{i, i + 1}}}).OK()
	})
	assert.Equal(t, 50, c.after(0, 0).Int("percent"))
}

func TestAPositionMustBeSecondsAndIsKeptInsideTheLesson(t *testing.T) {
	c := newClass(t)
	for _, body := range []schooltest.JSON{{}, {"position": -1}, {"position": "ten"}} {
		assert.NotEmpty(t, c.browser.Put(c.api("/progress"), body).Refused(400, "INVALID_INPUT").String("fields.position"))
	}
	assert.Equal(t, 24, c.after(time.Minute, 1e300, [2]float64{-1e300, 1e300}, [2]float64{9, 3}).Int("position"))
}

func TestALearnerWithoutTheCourseGetsNoneOfIt(t *testing.T) {
	c := newClass(t)
	comment := c.browser.Post(c.api("/comments"), schooltest.JSON{"text": "Savol"}).OK().String("id")
	outsider, body := c.Learner().SignIn(), schooltest.JSON{"position": 1, "text": "Salom"}
	for _, response := range []*schooltest.Response{
		outsider.Get("/api/learn/courses/" + c.course.ID), outsider.Get("/learn/" + c.course.ID), outsider.Get(c.api("")),
		outsider.Post(c.api("/play"), nil), outsider.Put(c.api("/progress"), body),
		outsider.Put(c.api("/like"), nil), outsider.Put(c.api("/favourite"), nil),
		outsider.Get(c.api("/comments")), outsider.Post(c.api("/comments"), body),
		outsider.Put("/api/learn/comments/"+comment+"/like", nil), outsider.Delete("/api/learn/comments/"+comment, nil),
	} {
		response.Refused(403, "NO_ACCESS")
	}
	assert.Contains(t, string(outsider.Page("/learn").OK().Body), "You have no courses yet")
}

func TestALessonWithoutItsVideoIsNotShown(t *testing.T) {
	c := newClass(t)
	waiting := store.Lesson{ID: store.NewID(), CourseID: c.course.ID, ModuleID: c.course.Lessons[0].ModuleID, Title: "Soon"}
	require.NoError(t, c.Store.CreateLesson(t.Context(), &waiting))
	assert.Equal(t, 2, c.browser.Get("/api/learn/courses/"+c.course.Slug).OK().Len("modules.0.lessons"))
	c.browser.Post("/api/learn/lessons/"+waiting.ID+"/play", nil).Refused(404, "NOT_FOUND")

	empty := store.Course{Slug: "empty", Title: "Empty", Status: store.Published}
	require.NoError(t, c.Store.CreateCourse(t.Context(), &empty))
	c.learner.Give(empty.ID)
	for _, path := range []string{"/learn", "/learn/" + empty.ID} {
		assert.Contains(t, string(c.browser.Page(path).OK().Body), "The lessons are on their way")
	}
}

func TestTheWatermarkHasTheNameAndCodeButNeverThePhone(t *testing.T) {
	c := newClass(t)
	c.learner.Update(func(u *store.User) { u.FirstName, u.LastName, u.Phone = "Dilnoza", "90 123-45-67", "+998901234567" })
	assert.Equal(t, "Dilnoza ••• · "+c.learner.Account().Code(), c.browser.Post(c.api("/play"), nil).OK().String("watermark"))
}

func TestLikesAndFavouritesCountOnceAndCanBeTakenBack(t *testing.T) {
	c := newClass(t)
	schooltest.Parallel(5, func(int) any { return c.browser.Put(c.api("/like"), nil).OK() })
	c.classmate().Put(c.api("/like"), nil).OK()
	c.browser.Put(c.api("/favourite"), nil).OK()
	lesson := c.browser.Get(c.api("")).OK()
	assert.Equal(t, []any{2, true, true}, []any{lesson.Int("likes"), lesson.Bool("liked"), lesson.Bool("favourite")})
	favourites := string(c.browser.Page("/learn/favourites").OK().Body)
	assert.Contains(t, favourites, c.course.Lessons[0].Title)
	assert.NotContains(t, favourites, c.course.Lessons[1].Title)

	c.browser.Delete(c.api("/like"), nil).OK()
	lesson = c.browser.Get(c.api("")).OK()
	assert.Equal(t, []any{1, false, true}, []any{lesson.Int("likes"), lesson.Bool("liked"), lesson.Bool("favourite")})
	revokeCourse(c)
	assert.NotContains(t, string(c.browser.Page("/learn/favourites").OK().Body), schooltest.LessonMarker)
}
