package account_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

type JSON = schooltest.JSON

const (
	linkRoute    = "/api/telegram-users/link"
	accountRoute = "/api/auth/account"
)

func newSchool(t *testing.T, options ...schooltest.Option) *schooltest.School {
	t.Helper()
	t.Parallel()
	return schooltest.New(t, options...)
}

func linkInApp(school *schooltest.School, person *schooltest.Person, code string) *schooltest.Response {
	return school.Device().Post(linkRoute, JSON{"code": code, "initData": person.InitData()})
}

func meter(t *testing.T, school *schooltest.School, userID string) store.Meter {
	t.Helper()
	user, err := school.Store.User(t.Context(), userID)
	require.NoError(t, err)
	return store.Meter{PersonID: user.PersonID, Name: "test", Period: "2027-03-01"}
}

func use(t *testing.T, school *schooltest.School, userID string, amount int64) int64 {
	t.Helper()
	used, err := school.Store.AddUsage(t.Context(), meter(t, school, userID), amount)
	require.NoError(t, err)
	return used
}

func TestALinkCodeWorksInTheBotInAnyCaseAndNamesTheAccount(t *testing.T) {
	school := newSchool(t)
	web, person := school.SignUp(JSON{"phone": "901234567", "firstName": "<Aziza>"}), school.Person(tgsim.Profile{})
	issued := web.Post("/api/telegram-users/verification-code", nil).OK()
	require.Regexp(t, `^[A-Z0-9]{6}$`, issued.String("code"))
	assert.Equal(t, 15, issued.Int("expiresInMinutes"))

	assert.Contains(t, person.Say("rahmat").Text, "did not understand", "a word is not a code")
	reply := person.Say(strings.ToLower(issued.String("code")))

	assert.Contains(t, reply.Text, "<Aziza> (•••4567)")
	assert.Equal(t, web.ID, person.OpenApp().Me().String("user.id"))
	assert.Contains(t, school.Person(tgsim.Profile{}).Say("/link "+issued.String("code")).Text, "Invalid or expired verification code")
	web.Post("/api/telegram-users/verification-code", nil).Refused(409, "DUPLICATE_TELEGRAM_LINK")
}

func TestALinkCodeLastsFifteenMinutesAndWorksOnce(t *testing.T) {
	school := newSchool(t)
	inTime, late := school.SignUp(JSON{"email": "a@example.uz"}).LinkCode(), school.SignUp(JSON{"email": "b@example.uz"}).LinkCode()

	school.Pass(15*time.Minute - time.Second)
	answers := schooltest.Parallel(5, func(int) *schooltest.Response { return linkInApp(school, school.Person(tgsim.Profile{}), inTime) })
	assert.Equal(t, map[string]int{"OK": 1, "INVALID_CODE": 4}, schooltest.Tally(answers))

	school.Pass(time.Second)
	expired, wrong := linkInApp(school, school.Person(tgsim.Profile{}), late), linkInApp(school, school.Person(tgsim.Profile{}), "AAAAAA")
	assert.JSONEq(t, string(wrong.Refused(404, "INVALID_CODE").Body), string(expired.Body))
}

func TestADeepLinkAsksFirst(t *testing.T) {
	school := newSchool(t)
	web, person := school.SignUp(JSON{"email": "aziza@example.uz"}), school.Person(tgsim.Profile{})
	code := web.LinkCode()

	question := person.Say("/start link_" + code)
	assert.Contains(t, question.Text, "a•••@example.uz")
	person.Push(question, "No")
	require.False(t, web.Me().Bool("user.telegramVerified"))

	person.Push(person.Say("/start link_"+code), "Yes, link it")
	assert.True(t, web.Me().Bool("user.telegramVerified"))
}

func TestFiveWrongLinkCodesBlockTheSenderForThirtyMinutes(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{})
	for range 4 {
		person.Say("/link AAAAA2")
	}
	school.Pass(15 * time.Minute)
	for range 4 {
		assert.Equal(t, "Invalid or expired verification code", person.Say("/link AAAAA2").Text)
	}
	linkInApp(school, person, "AAAAA2").Refused(404, "INVALID_CODE")

	school.Restart()
	school.Pass(7 * time.Minute)
	web := school.SignUp(JSON{"email": "a@example.uz"})
	assert.Equal(t, "Too many failed attempts. Please try again in 23 minute(s).", person.Say("/link "+web.LinkCode()).Text)

	school.Pass(23*time.Minute - time.Second)
	web.StepUp()
	code := web.LinkCode()
	linkInApp(school, person, code).Refused(403, "TOO_MANY_ATTEMPTS")
	school.Pass(time.Second)
	linkInApp(school, person, code).OK()
}

func TestOrdinaryChatIsNoWrongLinkCode(t *testing.T) {
	school := newSchool(t)
	web, person := school.SignUp(JSON{"email": "a@example.uz"}), school.Person(tgsim.Profile{})
	for _, chat := range []string{"RAHMAT", "YORDAM", "PLEASE", "HELP ME", "150 000", "482913"} {
		assert.Contains(t, person.Say(chat).Text, "did not understand", chat)
	}
	assert.Equal(t, "Invalid or expired verification code", person.Say("AAA0A2").Text, "a mistyped code is still one")

	person.Say(web.LinkCode())
	assert.True(t, web.Me().Bool("user.telegramVerified"))
}

