package fraud_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

// offend signs in on a browser, and shares its cookies.
func (s scene) offend(browser *schooltest.Client) *schooltest.Playback {
	s.learner.Reverify(browser, s.learner.TrySignIn(browser)).OK()
	return s.learner.PlayOnTwoScreens(browser, s.course)
}

func (s scene) onlyAlert(kind string) tgsim.Message {
	s.T.Helper()
	alerts := s.Admin.Heard("Type: " + kind)
	require.Len(s.T, alerts, 1)
	return alerts[0]
}

func TestTheLadderIsAWarningADayAndForGood(t *testing.T) {
	s := newScene(t)
	browser := s.Browser()

	s.offend(browser).Segment(7).OK()
	assert.Len(t, s.learner.Heard("Warning."), 1)
	s.Pass(6*time.Hour - time.Minute - time.Second)
	s.offend(browser).Segment(7).OK()
	assert.Len(t, s.learner.StandingOffences(), 1, "it is still the first incident")
	assert.Contains(t, s.onlyAlert("Sharing suspected").Text, "Seen 2 times")

	s.Pass(time.Minute)
	s.offend(browser).Segment(7).Refused(403, "ACCOUNT_SUSPENDED")
	assert.Contains(t, s.onlyAlert("Automatic block").Text, "blocked until 02.03.2027 17:02")
	s.Pass(day)
	s.offend(browser).Segment(7).Refused(403, "ACCOUNT_BLOCKED")
	assert.Contains(t, s.Admin.Last().Text, "Type: Automatic block")
	assert.Contains(t, s.learner.Last().Text, "/appeal")

	s.Pass(365 * day)
	s.learner.TrySignIn(browser).Refused(403, "ACCOUNT_BLOCKED")
}

func TestAnOffenceLapsesAfter180Days(t *testing.T) {
	s := newScene(t)
	browser := s.Browser()
	s.offend(browser)
	s.Pass(180*day - time.Second)
	require.Len(t, s.learner.StandingOffences(), 1)
	s.Pass(time.Second)
	s.offend(browser).Segment(7).OK()
	assert.Len(t, s.learner.Heard("Warning."), 2)
}

func TestOffencesFollowThePersonToANewAccount(t *testing.T) {
	s := newScene(t)
	s.offend(s.Browser())
	first := s.learner
	s.learner = s.Learner()
	s.learner.Update(func(u *store.User) { u.PersonID = first.ID })
	s.learner.Give(s.course.Slug)

	s.Pass(6 * time.Hour)
	s.offend(s.Browser()).Segment(7).Refused(403, "ACCOUNT_SUSPENDED")
	assert.True(t, first.Account().IsBlocked(s.Time.Now()))
}

func TestDismissingWithdrawsTheOffenceAndItsBlock(t *testing.T) {
	s := newScene(t)
	browser := s.Browser()
	s.offend(browser)
	s.Pass(6 * time.Hour)
	s.offend(browser)

	s.Admin.Push(s.onlyAlert("Automatic block"), "Dismiss")
	assert.Len(t, s.learner.StandingOffences(), 1)
	s.learner.TrySignIn(browser).OK()
	assert.Len(t, s.Admin.Heard("Dismissed by Admin"), 2, "both alerts of that offence are closed")
}

func TestWhatACarriersGatewayCouldExplainEarnsOnlyAWarning(t *testing.T) {
	s := newScene(t)
	laptop, phone := s.Device(), s.Device()
	for range 3 {
		s.signIn(phone, tashkent).OK()
		s.signIn(laptop, nukus).OK()
		s.Pass(day)
	}
	assert.Len(t, s.learner.StandingOffences(), 1)
	assert.Contains(t, s.learner.Last().Text, "sign in on each of them once with Telegram")
}

