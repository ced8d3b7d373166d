package tests

import (
	"net/url"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const telegramMainButton = `[data-testid="main-button"]`

// openMiniApp launches the Mini App in a tab, with the simulator's script served in place of Telegram's.
func openMiniApp(t *testing.T, school *schooltest.School, initData string) *browsertest.Browser {
	t.Helper()
	script, err := os.ReadFile("../internal/tgsim/demopage/assets/telegram-web-app.js")
	require.NoError(t, err)
	b := browsertest.New(t)
	b.Viewport(390, 800)
	b.Stub("https://telegram.org/js/", "text/javascript", script)
	b.Open(school.URL + "/app#" + url.Values{"tgWebAppData": {initData}, "tgWebAppVersion": {"9.1"}}.Encode())
	return b
}

// pressMain waits for Telegram's main button to read label, and presses it.
func pressMain(b *browsertest.Browser, label string) {
	b.WaitText(telegramMainButton+":enabled", label)
	b.Click(telegramMainButton)
}

func TestInTheDemoALearnerSubscribesCancelsUsesACodeAsksAndChecksIn(t *testing.T) {
	t.Parallel()
	address := serveDemo(t)
	b := browsertest.New(t)
	accept := func(kind string) {
		b.Click(`[data-kind="` + kind + `"] [data-testid="dialog-accept"]`)
		b.WaitGone(`[data-kind="` + kind + `"]`)
	}
	b.Open(address)
	b.Click(`[data-testid="start"]`)
	b.Click(`[data-testid="menu-button"]`)
	app := b.Frame(`[data-testid="app-frame"]`)
	app.Click("[data-skip]")
	app.WaitVisible(".course-card")
	b.Screenshot("demo-catalog")

	app.Click(".plan-card.pro .button")
	app.WaitText(".checkout", "avtomatik uzaytiriladi")
	pressMain(b, "350")
	app.WaitText(".field-error", "shartlarni qabul qiling")
	app.Click("#accept-terms")
	pressMain(b, "350")
	app.Click(`dialog .actions [type="button"]`)
	accept("pay")
	app.WaitText(".order-paid", "Oylik obuna")
	b.WaitText(telegramMainButton, "KO'RISHNI BOSHLASH")
	b.Screenshot("demo-paid")

	app.Click(`.order-paid a`)
	app.WaitText(".subscription", "Avtomatik uzaytiriladi")
	b.Screenshot("demo-mine")
	app.Click(".subscription .danger")
	app.Click(`dialog [type="submit"]`)
	app.WaitText(".subscription", "Oʻzi uzaytirilmaydi")

	app.Click(`#tabs [href="?screen=catalog"]`)
	app.Click(".course-card")
	app.WaitVisible(".course-offer .banner")
	b.Screenshot("demo-course")
	app.Click(".course-offer .soft")
	app.Fill("#promo", "salom ")
	app.Click(".checkout .soft")
	app.WaitText(".total", "400")
	app.Click("#accept-terms")
	b.Screenshot("demo-checkout")
	pressMain(b, "400")
	accept("pay")
	app.Click(`.order-paid a`)

	app.Click(`#tabs [href="?screen=assistant"]`)
	app.Fill("textarea", "Sertifikat <b>bormi</b>?")
	app.Click(".chat-form .button")
	app.WaitText(".chat-log", "xodimlarga yuborildi")
	app.WaitText(".bubble.learner", "<b>bormi</b>")
	b.Screenshot("demo-assistant")

	app.Click(`#tabs [href="?screen=checkin"]`)
	app.Click(`[value="great"]`)
	app.Fill(`[name="note"]`, "Birinchi dars")
	b.Screenshot("demo-checkin")
	app.Click("form .primary")
	app.WaitText(".streak", "Ketma-ket 1 kun")
	app.WaitText(".list", "Birinchi dars")
	require.Equal(t, 1, app.Count(".day.checked[aria-current]"))

	b.Click(`[data-testid="app-close"]`)
	b.Click(`[data-testid="person"][data-role="Admin"]`)
	b.WaitText("body", "Sertifikat <b>bormi</b>?")
}

func TestTheMiniAppsFirstScreenIsLightAndSurvivesAReload(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	for range 8 {
		school.Course()
	}
	school.Plan()
	school.Course(func(c *store.Course) { c.Title = "Oʻzbek tili" })
	b := openMiniApp(t, school, school.Learner().InitData())
	b.WaitVisible(".course-card")

	const ownBytes = `performance.getEntries().filter((e) => e.name.startsWith(location.origin) && !e.name.includes("/covers/"))
		.reduce((sum, e) => sum + (e.encodedBodySize ?? 0), 0)`
	var size int
	b.Eval(ownBytes, &size)
	t.Logf("the first screen is %d bytes", size)
	require.Greater(t, size, 10_000, "the measurement missed the page's files")
	require.Less(t, size, 50_000)
	require.NotRegexp(t, "soʻm|Payme|Click", b.Text("body"))

	b.Fill(`[type="search"]`, "o'zbek")
	b.WaitFor(`document.querySelectorAll(".course-card").length === 1`)
	b.Click(".course-card")
	b.WaitText(telegramMainButton, "250")
	b.Eval(`delete sessionStorage["darsxona.session"]`)
	b.Reload()
	b.WaitText(".course-offer", "Oʻzbek tili")
	b.Accessible()
	b.FitsWidth()
	b.Click(`[data-testid="app-back"]`)
	b.Click(`#tabs [href="?screen=account"]`)
	b.WaitText("#screen", "+998")
}

func TestTheWatchButtonHasAFreshLinkForEveryTap(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	learner.Give(course.ID)
	b := openMiniApp(t, school, learner.InitData(tgsim.StartParam("course_"+course.Slug)))
	b.WaitVisible(".course-offer")
	b.Eval(`window.open = (url) => window.opened.push(String(url)); window.opened = []`)

	pressMain(b, "START WATCHING")
	b.WaitFor(`window.opened.length === 1`)
	pressMain(b, "START WATCHING")
	b.WaitFor(`window.opened.length === 2`)
	var links []string
	b.Eval(`window.opened`, &links)
	require.Contains(t, links[0], "/handoff?token=")
	require.NotEqual(t, links[0], links[1])
	require.NotContains(t, b.Text("html"), schooltest.LessonMarker)
}

func TestADeletedAccountIsRestoredFromTheMiniApp(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	school.Course()
	learner.Update(func(u *store.User) { u.DeletedAt = new(school.Time.Now()) })

	b := openMiniApp(t, school, learner.InitData())
	b.Expect(403, "/api/auth/telegram")
	b.Click("[data-refused] .primary")
	b.WaitVisible(".course-card")
}

func TestOnTheWebAStrangerSignsInAndPaysByCard(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	course := school.Course(func(c *store.Course) { c.Price.Tiyin = 125_000_000 })
	school.Plan()
	learner := school.Learner()
	b := browsertest.New(t)
	b.Stub("https://telegram.org/js/", "text/javascript", nil)
	b.Stub("https://my.click.uz/", "text/html", []byte(`<link rel="icon" href="data:,"><p>Click</p>`))
	b.Expect(401, "/api/auth/")

	b.Open(school.URL + "/shop")
	b.WaitFor(`document.querySelector(".course-card .price")?.textContent === "1\u00a0250\u00a0000\u00a0soʻm"`)
	b.Accessible()
	b.Screenshots("shop-catalog")
	b.Click(".course-card")
	b.WaitVisible(".main-action")
	b.Screenshots("shop-course")
	b.Click(".main-action")
	b.WaitURL("/login")
	login, err := url.Parse(b.URL())
	require.NoError(t, err)

	b.SetCookies(school.URL, learner.SignIn().Cookies()...)
	b.Open(school.URL + login.Query().Get("next"))
	b.Click(`[value="click"]`)
	b.Click(".terms-link")
	b.WaitText("dialog", "12 h of video a day")
	b.Click("dialog .square")
	b.Click("#accept-terms")
	b.Accessible()
	b.Screenshots("shop-checkout")
	b.Click(".main-action")
	b.WaitFor(`location.host === "my.click.uz"`)
	link, err := url.Parse(b.URL())
	require.NoError(t, err)
	order, amount := link.Query().Get("transaction_param"), link.Query().Get("amount")

	b.Open(link.Query().Get("return_url"))
	b.WaitText("#screen", "Waiting for your payment")
	require.False(t, learner.Has(course.ID), "coming back proves nothing")
	prepared := school.Click(schooltest.ClickForm(1, order, amount, 0))
	school.Click(schooltest.ClickForm(1, order, amount, prepared.Int("merchant_prepare_id")))
	b.WaitText(".order-paid", "Payment received")

	for screen, mark := range map[string]string{"mine": ".list", "checkin": ".calendar", "assistant": ".chat-form"} {
		b.Click(`#tabs [href="?screen=` + screen + `"]`)
		b.WaitVisible(mark)
		b.Accessible()
		b.Screenshots("shop-" + screen)
	}
}