func TestFiftyParallelLinkGuessesGetFiveTries(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{})
	answers := schooltest.Parallel(50, func(int) *schooltest.Response { return linkInApp(school, person, "AAAAA2") })
	assert.Equal(t, map[string]int{"INVALID_CODE": 5, "TOO_MANY_ATTEMPTS": 45}, schooltest.Tally(answers))
}

func TestTheTelegramIDComesFromTheSignatureAlone(t *testing.T) {
	school := newSchool(t)
	web := school.SignUp(JSON{"email": "a@example.uz"})
	web.Do("POST", linkRoute, JSON{"code": web.LinkCode(), "telegramId": 5}, "X-Telegram-Id", "5").Refused(401, "INVALID_CREDENTIALS")
}

func TestALinkRetiresAnEmptyMiniAppAccountAndCarriesItsUsage(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{})
	app := person.OpenApp()
	shellID := app.Me().String("user.id")
	use(t, school, shellID, 40)
	_, err := person.ShareContact()
	require.NoError(t, err)
	school.Settle()
	web := school.SignUp(JSON{"email": "a@example.uz"})
	use(t, school, web.ID, 2)

	linked := linkInApp(school, person, web.LinkCode()).OK()

	assert.Equal(t, web.ID, linked.String("user.id"))
	assert.True(t, linked.Bool("user.phoneVerified"), "the proven phone comes along")
	assert.EqualValues(t, 42, use(t, school, web.ID, 0))
	assert.Equal(t, meter(t, school, web.ID), meter(t, school, shellID), "offences and deletions are the person's")
	app.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
}

func TestAnAccountWithAPasswordOrAPurchaseIsNeverMerged(t *testing.T) {
	school := newSchool(t)
	withPassword, buyer := school.Learner(), school.Learner()
	buyer.Update(func(u *store.User) { u.PasswordHash = "" })
	free := access.Gift{Offer: access.CourseOffer(&school.Course().Course), Source: store.SourceFree}
	_, _, err := school.Access.Give(t.Context(), buyer.ID, free) // as a 100% code does
	require.NoError(t, err)
	code := school.SignUp(JSON{"email": "a@example.uz"}).LinkCode()

	linkInApp(school, withPassword.Person, code).Refused(409, "DUPLICATE_TELEGRAM_LINK")
	linkInApp(school, buyer.Person, code).Refused(409, "DUPLICATE_TELEGRAM_LINK")
	assert.Equal(t, buyer.ID, buyer.App.Me().String("user.id"))
	linkInApp(school, school.Person(tgsim.Profile{}), code).OK()
}

func TestQuotaFollowsATelegramIDThroughUnlinking(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	use(t, school, learner.ID, 99)
	browser := learner.SignIn()
	learner.StepUp(browser)

	browser.Delete(linkRoute, nil).OK()

	assert.Len(t, learner.Heard("Telegram was unlinked"), 1)
	learner.App.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	fresh := learner.OpenApp().Me().String("user.id")
	assert.NotEqual(t, learner.ID, fresh)
	assert.EqualValues(t, 99, use(t, school, fresh, 0))
}

func TestAnAccountCannotUnlinkItsOnlyWayIn(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{})
	app := person.OpenApp()
	person.StepUp(app)
	app.Delete(linkRoute, nil).Refused(409, "LAST_WAY_IN")

	web := school.SignUp(JSON{"email": "a@example.uz"})
	web.StepUp()
	web.Patch(accountRoute, JSON{"email": ""}).Refused(409, "LAST_WAY_IN")

	web.Patch(accountRoute, JSON{"phone": "901234567"}).OK()
	both := schooltest.Parallel(2, func(i int) *schooltest.Response {
		return web.Patch(accountRoute, JSON{[]string{"phone", "email"}[i]: ""})
	})
	assert.Equal(t, map[string]int{"OK": 1, "LAST_WAY_IN": 1}, schooltest.Tally(both))
}

func TestARelinkGivesAnAccountBackAndShutsEveryoneElseOut(t *testing.T) {
	school := newSchool(t)
	lost, found := school.Learner(), school.Person(tgsim.Profile{})
	found.OpenApp()
	thief := lost.SignIn()

	_, err := school.Accounts.Relink(t.Context(), lost.ID, found.ID(), store.ByAdmin(1, "").Because("receipt"))
	require.NoError(t, err)

	thief.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	lost.TrySignIn(thief).Refused(401, "INVALID_CREDENTIALS")
	assert.NotEqual(t, meter(t, school, lost.ID), meter(t, school, lost.OpenApp().Me().String("user.id")), "whoever has the old Telegram is someone else")
	assert.Equal(t, lost.ID, found.OpenApp().Me().String("user.id"))
	assert.Equal(t, 1, school.DB.Count(t, "audit_entries WHERE action = 'telegram.relinked' AND actor = 'admin:1' AND reason = 'receipt'"))
}
