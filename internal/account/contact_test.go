package account_test

import (
	"context"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/mail/mailtest"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

func share(t *testing.T, person *schooltest.Person) tgsim.Message {
	t.Helper()
	_, err := person.ShareContact()
	require.NoError(t, err)
	return person.Last()
}

func countPhoneChanges(changes *atomic.Int32) schooltest.Option {
	return schooltest.Wire(func(a *app.App) {
		a.Accounts.PhoneChanged.On(func(context.Context, account.PhoneChange) error { changes.Add(1); return nil })
	})
}

func giveTo(t *testing.T, school *schooltest.School, contact string) {
	t.Helper()
	gift := access.Gift{Offer: access.CourseOffer(&school.Course().Course), Source: store.SourceImport, Origin: store.ByOperator()}
	_, err := school.Access.GiveToContact(t.Context(), contact, "", gift)
	require.NoError(t, err)
}

func TestOnlyOnesOwnContactProvesAPhone(t *testing.T) {
	school := newSchool(t)
	person, other := school.Person(tgsim.Profile{Phone: "79161234567"}), school.Person(tgsim.Profile{})
	app := person.OpenApp()

	for _, card := range []tgsim.Contact{other.Contact(), {Phone: "998901234567", FirstName: "Not on Telegram"}} {
		_, err := person.SendContact(card)
		require.NoError(t, err)
		assert.Contains(t, person.Last().Text, "not your own")
	}
	app.Post("/api/auth/contact", JSON{"response": other.ContactResponse()}).Refused(400, "INVALID_INPUT")
	app.Post("/api/auth/contact", JSON{"response": person.InitData()}).Refused(400, "INVALID_INPUT")
	require.Nil(t, app.Me().Value("user.phone"))

	app.Post("/api/auth/contact", JSON{"response": person.ContactResponse()}).OK()
	assert.Contains(t, share(t, person).Text, "confirmed", "Telegram delivers the contact both ways")
	assert.Equal(t, "+79161234567", app.Me().String("user.phone"))
	assert.True(t, app.Me().Bool("user.phoneVerified"))
}

func TestChangingAPhoneTakesStepUpAMatchingContactAndItsCode(t *testing.T) {
	var alerts atomic.Int32
	school := newSchool(t, countPhoneChanges(&alerts))
	learner := school.Learner()
	ask := func() *schooltest.Response {
		return learner.App.Post("/api/auth/send-phone-otp", JSON{"phone": "93 555 66 77"})
	}
	ask().Refused(403, "STEP_UP_REQUIRED")
	learner.StepUp(learner.App)
	learner.App.Patch(accountRoute, JSON{"phone": "93 555 66 77"}).Refused(400, "INVALID_INPUT")
	requestID := ask().OK().String("requestId")
	verify := func(code string) *schooltest.Response {
		return learner.App.Post("/api/auth/verify-phone-otp", JSON{"requestId": requestID, "code": code})
	}

	assert.Contains(t, share(t, learner.Person).Text, "not the one that you entered")
	verify(learner.Code()).Refused(404, "INVALID_CODE")

	moved := school.Person(tgsim.Profile{ID: learner.Profile().ID, Phone: "998935556677"})
	assert.Contains(t, share(t, moved).Text, "confirm your phone")
	require.Equal(t, learner.Phone, learner.Account().Phone)
	assert.Equal(t, "+998935556677", verify(moved.Code()).OK().String("user.phone"))

	assert.EqualValues(t, 1, alerts.Load())
	assert.Len(t, moved.Heard("The phone was changed"), 1)
	assert.Equal(t, 1, school.DB.Count(t, "field_changes WHERE field = 'phone' AND old_value = $1 AND actor = 'user' AND address = $2", learner.Phone, learner.App.Address))
}

func TestAContactAloneDoesNotReplaceAPhone(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	share(t, school.Person(tgsim.Profile{ID: learner.Profile().ID, Phone: "998935556677"}))
	assert.Equal(t, learner.Phone, learner.Account().Phone)
}

func TestAProvenPhoneIsTakenFromItsHolderButPurchasesStay(t *testing.T) {
	var alerts atomic.Int32
	school := newSchool(t, countPhoneChanges(&alerts))
	holder := school.Learner()
	holder.Give(school.Course().ID)
	claimant := school.Person(tgsim.Profile{Phone: holder.Profile().Phone})

	share(t, claimant)

	me := claimant.OpenApp().Me()
	assert.Equal(t, holder.Phone, me.String("user.phone"))
	assert.Equal(t, "free", me.String("user.tier"))
	assert.Equal(t, "pro", holder.App.Me().String("user.tier"))
	assert.Empty(t, holder.Account().Phone)
	assert.Len(t, holder.Heard("moved to another account"), 1)
	assert.EqualValues(t, 1, alerts.Load())
}

func TestAnOnlyLoginIsFirstOfferedForLinking(t *testing.T) {
	school := newSchool(t)
	web, person := school.SignUp(JSON{"phone": "901234567"}), school.Person(tgsim.Profile{Phone: "998901234567"})
	app := person.OpenApp()

	app.Post("/api/auth/contact", JSON{"response": person.ContactResponse()}).Refused(409, "CONTACT_IN_USE")
	require.Equal(t, "+998901234567", web.Me().String("user.phone"))

	link := func(password string) *schooltest.Response {
		return app.Post(linkRoute, JSON{"initData": person.InitData(), "login": "901234567", "password": password})
	}
	link("a wrong one").Refused(401, "INVALID_CREDENTIALS")
	assert.Equal(t, web.ID, link(schooltest.Password).OK().String("user.id"))
	share(t, person)
	assert.True(t, web.Me().Bool("user.phoneVerified"))
}

func TestTakingAPayingAccountsOnlyLoginTellsTheAdmins(t *testing.T) {
	school := newSchool(t)
	web, person := school.SignUp(JSON{"phone": "901234567"}), school.Person(tgsim.Profile{Phone: "998901234567"})
	_, _, err := school.Access.Give(t.Context(), web.ID, access.Gift{Offer: access.CourseOffer(&school.Course().Course), Source: store.SourceStaff})
	require.NoError(t, err)

	offer := share(t, person)
	require.Empty(t, school.Admin.Inbox())
	person.Push(offer, "It is not mine, take the number")

	assert.True(t, person.OpenApp().Me().Bool("user.phoneVerified"))
	assert.Nil(t, web.Me().Value("user.phone"))
	require.Len(t, school.Admin.Heard("lost its only login"), 1)
}

func TestAGrantByPhoneWaitsForProof(t *testing.T) {
	school := newSchool(t)
	typist := school.SignUp(JSON{"phone": "901234567", "email": "typist@example.uz"})
	giveTo(t, school, "+998901234567")
	require.Equal(t, "free", typist.Me().String("user.tier"))

	owner := school.Person(tgsim.Profile{Phone: "998901234567"})
	share(t, owner)

	assert.Equal(t, "pro", owner.OpenApp().Me().String("user.tier"))
	assert.Equal(t, "free", typist.Me().String("user.tier"))
	assert.Len(t, owner.Heard("You now have"), 1)
}

func withMail(t *testing.T) (*schooltest.School, func(to string) (token string)) {
	t.Helper()
	t.Parallel()
	smtp := mailtest.New(t)
	school := schooltest.New(t, schooltest.Set("SMTP_URL", smtp.URL), schooltest.Set("MAIL_FROM", "school@example.uz"))
	return school, func(to string) string {
		link, err := url.Parse(smtp.Wait(t, to).Link())
		require.NoError(t, err)
		require.Equal(t, "/api/auth/verify-email", link.Path)
		return link.Query().Get("token")
	}
}

func confirm(c *schooltest.Client, token string) *schooltest.Response {
	return c.Post("/api/auth/verify-email", JSON{"token": token})
}

func TestAnEmailIsProvenByAPostFromItsClaimant(t *testing.T) {
	school, tokenFor := withMail(t)
	claimant := school.Device()
	signUp := claimant.SignIn("/api/auth/register", JSON{"email": "aziza@example.uz", "password": schooltest.Password}).OK()
	assert.True(t, signUp.Bool("requiresEmailVerification"))
	giveTo(t, school, "aziza@example.uz")
	token := tokenFor("aziza@example.uz")

	claimant.Page("/api/auth/verify-email?token=" + token).OK()
	confirm(school.Device(), token).Refused(401, "SESSION_TOKEN_MISSING")
	confirm(school.Learner().App, token).Refused(403, "WRONG_ACCOUNT")
	require.False(t, claimant.Me().Bool("user.emailVerified"))

	done := confirm(claimant, token).OK()
	assert.True(t, done.Bool("user.emailVerified"))
	assert.Equal(t, "pro", done.String("user.tier"))
	confirm(claimant, token).Refused(404, "INVALID_CODE")
}

func TestAnEmailLinkLastsADay(t *testing.T) {
	school, tokenFor := withMail(t)
	school.Settings["ACCESS_TOKEN_TTL"] = "48h"
	school.Restart()
	inTime, late := school.SignUp(JSON{"email": "a@example.uz"}), school.SignUp(JSON{"email": "b@example.uz"})
	inTimeToken, lateToken := tokenFor("a@example.uz"), tokenFor("b@example.uz")

	school.Pass(24*time.Hour - time.Second)
	confirm(inTime.Client, inTimeToken).OK()
	school.Pass(time.Second)
	confirm(late.Client, lateToken).Refused(404, "INVALID_CODE")

	late.Post("/api/auth/verify-email/resend", nil).OK()
	confirm(late.Client, tokenFor("b@example.uz")).OK()
}

func TestAHeldEmailMovesOnlyWhenItsLinkIsConfirmed(t *testing.T) {
	school, tokenFor := withMail(t)
	squatter, owner := school.SignUp(JSON{"email": "aziza@example.uz", "phone": "901234567"}), school.Learner()
	tokenFor("aziza@example.uz")

	asked := owner.App.Patch(accountRoute, JSON{"email": "AZIZA@example.uz"}).OK()
	assert.Equal(t, "aziza@example.uz", asked.String("pendingEmail"))
	require.Equal(t, "aziza@example.uz", squatter.Me().String("user.email"))

	confirm(owner.App, tokenFor("aziza@example.uz")).OK()
	assert.Nil(t, squatter.Me().Value("user.email"))
	assert.True(t, owner.Account().EmailVerified)
}

func TestWithoutSMTPAnEmailIsOnlyALoginName(t *testing.T) {
	school := newSchool(t)
	first := school.Device().Post("/api/auth/register", JSON{"email": "a@example.uz", "password": schooltest.Password}).OK()
	assert.False(t, first.Bool("requiresEmailVerification"))
	school.Learner().App.Patch(accountRoute, JSON{"email": "a@example.uz"}).Refused(409, "ALREADY_REGISTERED")
}

func TestADeletedBuyerWhoSharesTheirPhoneCanStillHaveTheirAccountBack(t *testing.T) {
	school := newSchool(t)
	web, person := school.SignUp(JSON{"phone": "901234567"}), school.Person(tgsim.Profile{Phone: "998901234567"})
	_, _, err := school.Access.Give(t.Context(), web.ID, access.Gift{Offer: access.CourseOffer(&school.Course().Course), Source: store.SourceStaff})
	require.NoError(t, err)
	web.StepUp()
	web.Delete(accountRoute, nil).OK()

	assert.Contains(t, share(t, person).Text, "only login of another account")

	link := JSON{"initData": person.InitData(), "login": "901234567", "password": schooltest.Password, "restore": true}
	assert.Equal(t, "pro", school.Device().Post(linkRoute, link).OK().String("user.tier"))
}

func TestLearnOffersToProveAPhoneWhichReplacesATypedOne(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{Phone: "998901234567"})
	app := person.OpenApp()
	app.Patch(accountRoute, JSON{"phone": "901234568"}).OK()
	giveTo(t, school, "+998901234567")

	person.Say("/learn")
	_, err := person.Press("📱 Share my contact")
	require.NoError(t, err)
	school.Settle()

	assert.Equal(t, "pro", app.Me().String("user.tier"))
}
