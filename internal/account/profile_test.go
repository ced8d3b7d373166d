package account_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

func TestEveryHighRiskActionNeedsAConfirmationFromTheLastFiveMinutes(t *testing.T) {
	for name, action := range map[string]struct {
		method, path string
		body         JSON
		told         string
	}{
		"password": {"PATCH", accountRoute, JSON{"password": newPassword}, "The password was changed"},
		"e-mail":   {"PATCH", accountRoute, JSON{"email": "new@example.uz"}, "The e-mail was changed"},
		"phone":    {"POST", "/api/auth/send-phone-otp", JSON{"phone": "935556677"}, "share your contact"},
		"unlink":   {"DELETE", linkRoute, nil, "Telegram was unlinked"},
		"export":   {"GET", accountRoute + "/export", nil, "Your data was exported"},
		"delete":   {"DELETE", accountRoute, nil, "has been deleted"},
	} {
		t.Run(name, func(t *testing.T) {
			school := newSchool(t)
			learner := school.Learner()
			learner.Update(func(u *store.User) { u.Email = "old@example.uz" })
			browser := school.Browser()
			browser.SignIn("/api/auth/telegram", learner.Widget()).OK()
			do := func(c *schooltest.Client) *schooltest.Response {
				if action.body == nil {
					return c.Do(action.method, action.path, nil)
				}
				return c.Do(action.method, action.path, action.body)
			}
			do(browser).Refused(403, "STEP_UP_REQUIRED")

			learner.StepUp(browser)
			do(learner.App).Refused(403, "STEP_UP_REQUIRED")
			school.Pass(5 * time.Minute)
			do(browser).Refused(403, "STEP_UP_REQUIRED")

			learner.StepUp(browser)
			school.Pass(5*time.Minute - time.Second)
			do(browser).OK()
			assert.Len(t, learner.Heard(action.told), 1)
		})
	}
}

func TestThePasswordStepsUpOnlyWithoutTelegram(t *testing.T) {
	school := newSchool(t)
	learner, web := school.Learner(), school.SignUp(JSON{"email": "a@example.uz"})
	withPassword := func(c *schooltest.Client, password string) *schooltest.Response {
		requestID := c.Post("/api/auth/step-up", nil).OK().String("requestId")
		return c.Post("/api/auth/step-up/verify", JSON{"requestId": requestID, "password": password})
	}

	withPassword(learner.App, schooltest.Password).Refused(400, "INVALID_INPUT")
	withPassword(web.Client, schooltest.Password).OK()
	for range 5 {
		withPassword(web.Client, "a wrong one").Refused(401, "INVALID_CREDENTIALS")
	}
	web.Post("/api/auth/step-up", nil).Refused(403, "TOO_MANY_ATTEMPTS")
}

func TestFirstDetailsNeedNoStepUpForFifteenMinutes(t *testing.T) {
	school := newSchool(t)
	early, late := school.Person(tgsim.Profile{}).OpenApp(), school.Person(tgsim.Profile{}).OpenApp()
	web := school.SignUp(JSON{"email": "web@example.uz"})

	school.Pass(15*time.Minute - time.Second)
	web.LinkCode()
	early.Patch(accountRoute, JSON{"email": "a@example.uz", "password": schooltest.Password}).OK()
	early.Patch(accountRoute, JSON{"password": newPassword}).Refused(403, "STEP_UP_REQUIRED")

	school.Pass(time.Second)
	web.Post("/api/telegram-users/verification-code", nil).Refused(403, "STEP_UP_REQUIRED")
	late.Patch(accountRoute, JSON{"password": schooltest.Password}).Refused(403, "STEP_UP_REQUIRED")
	late.Patch(accountRoute, JSON{"firstName": "Harmless", "language": "ru"}).OK()
}

func TestANewPasswordEndsTheOtherSessions(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	thief := learner.SignIn()
	learner.StepUp(learner.App)

	learner.App.Patch(accountRoute, JSON{"password": newPassword}).OK()

	learner.App.Me()
	assert.Equal(t, "account_secured", thief.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED").String("reason"))
}

func TestAnEditIsAllOrNothingAndLeavesItsHistory(t *testing.T) {
	school := newSchool(t)
	web := school.SignUp(JSON{"email": "a@example.uz", "firstName": "Ali"})
	school.SignUp(JSON{"email": "taken@example.uz"})
	web.StepUp()

	web.Patch(accountRoute, JSON{"firstName": "Vali", "email": "taken@example.uz"}).Refused(409, "ALREADY_REGISTERED")
	web.Patch(accountRoute, JSON{"firstName": "Vali", "language": "de"}).Refused(400, "INVALID_INPUT")
	require.Equal(t, "Ali", web.Me().String("user.firstName"))

	web.Patch(accountRoute, JSON{"firstName": "Oʻgʻiloy", "lastName": "<b>+%&", "address": "Qoʻqon, 1'", "email": "b@example.uz"}).OK()
	by := "\tuser\t" + web.Address + "\tsettings"
	assert.Equal(t,
		[]string{"firstName\tAli\tOʻgʻiloy" + by, "lastName\t\t<b>+%&" + by, "address\t\tQoʻqon, 1'" + by, "email\ta@example.uz\tb@example.uz" + by},
		school.DB.Rows(t, "SELECT field, old_value, new_value, actor, address, reason FROM field_changes WHERE reason = 'settings' ORDER BY id"))
}

func TestAnExportHoldsTheLearnersDataAndNoCredential(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.Give(school.Course().ID)
	browser := learner.SignIn()
	learner.StepUp(learner.App)

	export := learner.App.Get(accountRoute + "/export").OK()

	assert.Equal(t, learner.Phone, export.String("profile.phone"))
	assert.Equal(t, browser.Address, export.String("signIns.0.address"))
	assert.Equal(t, 1, export.Len("access"))
	assert.NotZero(t, export.Len("history"))
	assert.NotContains(t, string(export.Body), "argon2")
	assert.NotContains(t, string(export.Body), schooltest.LessonMarker)
}

func TestTheLanguageChosenInTheBotCarriesIntoTheAccount(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{})

	person.Push(person.Say("/language"), "Русский")

	assert.Contains(t, person.Say("/start").Text, "Здравствуйте")
	assert.Equal(t, "ru", person.OpenApp().Me().String("user.language"))
}
