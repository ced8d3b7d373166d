package auth_test

import (
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const telegramRoute = "/api/auth/telegram"

func TestTheMiniAppAndTheWidgetReachOneAccount(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{FirstName: "Oʻtkir <b>+%&", Username: "otkir", Language: "ru"})

	first := school.Device().SignIn(telegramRoute, JSON{"initData": person.InitData()}).OK()
	assert.True(t, first.Bool("isNewUser"))
	assert.Equal(t, "shop", first.String("scope"))
	assert.Equal(t, "tg_"+strconv.FormatInt(person.ID(), 10), first.String("user.username"))
	assert.Equal(t, "Oʻtkir <b>+%&", first.String("user.firstName"))
	assert.Equal(t, "telegram", first.String("user.authProvider"))
	assert.Equal(t, "ru", first.String("user.language"))
	assert.True(t, first.Bool("user.telegramVerified"))
	assert.Nil(t, first.Value("user.email"))
	assert.Equal(t, 1, school.DB.Count(t, "audit_entries WHERE action = 'account.created'"))
	assert.Zero(t, school.DB.Count(t, "devices")+school.DB.Count(t, "sign_ins"), "the shop takes no slot and is no evidence")

	second := school.Browser().SignIn("/auth/telegram", person.Widget()).OK()
	assert.False(t, second.Bool("isNewUser"))
	assert.Equal(t, "panel", second.String("scope"))
	assert.Equal(t, first.String("user.id"), second.String("user.id"))
}

func TestTwentyFirstSignInsAtOnceMakeOneAccount(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{})

	answers := schooltest.Parallel(20, func(int) *schooltest.Response {
		return school.Device().Post(telegramRoute, JSON{"initData": person.InitData()})
	})

	assert.Equal(t, map[string]int{"OK": 20}, schooltest.Tally(answers))
	assert.Len(t, slices.DeleteFunc(answers, func(r *schooltest.Response) bool { return !r.Bool("isNewUser") }), 1)
	assert.Equal(t, 1, school.DB.Count(t, "users"))
}

func TestARenameInTelegramNeverOverwritesATypedName(t *testing.T) {
	school := newSchool(t)
	id := school.Person(tgsim.Profile{FirstName: "Ali"}).ID()
	rename := func(name, username string) *schooltest.Client {
		return school.Person(tgsim.Profile{ID: id, FirstName: name, Username: username}).OpenApp()
	}
	rename("Ali", "")
	app := rename("Alisher", "first")
	assert.Equal(t, "Alisher", app.Me().String("user.firstName"))

	app.Patch("/api/auth/account", JSON{"firstName": "Alisher Navoiy"}).OK()
	me := rename("🔥", "second").Me()
	assert.Equal(t, "Alisher Navoiy", me.String("user.firstName"))
	assert.Equal(t, "second", me.String("user.telegramUsername"))
}

func TestAPayloadIsGoodOnlyWithinItsTime(t *testing.T) {
	school := newSchool(t)
	person, start := school.Person(tgsim.Profile{}), school.Time.Now()
	initData := func(age time.Duration) *schooltest.Response {
		return school.Device().Post(telegramRoute, JSON{"initData": person.InitData(tgsim.AuthDate(start.Add(-age)))})
	}
	initData(24 * time.Hour).OK()
	initData(24*time.Hour+time.Second).Refused(401, "AUTH_DATA_EXPIRED")
	initData(-time.Hour).Refused(401, "AUTH_DATA_EXPIRED")

	inTime, late := person.Widget(), person.Widget()
	school.Pass(10 * time.Minute)
	school.Device().Post(telegramRoute, inTime).OK()
	school.Pass(time.Second)
	school.Device().Post(telegramRoute, late).Refused(401, "AUTH_DATA_EXPIRED")

	forged := strings.Replace(person.InitData(), "Learner", "Teacher", 1)
	school.Device().Post(telegramRoute, JSON{"initData": forged}).Refused(401, "INVALID_CREDENTIALS")
}

func TestAPayloadBelongsToTheDeviceThatFirstPresentedIt(t *testing.T) {
	school := newSchool(t)
	owner, initData := school.Device(), school.Person(tgsim.Profile{}).InitData()
	owner.Post(telegramRoute, JSON{"initData": initData}).OK()
	school.Restart()
	owner.Post(telegramRoute, JSON{"initData": initData}).OK()

	fields := strings.Split(initData, "&")
	slices.Reverse(fields)
	reencoded := strings.Replace(initData, "auth_date", url.QueryEscape("auth")+"%5Fdate", 1)
	anonymous := school.Device()
	anonymous.DeviceID = ""
	for _, disguise := range []string{initData, strings.Join(fields, "&"), reencoded} {
		school.Device().Post(telegramRoute, JSON{"initData": disguise}).Refused(401, "AUTH_DATA_REPLAYED")
		anonymous.Post(telegramRoute, JSON{"initData": disguise}).Refused(401, "AUTH_DATA_REPLAYED")
	}
}

