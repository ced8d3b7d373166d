package auth_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
)

type JSON = schooltest.JSON

func newSchool(t *testing.T, options ...schooltest.Option) *schooltest.School {
	t.Helper()
	t.Parallel()
	return schooltest.New(t, options...)
}

func TestAHandoffLinkAloneAdmitsOnlyARegisteredDevice(t *testing.T) {
	school := newSchool(t)
	learner, browser := school.Learner(), school.Browser()
	open := func() *schooltest.Response {
		return browser.SignIn("/api/auth/handoff", JSON{"token": learner.HandoffToken("c1")})
	}

	asked := open().Refused(401, "REVERIFY_REQUIRED")
	browser.Get("/api/auth/session").Refused(401, "SESSION_TOKEN_MISSING")
	assert.Contains(t, learner.Last().Text, "Chrome on Android")
	done := browser.SignIn("/api/auth/reverify", JSON{"requestId": asked.String("requestId"), "code": learner.Code()}).OK()
	assert.Equal(t, "panel", done.String("scope"))
	assert.Equal(t, "/learn/c1", done.String("next"))

	open().OK()
	browser.Post("/api/auth/logout", nil).OK()
	asked = open().Refused(401, "REVERIFY_REQUIRED")
	browser.SignIn("/api/auth/reverify", JSON{"requestId": asked.String("requestId"), "password": schooltest.Password}).OK()
	assert.Equal(t, 1, browser.Get("/api/auth/devices").OK().Len("devices"))
}

func TestAHandoffLinkWorksOnceAndForFiveMinutes(t *testing.T) {
	school := newSchool(t)
	learner, device := school.Learner(), school.Device()
	learner.TrySignIn(device).OK()
	inTime, late := learner.HandoffToken(""), learner.HandoffToken("")

	school.Pass(5*time.Minute - time.Second)
	tries := schooltest.Parallel(8, func(int) *schooltest.Response { return device.Post("/api/auth/handoff", JSON{"token": inTime}) })
	assert.Equal(t, map[string]int{"OK": 1, "AUTH_DATA_REPLAYED": 7}, schooltest.Tally(tries))

	school.Pass(time.Second)
	device.Post("/api/auth/handoff", JSON{"token": late}).Refused(401, "AUTH_DATA_EXPIRED")
	device.Post("/api/auth/handoff", JSON{"token": "x" + late}).Refused(401, "INVALID_CREDENTIALS")
}

func TestAHandoffAsksBeforeLeavingAnotherAccount(t *testing.T) {
	school := newSchool(t)
	first, second := school.Learner(), school.Learner()
	browser, token := first.SignIn(), second.HandoffToken("")

	browser.Post("/api/auth/handoff", JSON{"token": token}).Refused(409, "CONFIRM_SWITCH")
	require.Empty(t, second.Inbox())

	asked := browser.Post("/api/auth/handoff", JSON{"token": token, "switch": true}).Refused(401, "REVERIFY_REQUIRED")
	browser.Post("/api/auth/reverify", JSON{"requestId": asked.String("requestId"), "code": second.Code()}).OK()
	assert.Equal(t, second.ID, browser.Get("/api/auth/session").OK().String("user.id"))
}

func TestTheBotHandsALearnerOverToTheirCourse(t *testing.T) {
	school := newSchool(t)
	learner, course := school.Learner(), school.Course()
	assert.Contains(t, learner.Say("/learn").Text, "no courses yet")

	learner.Give(course.Slug)
	button, found := learner.Say("/learn").Buttons.Find("START WATCHING")
	require.True(t, found)
	assert.Contains(t, button.URL, school.URL+"/handoff?token=")
}

func TestSigningOutOfADisplacedSessionStillSignsTheDeviceOut(t *testing.T) {
	learner := newSchool(t).Learner()
	library := learner.SignIn()
	learner.SignIn()

	library.Post("/api/auth/logout", nil).OK()

	library.Post("/api/auth/handoff", JSON{"token": learner.HandoffToken("")}).Refused(401, "REVERIFY_REQUIRED")
}
