package tests

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/trace"
	"github.com/darsxona/darsxona/store"
)

// officeBrowser returns Chromium, signed in to the back office.
func officeBrowser(t *testing.T, school *schooltest.School) *browsertest.Browser {
	t.Helper()
	b := browsertest.New(t)
	b.SetCookies(school.URL, school.Staff().Cookies()...)
	return b
}

// confirmDialog submits the topmost dialog.
func confirmDialog(b *browsertest.Browser) { b.Click("dialog:last-of-type button[type=submit]") }

func savedFile(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

func TestAnAdminMakesACourseAndALearnerWatchesIt(t *testing.T) {
	t.Parallel()
	need.FFmpeg(t)
	video := filepath.Join(t.TempDir(), "Birinchi_dars.mp4")
	made, err := exec.CommandContext(t.Context(), "ffmpeg", "-f", "lavfi", "-i", "testsrc2=s=320x180:r=10:d=6", "-preset", "ultrafast", video).CombinedOutput()
	require.NoError(t, err, string(made))
	school := schooltest.New(t)
	learner, b := school.Learner(tgsim.Profile{FirstName: "Oʻlmas"}), browsertest.New(t)

	b.Open(school.StaffLink().String())
	b.ClickText("Send me the code")
	b.WaitVisible("#code")
	b.Fill("#code", school.Admin.Code())
	b.Click("#verify button")
	b.WaitText("h1", "Dashboard")

	b.Open(school.URL + "/admin/courses/new")
	b.Fill("[name=title]", "Algebra")
	b.Fill("[name=som]", "150 000")
	b.ClickText("Create the course")
	b.ClickText("Add a module")
	b.Fill("dialog [name=title]", "Kirish")
	confirmDialog(b)
	b.WaitText("#outline", "Kirish")
	b.Upload("#outline input[type=file]", video)
	b.WaitText("#outline", "Birinchi dars")
	b.WaitText("#outline", "0:06")
	b.ClickText("Publish")
	confirmDialog(b)
	b.WaitText("#heading", "On sale")

	b.Open(school.URL + "/admin/learners?q=o'lmas")
	b.Click("tbody a")
	b.ClickText("Grant access")
	confirmDialog(b)
	b.WaitText("#access", "Algebra")

	panel := panelBrowser(t, school, learner)
	panel.Open(school.URL + "/learn")
	panel.Click(".course-card")
	panel.WaitFor(lessonVideo + `.readyState >= 2`)
	school.Pass(time.Minute)
	startLesson(panel)
	panel.WaitText("#outline", "1 of 1 done")
	panel.Fill("#comments textarea", "Rahmat!")
	panel.Click("#comments form button")
	panel.WaitText("#comments", "Rahmat!")
	panel.Open(school.URL + "/learn/dashboard")
	assert.Equal(t, "1", panel.Text("#lessons-done"))

	b.Open(school.URL + "/admin/comments")
	b.WaitText("#comments", "Rahmat!")
	b.Open(school.URL + "/admin")
	b.WaitVisible("[data-chart=chart-completed] .chart-mark")
}

// cutSecondChunk breaks an upload's connection once, as a tunnel would.
const cutSecondChunk = `{
	window.offsets = [];
	const { send, setRequestHeader } = XMLHttpRequest.prototype;
	XMLHttpRequest.prototype.setRequestHeader = function (name, value) {
		if (name === "Upload-Offset") this.cut = offsets.push(Number(value)) === 2;
		setRequestHeader.call(this, name, value);
	};
	XMLHttpRequest.prototype.send = function (body) {
		if (this.cut) setTimeout(() => this.onerror(new ProgressEvent("error")));
		else send.call(this, body);
	};
}`

func TestAnUploadInABrowserResumesByItself(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	lesson, b := school.Course().Lessons[0], officeBrowser(t, school)
	b.Inject(cutSecondChunk)
	b.Open(school.URL + "/admin/lessons/" + lesson.ID)
	b.Fill("[name=notes]", "Not saved yet")
	b.Upload("[data-upload=attachment]", savedFile(t, "mashq.pdf", make([]byte, 9<<20)))
	b.WaitText("#attachments", "mashq.pdf")

	var offsets []int
	b.Eval(`offsets`, &offsets)
	assert.Equal(t, []int{0, 8 << 20, 8 << 20}, offsets)
	b.WaitFor(`document.querySelector("[name=notes]").value === "Not saved yet"`)

	need.FFmpeg(t)
	b.Upload("[data-upload=video]", savedFile(t, "notes.mp4", []byte("not a video")))
	b.WaitText("#video .danger", "notes.mp4")
}

func TestAnAdminImportsAListAndRefundsAnOrderWithACode(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	course, learner, b := school.Course(), school.Learner(), officeBrowser(t, school)

	b.Open(school.URL + "/admin/import")
	b.Upload("[data-upload]", savedFile(t, "list.csv", []byte("Telefon\n901234567\n12\n")))
	b.WaitText("main", "The phone is too short")
	b.Click("form button")
	b.WaitText("#imports", "waiting: 1")

	b.Expect(403, "/decision")
	b.Open(school.URL + "/admin/orders/" + learner.Buy(course.ID).Payload)
	b.Click("[data-decision=refund]")
	confirmDialog(b)
	b.WaitVisible("[data-proof] input[name=code]")
	b.Fill("[data-proof] input[name=code]", school.Admin.Code())
	b.Eval(`document.querySelector("[data-proof] input[name=code]")?.form.requestSubmit()`)
	b.WaitText("#order header", "Refunded")
	assert.False(t, learner.Has(course.ID))
}

// planted would be an element of the page if anything wrote it unescaped.
const planted = `<u id="planted">'"&`

// busySchool fills a school with something for every page, and returns the pages by name.
func busySchool(t *testing.T, school *schooltest.School) map[string]string {
	t.Helper()
	staff := school.Staff()
	course := school.Course(func(c *store.Course) { c.Title, c.Description = "Ingliz tili "+planted, "</textarea>"+planted })
	school.Course(func(c *store.Course) {
		c.Title, c.Status = "Matematika: abituriyentlar uchun toʻliq kurs", store.Draft
	})
	plan := school.Plan(func(p *store.Plan) { p.Title = "Oylik " + planted })
	lesson := course.Lessons[0]
	staff.Put("/api/admin/lessons/"+lesson.ID, schooltest.JSON{"title": "Tanishuv " + planted, "notes": "</textarea>" + planted}).OK()
	staff.Post("/api/admin/modules/"+lesson.ModuleID+"/lessons", schooltest.JSON{"title": "Yakuniy dars"}).OK()
	staff.Post("/api/admin/lessons/"+lesson.ID+"/attachments", staff.Upload("attachment", planted+".pdf", []byte("x"))).OK()
	school.Promo(store.Promo{Code: "BAHOR", Percent: 20, MaxUses: 50})

	learner := school.Learner(tgsim.Profile{FirstName: "Dilnoza", LastName: planted, Username: "dilnoza"})
	order := learner.Buy(course.ID).Payload
	learner.Buy(plan.ID)
	panel := learner.SignIn()
	panel.Play(lesson.ID)
	panel.Post("/api/learn/lessons/"+lesson.ID+"/comments", schooltest.JSON{"text": "Uchinchi misolni tushunmadim. " + planted}).OK()
	for range 4 {
		school.Pass(7 * time.Minute)
		learner.TrySignIn(school.Device())
	}
	learner.Say("/appeal Hammasi oʻzimning qurilmalarim. " + planted)

	list := fmt.Appendf(nil, "Telefon\tIsm\n901112233\tAli %s\n935550011\tVali\n%s\tSami\n", planted, planted)
	imported := staff.Upload("learners", planted+".csv", list)["uploadId"].(string)
	staff.Post("/api/admin/imports/"+imported, schooltest.JSON{"offer": course.ID}).OK()
	school.Settle()
	preview := staff.Post("/api/admin/imports/preview", staff.Upload("learners", planted+".csv", list)).OK().String("next")

	pages := map[string]string{
		"dashboard": "/admin", "course": "/admin/courses/" + course.ID, "course-new": "/admin/courses/new", "lesson": "/admin/lessons/" + lesson.ID,
		"plan": "/admin/plans/" + plan.ID, "learner": "/admin/learners/" + learner.ID, "order": "/admin/orders/" + order, "preview": preview,
		"alert": "/admin/fraud/1", "risks": "/admin/fraud/risks", "trace": "/admin/traces/" + tracedTo(t, school, lesson.ID, learner.ID),
	}
	for _, list := range []string{"courses", "plans", "promos", "texts", "learners", "waiting", "import", "orders", "fraud", "appeals", "comments", "traces", "audit"} {
		pages[list] = "/admin/" + list
	}
	return pages
}

// tracedTo stores a finished trace, for its page to show.
func tracedTo(t *testing.T, school *schooltest.School, lessonID, userID string) string {
	t.Helper()
	report := &trace.Report{
		Verdict: trace.Match, Viewer: userID, FalseMatch: 3e-12, Candidates: 420, ClipSeconds: 125, UsedSeconds: 120, OffsetSeconds: 64, PictureShare: 0.81,
		Top: []trace.Score{{Viewer: userID, Agreement: 0.98}, {Agreement: 0.69}, {Agreement: 0.66}},
	}
	for i := range 60 {
		report.Evidence = append(report.Evidence, trace.Evidence{Second: float64(64 + 2*i), Strength: math.Sin(float64(i * i)), Agrees: i != 17})
	}
	found := &store.Trace{ID: store.NewID(), LessonID: lessonID, FileName: "leak " + planted + ".mp4", Work: store.Work{State: store.WorkDone}, Report: report}
	require.NoError(t, school.Store.SaveTrace(t.Context(), found))
	return found.ID
}

func TestEveryPageOfTheBackOfficeIsAccessibleTranslatedAndKeepsMarkupAsText(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	pages, b := busySchool(t, school), officeBrowser(t, school)
	untranslated := regexp.MustCompile(`\b(admin|audit|alert|appeal|fraud|payment|reset|shop)\.[a-z_]+\.?\w*|{{|<no value>`)

	for name, path := range pages {
		for lang, width := range map[string]int{"uz": 1280, "ru": 390} {
			b.Viewport(width, 800)
			b.Dark(lang == "ru")
			b.Open(school.URL + path + "?lang=" + lang)
			b.WaitVisible("main h1")
			assert.Zero(t, b.Count("#planted"), name)
			assert.Empty(t, untranslated.FindAllString(b.Text("main"), -1), name)
			b.FitsWidth()
			b.Accessible()
			b.Screenshot("office-" + name + "-" + lang)
		}
	}
	b.Open(school.URL + pages["learner"] + "?lang=en")
	b.WaitText("#learner header", "sign-ins from too many devices")
	b.Open(school.URL + pages["trace"])
	b.WaitText("#report", "Dilnoza "+planted)
	b.WaitText("#report", "10¹¹")
	assert.Equal(t, 59, b.Count(".marks .agrees"))
}