func TestOfDevicesRacingWithOnePayloadOneWins(t *testing.T) {
	school := newSchool(t)
	widget := school.Person(tgsim.Profile{}).Widget()
	answers := schooltest.Parallel(8, func(int) *schooltest.Response { return school.Device().Post(telegramRoute, widget) })
	assert.Equal(t, map[string]int{"OK": 1, "AUTH_DATA_REPLAYED": 7}, schooltest.Tally(answers))
}

func TestSignedPayloadsCountAgainstTheirTelegramIDAndNeverTheAddress(t *testing.T) {
	school := newSchool(t, schooltest.Set("SIGN_IN_RATE_PER_ADDRESS", ""), schooltest.Set("SIGN_IN_RATE_PER_TELEGRAM_ID", ""))
	carrier, person := school.Device(), school.Person(tgsim.Profile{})
	for range 10 {
		carrier.Post(telegramRoute, JSON{"initData": "hash=00"}).Refused(401, "INVALID_CREDENTIALS")
	}
	limited := carrier.Post(telegramRoute, JSON{"initData": "hash=00"}).Refused(429, "RATE_LIMITED")
	assert.Equal(t, "60", limited.Header.Get("Retry-After"))

	for range 5 {
		carrier.Post(telegramRoute, JSON{"initData": person.InitData()}).OK()
	}
	carrier.Post(telegramRoute, JSON{"initData": person.InitData()}).Refused(429, "RATE_LIMITED")
	carrier.Post(telegramRoute, JSON{"initData": school.Person(tgsim.Profile{}).InitData()}).OK()

	school.Pass(time.Minute)
	carrier.Post(telegramRoute, JSON{"initData": person.InitData()}).OK()
}

func TestABlockFollowsATelegramIDThroughUnlinking(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.StepUp(learner.App)
	learner.App.Delete("/api/telegram-users/link", nil).OK()
	learner.Update(func(u *store.User) { u.Banned = true })

	school.Device().Post(telegramRoute, JSON{"initData": learner.InitData()}).Refused(403, "ACCOUNT_BLOCKED")
	fresh := school.SignUp(JSON{"email": "fresh@example.uz"})
	assert.Contains(t, learner.Say("/link "+fresh.LinkCode()).Text, "blocked")
	require.False(t, fresh.Me().Bool("user.telegramVerified"))
}

func TestASuspendedAccountIsToldUntilWhen(t *testing.T) {
	school := newSchool(t)
	learner, until := school.Learner(), school.Time.Now().Add(24*time.Hour)
	learner.Update(func(u *store.User) { u.BlockedUntil, u.BlockReason = &until, "a test" })

	refusal := school.Device().Post(telegramRoute, JSON{"initData": learner.InitData()}).Refused(403, "ACCOUNT_SUSPENDED")
	assert.Equal(t, until.Format(time.RFC3339), refusal.String("until"))
	assert.Contains(t, refusal.String("message"), "a test")

	school.Pass(24 * time.Hour)
	learner.OpenApp()
}

func TestRegisteringWithInitDataCompletesTheTelegramAccount(t *testing.T) {
	school := newSchool(t)
	early, late := school.Person(tgsim.Profile{}), school.Person(tgsim.Profile{})
	earlyApp, lateApp := early.OpenApp(), late.OpenApp()
	complete := func(p *schooltest.Person, app *schooltest.Client, phone string) *schooltest.Response {
		return app.Post("/api/auth/register/enhanced", JSON{"initData": p.InitData(), "phone": phone, "password": schooltest.Password})
	}

	school.Pass(15*time.Minute - time.Second)
	done := complete(early, earlyApp, "90 111 22 33").OK()
	assert.Equal(t, "shop", done.String("scope"))
	assert.False(t, done.Bool("user.phoneVerified"))
	byPassword := school.Device().Post("/api/auth/login", JSON{"login": "901112233", "password": schooltest.Password}).OK()
	assert.Equal(t, earlyApp.Me().String("user.id"), byPassword.String("user.id"))
	complete(early, earlyApp, "90 111 22 44").Refused(409, "ALREADY_REGISTERED")

	school.Pass(time.Second)
	complete(late, lateApp, "90 111 22 55").Refused(403, "STEP_UP_REQUIRED")
	late.StepUp(lateApp)
	complete(late, lateApp, "90 111 22 55").OK()
}
