package account_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
)

const newPassword = "yangi tong, yangi parol"

func forgot(c *schooltest.Client, phone string) *schooltest.Response {
	return c.Post("/api/auth/password/forgot", JSON{"phone": phone})
}

func reset(c *schooltest.Client, requestID, code string) *schooltest.Response {
	return c.Post("/api/auth/password/reset", JSON{"requestId": requestID, "code": code, "password": newPassword})
}

// requestIn returns the request id in the bot's link to the reset page.
func requestIn(t *testing.T, person *schooltest.Person) string {
	t.Helper()
	messages := person.Heard("Open the page")
	require.NotEmpty(t, messages)
	link, err := url.Parse(messages[len(messages)-1].Buttons.All()[0].URL)
	require.NoError(t, err)
	return link.Query().Get("request")
}

func TestAResetSetsThePasswordAndEndsEverySession(t *testing.T) {
	school := newSchool(t)
	learner, page := school.Learner(), school.Browser()
	thief, earlierLink := learner.SignIn(), learner.HandoffToken("")
	requestID := forgot(page, strings.TrimPrefix(learner.Phone, "+998")).OK().String("requestId")
	code := learner.Code()

	page.Post("/api/auth/password/reset", JSON{"requestId": requestID, "code": code, "password": "12345678"}).Refused(400, "INVALID_INPUT")
	reset(page, requestID, schooltest.WrongCode(code)).Refused(404, "INVALID_CODE")
	reset(page, requestID, code).OK()

	reset(page, requestID, code).Refused(404, "INVALID_CODE")
	thief.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	learner.App.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	thief.Post("/api/auth/handoff", JSON{"token": earlierLink}).Refused(401, "AUTH_DATA_EXPIRED")
	learner.TrySignIn(thief).Refused(401, "INVALID_CREDENTIALS")
	page.Post("/api/auth/login", JSON{"login": learner.Phone, "password": newPassword}).OK()
	assert.Len(t, learner.Heard("The password was reset"), 1)

	where := "\t" + page.Address + "\tChrome on Android"
	assert.Equal(t, []string{"requested" + where, "wrong_code" + where, "done" + where},
		school.DB.Rows(t, "SELECT outcome, address, device FROM reset_attempts WHERE user_id = $1 ORDER BY id", learner.ID))
}

func TestAResetAnswersAndThrottlesEveryPhoneAlike(t *testing.T) {
	school := newSchool(t)
	school.SignUp(JSON{"phone": "901110000"})
	story := func(phone string) (told []string) {
		page, requestID := school.Device(), ""
		note := func(r *schooltest.Response) {
			body := string(r.Body)
			if id := r.String("requestId"); id != "" {
				requestID, body = id, strings.Replace(body, id, "ID", 1)
			}
			told = append(told, body)
		}
		for range 6 {
			note(forgot(page, phone))
		}
		for range 6 {
			note(reset(page, requestID, "no code"))
		}
		return told
	}

	linked := story(school.Learner().Phone)

	assert.Equal(t, linked, story("901110000"), "an account without Telegram")
	assert.Equal(t, linked, story("909990000"), "an unknown phone")
	assert.Contains(t, linked[0], "press Start")
	assert.Contains(t, linked[0], "must link it first")
	assert.Contains(t, linked[5], "TOO_MANY_ATTEMPTS")
	assert.Contains(t, linked[11], "TOO_MANY_ATTEMPTS")
	assert.Equal(t, 36, school.DB.Count(t, "reset_attempts"))
}

func TestAStrangersTriesNeverBlockResetInTheBot(t *testing.T) {
	school := newSchool(t, schooltest.Set("FORM_RATE_PER_ADDRESS", "6"))
	learner, stranger := school.Learner(), school.Device()
	requestID := forgot(stranger, learner.Phone).OK().String("requestId")
	for range 6 {
		reset(stranger, requestID, "no code")
	}
	forgot(stranger, learner.Phone).Refused(403, "TOO_MANY_ATTEMPTS")

	for range 6 {
		reset(stranger, "made up", "no code")
	}
	forgot(stranger, learner.Phone).Refused(429, "RATE_LIMITED")

	learner.Say("/reset")
	neighbour := school.Browser()
	neighbour.Address = stranger.Address
	reset(neighbour, requestIn(t, learner.Person), learner.Code()).OK()

	assert.Contains(t, school.Person(tgsim.Profile{}).Say("/reset").Text, "/appeal")
}

func TestNotMeRemovesTheDeviceAndDemandsANewPassword(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	own, thief := learner.SignIn(), learner.SignIn()
	notice := learner.Last()

	stranger := school.Learner()
	callback, err := stranger.TapData(stranger.Say("/start"), notice.Buttons.All()[0].Data)
	require.NoError(t, err)
	require.NoError(t, callback.Wait(school.Context()))
	thief.Me()

	learner.Push(notice, "Not me")
	thief.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	learner.App.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	learner.TrySignIn(thief).Refused(401, "INVALID_CREDENTIALS")

	reset(own, requestIn(t, learner.Person), learner.Code()).OK()
	learner.Push(notice, "Not me")
	own.Post("/api/auth/login", JSON{"login": learner.Phone, "password": newPassword}).OK()
	assert.Equal(t, 1, own.Get("/api/auth/devices").OK().Len("devices"))
}
