package tests

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/seed"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const lessonVideo = `document.querySelector("#player video")`

// panelBrowser returns Chromium, signed in to the panel as the learner.
func panelBrowser(t *testing.T, school *schooltest.School, learner *schooltest.Learner) *browsertest.Browser {
	t.Helper()
	b := browsertest.New(t)
	b.SetCookies(school.URL, learner.SignIn().Cookies()...)
	return b
}

// enrolledInChromium starts a school in which a learner has a course and is signed in.
func enrolledInChromium(t *testing.T) (*schooltest.School, *schooltest.Course, *schooltest.Learner, *browsertest.Browser) {
	t.Helper()
	school := schooltest.New(t)
	course, learner := school.Course(), school.Learner()
	learner.Give(course.ID)
	return school, course, learner, panelBrowser(t, school, learner)
}

// startLesson presses play on a course page, and waits for the picture to move.
func startLesson(b *browsertest.Browser) {
	b.WaitFor(lessonVideo + `.readyState >= 2`)
	b.Click(".player-play")
	b.WaitFor(lessonVideo + `.currentTime > 0.3`)
}

func TestALearnerFinishesALessonIsTakenToTheNextAndSeesTheDashboardMove(t *testing.T) {
	t.Parallel()
	school, course, learner, b := enrolledInChromium(t)

	b.Open(school.URL + "/learn")
	b.Click(".course-card")
	startLesson(b)
	b.WaitText(".player-watermark", learner.Account().Code())

	school.Pass(time.Minute)
	b.Eval(lessonVideo + `.currentTime = 23`)
	b.WaitText("#up-next", course.Lessons[1].Title)
	b.ClickText("Stay here")
	assert.Zero(t, b.Count(".lesson-line.completed"), "seeking to the end is not watching")

	school.Pass(time.Minute)
	b.Eval(fmt.Sprintf(`%[1]s.currentTime = 0; %[1]s.playbackRate = 4`, lessonVideo))
	b.Click(".player-play")
	b.WaitFor(lessonVideo + `.currentTime > 1 && !` + lessonVideo + `.ended`)
	b.WaitText("#outline", "1 of 2 done")
	b.WaitText("#lesson-title", course.Lessons[1].Title)
	b.WaitFor(lessonVideo + `.currentTime > 0.3`)
	assert.Contains(t, b.URL(), course.Lessons[1].ID)

	b.Open(school.URL + "/learn/dashboard")
	assert.Equal(t, "1", b.Text("#lessons-done"))
	b.WaitVisible("#minutes-chart .chart")
}

func TestBeingSignedOutInMidVideoStopsItAndSaysWhy(t *testing.T) {
	t.Parallel()
	school, course, learner, b := enrolledInChromium(t)
	b.Expect(401, "/api/")
	b.Expect(401, "/media/")

	b.Open(school.URL + "/learn/" + course.ID)
	startLesson(b)
	// With the whole lesson buffered, no segment is left to be refused.
	b.WaitFor(lessonVideo + `.buffered.end(0) > 23`)
	b.Eval(fmt.Sprintf(`window.reached = 0; %[1]s.currentTime = 0;
		%[1]s.addEventListener("timeupdate", ({ target }) => { reached = Math.max(reached, target.currentTime) })`, lessonVideo))
	elsewhere := learner.SignIn()

	b.WaitText("dialog[data-session-ended]", "another device")
	b.WaitFor(lessonVideo + `.paused && ` + lessonVideo + `.buffered.length === 0`)
	var reached float64
	b.Eval(`reached`, &reached)
	assert.Less(t, reached, 15.0)
	elsewhere.Play(course.Lessons[0].ID).Segment(0).OK()
}

func TestALapsedVideoAddressIsRenewedWithoutAWord(t *testing.T) {
	t.Parallel()
	school, course, _, b := enrolledInChromium(t)
	b.Expect(403, "/media/")

	b.Open(school.URL + "/learn/" + course.ID)
	startLesson(b)
	b.WaitFor(lessonVideo + `.buffered.end(0) > 23`)
	school.Pass(7 * time.Hour)
	// One of the two qualities has yet to be fetched.
	b.Eval(`performance.clearResourceTimings()`)
	for _, quality := range []string{"0", "1"} {
		chooseQuality(b, quality)
	}
	b.WaitFor(`performance.getEntriesByType("resource").some(({ name }) => name.endsWith("/play"))`)
	b.WaitFor(`!` + lessonVideo + `.paused && ` + lessonVideo + `.readyState >= 3 && document.querySelector(".player-notice").hidden`)
}