func TestALaptopOnAVPNIsLeftToTheAdmins(t *testing.T) {
	s := newScene(t)
	laptop, phone := s.Device(), s.Device()
	for range 3 {
		s.signIn(phone, tashkent).OK()
		s.signIn(laptop, frankfurt, JSON{"timezone": "Asia/Tashkent"}).OK()
		s.Pass(day)
	}
	assert.Empty(t, s.learner.StandingOffences())
	assert.Contains(t, s.onlyAlert("Impossible travel").Text, "brings no automatic block")
	assert.Contains(t, s.notes(), store.SignalTravel)
}

func TestTheAlertHasTheAgreedFormAndWaitsOutAnOutage(t *testing.T) {
	s := newScene(t)
	s.Settle()
	outage := s.Telegram.Fail("sendMessage")
	s.knock(5)
	_, err := s.Telegram.WaitForCall(s.Context(), func(c tgsim.Call) bool { return c.Method == "sendMessage" && c.Status != 200 })
	require.NoError(t, err)
	s.Restart()
	require.Empty(t, s.Admin.Received())
	outage.Lift()

	assert.Equal(t, []string{
		"⚠️ FRAUD ALERT",
		"User: Aziza <b>Karimova",
		"Phone: " + s.learner.Phone,
		"Telegram: @aziza",
		"Type: Too many devices",
		"Details: attempted login from 5 different devices in 24 hours",
		"Time: 01.03.2027 11:00",
		"Action needed: The account was blocked automatically. Unblock it if the devices are one person’s; otherwise extend the block.",
	}, strings.Split(s.onlyAlert("Too many devices").Text, "\n")[:8])
}

func TestTheTravelAlertNamesThePlacesAndCreditsTheirSource(t *testing.T) {
	s := newScene(t)
	s.signIn(s.Device(), tashkent).OK()
	s.Pass(10 * time.Minute)
	s.signIn(s.Device(), moscow).OK()

	alert := s.onlyAlert("Impossible travel")
	for _, part := range []string{"km apart were used within 10 minutes", "Tashkent, UZ", "Moscow, RU", `href="https://db-ip.com"`} {
		assert.Contains(t, alert.HTML, part)
	}
}

func TestWrongPasswordsAlertTheAdminsAndRepeatsAreFolded(t *testing.T) {
	s := newScene(t)
	guess := func(times int) {
		for range times {
			s.Device().Post("/api/auth/login", JSON{"login": s.learner.Phone, "password": "a stranger's guess"})
		}
	}
	guess(5)
	require.Empty(t, s.Admin.Inbox())
	guess(1)
	assert.Contains(t, s.onlyAlert("Repeated failed passwords").Text, "6 wrong passwords in 10 minutes")

	s.Pass(time.Hour)
	guess(6)
	assert.Contains(t, s.onlyAlert("Repeated failed passwords").Text, "Seen 2 times")
	s.Pass(5 * time.Hour)
	guess(6)
	assert.Len(t, s.Admin.Heard("FRAUD ALERT"), 2)
	assert.Empty(t, s.learner.StandingOffences())
}

func TestAChangedPhoneAlertsTheAdmins(t *testing.T) {
	s := newScene(t)
	app := s.learner.App
	s.learner.Update(func(u *store.User) { u.Phone = "+998971112233" })
	stepUp := app.Post("/api/auth/step-up", nil).OK().String("requestId")
	app.Post("/api/auth/step-up/verify", JSON{"requestId": stepUp, "code": s.learner.Code()}).OK()
	request := app.Post("/api/auth/send-phone-otp", JSON{"phone": s.learner.Phone}).OK().String("requestId")
	s.Settle()
	_, err := s.learner.ShareContact()
	require.NoError(t, err)
	app.Post("/api/auth/verify-phone-otp", JSON{"requestId": request, "code": s.learner.Code()}).OK()

	alert := s.onlyAlert("Phone changed").Text
	assert.Contains(t, alert, "Phone: "+s.learner.Phone)
	assert.Contains(t, alert, "changed from +998971112233")
	assert.NotContains(t, s.Logged(), "971112233")
}

