package demopage_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/tgsim/demopage"
)

func TestAVisitorChatsWithTheBot(t *testing.T) {
	d := newDemo(t)
	b := d.open(d.url + demopage.Path)
	b.WaitVisible(id("start"))
	b.Screenshots("demo-first")

	b.Click(id("start"))
	b.WaitText(id("message")+" b", "Welcome")
	b.WaitText(id("message"), "<img src=x>")
	b.Click(id("commands"))
	b.Click(id("command") + "[data-command=phone]")
	b.WaitVisible(id("reply-button"))
	b.Screenshots("demo-chat")
	b.Accessible()

	b.Click(id("reply-button"))
	b.Click(id("dialog-accept"))
	b.WaitText(id("message"), "Phone confirmed")
	b.WaitGone(id("reply-button"))

	b.Click(id("inline-button") + "[data-text=English]")
	b.WaitText(id("toast"), "Saved")
	b.WaitText(id("message"), "You chose en")
	require.Zero(t, b.Count(id("inline-button")))

	b.Eval(`document.querySelector("[data-testid=reply]").click()`)
	b.Fill(id("input"), "an answer")
	b.Click(id("send"))
	b.WaitText(id("message"), "Relayed")
}

func TestAVisitorPaysInTheMiniApp(t *testing.T) {
	d := newDemo(t)
	b := d.open(d.url + demopage.Path)
	app := b.Frame(id("app-frame"))
	b.Click(id("menu-button"))
	app.WaitText("#log", "hello Aziza true false seen never")

	app.Click("#write")
	b.Click(id("dialog-accept"))
	app.WaitText("#log", "write true")
	require.True(t, d.learner.CanBeMessaged())
	app.Click("#contact")
	b.Click(id("dialog-accept"))
	app.WaitText("#log", "phone shared")
	b.Click(id("app-back"))
	app.WaitText("#log", "back")

	d.soldOut.Store(true)
	b.Click(id("main-button"))
	b.Click(id("dialog-accept"))
	b.WaitText(id("dialog-error"), "Sold out")
	b.Click(id("dialog-cancel"))
	app.WaitText("#log", "invoice failed")
	require.Empty(t, d.sim.Charges())

	d.soldOut.Store(false)
	b.Click(id("main-button"))
	b.WaitText(id("dialog-accept"), "★ 250")
	b.Screenshots("demo-pay")
	b.Accessible()
	b.Click(id("dialog-accept"))
	app.WaitText("#log", "invoice paid")
	b.WaitText(id("message"), "You paid ★ 250")
	require.Len(t, d.sim.Charges(), 1)

	b.Dark(true)
	app.WaitText("#log", "theme dark")
	b.Click(id("app-close"))
	b.Click(id("open-app"))
	app.WaitText("#log", "seen before")
	app.Click("#link")
	b.Popup().WaitURL("/login.html")
}

func TestAScenarioLeavesTheAdminAnUnreadAlertOnAPhoneScreen(t *testing.T) {
	d := newDemo(t)
	b := d.open(d.url + demopage.Path + "?start=promo")
	b.Viewport(390, 800)
	b.WaitText(id("message"), "/start promo")
	b.Click(id("tab-guide"))
	b.Click(id("scenario"))
	b.WaitText(id("narration"), "A friend signs in. the second friend got lost")
	b.WaitText("[data-role=Admin] "+id("unread"), "1")
	b.FitsWidth()
	b.Screenshot("demo-guide")

	b.Click("[data-role=Admin]")
	b.Click(id("tab-chat"))
	b.WaitText(id("message"), "an account is shared")
	b.Click(id("menu-button"))
	b.Frame(id("app-frame")).WaitText("#log", "hello Bobur")
	b.Click(id("app-close"))
	b.Click("[data-role=Learner]")
	b.WaitText(id("message"), "/start promo")
	b.WaitGone(id("unread"))
}

func TestTheWidgetRedirectsWithTheChosenPersonsSignedFields(t *testing.T) {
	d := newDemo(t)
	b := d.open(d.url + "/login.html")
	b.Click(id("telegram-login"))
	b.Click(fmt.Sprintf(`%s[data-id="%d"]`, id("login-person"), d.admin.ID()))
	b.WaitURL("hash=")

	landed, err := url.Parse(b.URL())
	require.NoError(t, err)
	want := d.admin.LoginWidget(tgsim.Field("auth_date", landed.Query().Get("auth_date")))
	want.Set("state", "abc")
	require.Equal(t, want, landed.Query())
}

func TestATestPlaysTelegramForAMiniAppInATabOfItsOwn(t *testing.T) {
	d := newDemo(t)
	initData := d.sim.NewUser(tgsim.Profile{FirstName: "A+b %20 ?&"}).InitData()
	b := d.open(demopage.LaunchURL(d.url+"/app.html", initData))
	b.WaitText("#log", "hello A+b %20 ?&")

	b.Open(d.url + "/app.html?again")
	var kept string
	b.Eval(`Telegram.WebApp.initData`, &kept)
	require.Equal(t, initData, kept, "later pages keep the launch's data")

	b.Click(id("main-button"))
	b.WaitFor(`TelegramSimulator.pending("openInvoice").url.startsWith("https://t.me/$")`)
	b.Eval(`TelegramSimulator.answer("openInvoice", {status: "pending"})`)
	b.WaitText("#log", "invoice pending")
}

func TestRequestsThatThePageRefuses(t *testing.T) {
	sim := tgsim.New(tgsim.Options{})
	defer sim.Close()
	user := sim.NewUser(tgsim.Profile{ID: 1})
	sim.NewUser(tgsim.Profile{ID: 2})
	page := demopage.New(demopage.Config{Sim: sim, People: []demopage.Person{{User: user}}})
	post := func(path, site, body string) int {
		request, response := httptest.NewRequest(http.MethodPost, "/demo/api/"+path, strings.NewReader(body)), httptest.NewRecorder()
		request.Header.Set("Sec-Fetch-Site", site)
		page.ServeHTTP(response, request)
		return response.Code
	}

	require.Equal(t, http.StatusForbidden, post("people/1/send", "cross-site", `{"text":"hi"}`))
	require.Equal(t, http.StatusBadRequest, post("people/2/send", "same-origin", `{"text":"hi"}`))
	require.Equal(t, http.StatusBadRequest, post("people/1/send", "same-origin", `{"text":" "}`))
	require.Zero(t, sim.Pending())
	require.Equal(t, http.StatusOK, post("people/1/send", "same-origin", `{"text":"hi"}`))
}