func chooseQuality(b *browsertest.Browser, index string) {
	b.Eval(`{ const menu = document.querySelector(".player-quality"); menu.value = "` + index + `"; menu.dispatchEvent(new Event("change")) }`)
}

const sampleNotes = "Bu darsda **oʻzgaruvchi** nima ekanini va unga qiymat berishni oʻrganamiz.\n\n## Esda tuting\n\n" +
	"- Nom harf bilan boshlanadi\n- `=` tenglik emas, qiymat berish\n\n```python\nyosh = 17\nprint(yosh + 1)\n```\n\n" +
	"> <img src=x onerror=alert(1)> ham oddiy matn."

func TestThePanelsPagesFitAPhoneAndKeepWhatPeopleWriteAsText(t *testing.T) {
	t.Parallel()
	school, ctx := schooltest.New(t), t.Context()
	course := &store.Course{Slug: "python", Title: "Python dasturlash asoslari", Days: 90, Status: store.Published}
	lessons, err := seed.Course(ctx, school.Store, school.Config.School, course,
		seed.Module{Title: "Birinchi qadamlar", Lessons: []string{"Kurs bilan tanishuv", "Oʻzgaruvchilar va maʼlumot turlari", "<b>Satrlar</b> bilan ishlash"}, Notes: sampleNotes},
		seed.Module{Title: "Shartlar va takrorlash", Lessons: []string{"if, elif va else", "for sikli"}})
	require.NoError(t, err)
	lesson := "/api/learn/lessons/" + lessons[1].ID
	_, err = school.Media.Attach(ctx, store.BySystem(), lessons[1].ID, "Uyga vazifa.pdf", strings.NewReader(strings.Repeat("x", 300_000)))
	require.NoError(t, err)

	classmate := school.Learner(tgsim.Profile{FirstName: "<i>Sardor</i>"})
	classmate.Give(course.ID)
	question := classmate.SignIn().Post(lesson+"/comments", schooltest.JSON{"text": "Nom raqam bilan boshlansa nima boʻladi?"}).OK().String("id")
	staff := &session.Actor{User: school.Learner().Account(), Session: &store.Session{Scope: store.ScopeStaff}}
	_, err = school.Learning.Reply(ctx, staff, question, "SyntaxError chiqadi. Oʻzingiz sinab koʻring!")
	require.NoError(t, err)

	learner := school.Learner(tgsim.Profile{FirstName: "Dilnoza", LastName: "Karimova", Language: "uz"})
	learner.Give(course.ID)
	learner.Give(school.Course().ID)
	phone := learner.SignIn()
	for i, seconds := range []int{24, 11} {
		phone.Play(lessons[i].ID)
		school.Pass(time.Hour)
		phone.Put("/api/learn/lessons/"+lessons[i].ID+"/progress", schooltest.JSON{"position": seconds}).OK()
	}
	b := browsertest.New(t)
	b.SetCookies(school.URL, phone.Cookies()...)
	look := func(name string) {
		t.Helper()
		b.FitsWidth()
		b.Accessible()
		b.Screenshots("panel-" + name)
		b.Viewport(390, 800)
	}

	b.Viewport(390, 800)
	b.Open(school.URL + "/learn")
	look("courses")
	b.Click(".resume")
	b.WaitFor(lessonVideo + `.currentTime === 11 && ` + lessonVideo + `.readyState >= 2`)
	b.WaitText("#outline", "<b>Satrlar</b>")
	var calls []string
	b.Eval(`performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname).filter((path) => path.startsWith("/api/learn/"))`, &calls)
	assert.Subset(t, []string{lesson, lesson + "/play"}, calls, "what opening a lesson takes from the minute's limit")
	b.Click(`#reactions [title="Saqlab qoʻyish"]`)
	look("lessons")

	b.Click(`[data-show="notes"]`)
	b.WaitText("#materials", "<img src=x onerror=alert(1)>")
	b.WaitText(".attachment", "293 KB")
	look("notes")

	b.Click(`[data-show="comments"]`)
	b.WaitText(".comment", "<i>Sardor</i>")
	b.ClickText("Javob berish")
	b.Fill(".comment textarea", "<script>alert(1)</script> Rahmat!")
	b.Click(".comment .composer button")
	b.WaitText(".replies", "<script>alert(1)</script> Rahmat!")
	b.WaitText(`[data-show="comments"]`, "3")
	look("comments")

	b.Open(school.URL + "/learn/favourites?lang=ru")
	b.WaitText("main", lessons[1].Title)
	look("favourites")
	b.Open(school.URL + "/learn/dashboard")
	b.WaitVisible("#lessons-chart .chart")
	look("dashboard")
}