func TestEveryAdminSeesWhoActedAndOnlyOneActs(t *testing.T) {
	s := newScene(t, schooltest.Set("ADMIN_IDS", "900001,900002"))
	second := s.Person(tgsim.Profile{ID: 900002, FirstName: "Bobur"})
	s.knock(5)
	stale := s.onlyAlert("Too many devices")
	unblock, _ := stale.Buttons.Find("Unblock")

	second.Push(second.Last(), "Extend by 7 days")
	assert.Contains(t, s.onlyAlert("Too many devices").Text, "Block extended by Bobur")
	callback, err := s.Admin.TapData(stale, unblock.Data)
	require.NoError(t, err)
	answer, err := callback.Answer(s.Context())
	require.NoError(t, err)
	assert.Equal(t, "Bobur has already dealt with this.", answer.Text)
	assert.Equal(t, s.Time.Now().Add(8*day), s.learner.Account().BlockedUntil.UTC())
}

func TestEachButtonOfAnAlertDoesWhatItSays(t *testing.T) {
	s := newScene(t)
	for button, happened := range map[string]func(*store.User) bool{
		"Warn":           func(*store.User) bool { return len(s.learner.Heard("A warning from the school")) == 1 },
		"Block for 24 h": func(u *store.User) bool { return u.BlockedUntil.Equal(s.Time.Now().Add(day)) },
		"Ban":            func(u *store.User) bool { return u.Banned },
		"Trust":          func(u *store.User) bool { return u.Trusted },
		"Dismiss":        func(*store.User) bool { return len(s.learner.StandingOffences()) == 0 },
	} {
		s.learner = s.Learner()
		s.signIn(s.Device(), tashkent).OK()
		s.signIn(s.Device(), moscow).OK()
		s.Admin.Push(s.Admin.Last(), button)
		assert.True(t, happened(s.learner.Account()), button)
		assert.Contains(t, s.Admin.Last().Text, " by Admin, ", button)
	}
	assert.Contains(t, s.Admin.Say("/alerts").Text, "Open alerts: 0")
}

func TestErasureLeavesNoAddressOrWordInTheEvidence(t *testing.T) {
	s := newScene(t)
	browser := s.Browser()
	s.offend(browser)
	s.learner.Say("/appeal my brother Jasur did it")
	_, err := s.Accounts.Erase(t.Context(), s.learner.Account(), store.ByOperator())
	require.NoError(t, err)

	alerts, _, err := s.Store.Alerts(t.Context(), store.CaseFilter{})
	require.NoError(t, err)
	appeal, err := s.Store.Appeal(t.Context(), 1)
	require.NoError(t, err)
	starts, err := s.Store.LessonStarts(t.Context(), s.learner.ID, time.Time{})
	require.NoError(t, err)
	assert.Zero(t, alerts[0].Evidence)
	assert.Zero(t, s.learner.StandingOffences()[0].Evidence)
	assert.Empty(t, starts[0].Address+appeal.Text+appeal.Sender)
	assert.Zero(t, appeal.TelegramID)
}

func TestDismissingTooManyDevicesLiftsItsBlock(t *testing.T) {
	s := newScene(t)
	own := s.learner.SignIn()
	for range 4 {
		s.learner.TrySignIn(s.Device())
	}
	s.learner.TrySignIn(own).Refused(403, "ACCOUNT_SUSPENDED")

	s.Admin.Push(s.Admin.Last(), "Dismiss")

	s.learner.TrySignIn(own).OK()
}

func TestThePanelShowsAWarningToALearnerWhomTheBotCannotReach(t *testing.T) {
	s := newScene(t)
	browser := s.Browser()
	s.offend(browser)
	s.learner.TrySignIn(browser).OK()
	require.NotContains(t, string(browser.Page("/learn").OK().Body), "several people")

	s.learner.Block()
	s.Settle()

	assert.Contains(t, string(browser.Page("/learn").OK().Body), "several people")
}
