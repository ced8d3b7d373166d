package session_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
)

const whoAmI = "/api/auth/session"

func openSchool(t *testing.T, options ...schooltest.Option) (*schooltest.School, *schooltest.Learner) {
	t.Helper()
	t.Parallel()
	school := schooltest.New(t, options...)
	return school, school.Learner()
}

func refresh(c *schooltest.Client) *schooltest.Response {
	return c.SignIn("/api/auth/refresh", schooltest.JSON{"refreshToken": c.RefreshToken})
}

func TestANewSignInEndsTheOldSessionButNotTheShop(t *testing.T) {
	_, learner := openSchool(t)
	devices := learner.SignInOn(2)

	ended := devices[0].Get(whoAmI).Refused(401, "SESSION_EXPIRED")
	assert.Equal(t, "FORCE_LOGOUT", ended.String("action"))
	assert.Equal(t, "signed_in_elsewhere", ended.String("reason"))
	refresh(devices[0]).Refused(401, "SESSION_EXPIRED")

	learner.App.Get(whoAmI).OK()
	learner.OpenApp()
	devices[1].Get(whoAmI).OK()
	assert.Len(t, learner.CurrentDevices(), 2, "the Mini App takes no slot")
}

func TestMaxSessionsKeepsTheNewest(t *testing.T) {
	_, learner := openSchool(t, schooltest.Set("MAX_SESSIONS", "2"))
	devices := learner.SignInOn(3)
	devices[0].Get(whoAmI).Refused(401, "SESSION_EXPIRED")
	devices[1].Get(whoAmI).OK()
	devices[2].Get(whoAmI).OK()
}

func TestTheVeryNextSegmentFails(t *testing.T) {
	school, _ := openSchool(t)
	course := school.Course()
	for code, causes := range map[string][]func(*schooltest.Learner){
		"ACCOUNT_BLOCKED":   {func(l *schooltest.Learner) { school.Admin.Say("/block " + l.Phone) }},
		"ACCOUNT_SUSPENDED": {func(l *schooltest.Learner) { school.Admin.Say("/block " + l.Phone + " 24h") }},
		"SESSION_EXPIRED": {
			func(l *schooltest.Learner) { l.SignIn() },
			func(l *schooltest.Learner) { l.App.Delete("/api/auth/devices/"+l.CurrentDevices()[0].ID, nil).OK() },
			func(l *schooltest.Learner) { school.Admin.Push(school.Admin.Say("/devices "+l.Phone), "Remove 1") },
		},
	} {
		for _, cause := range causes {
			learner := school.Learner()
			learner.Give(course.Slug)
			playback := learner.SignIn().Play(course.Lessons[0].ID)
			playback.Segment(0).OK()
			cause(learner)
			assert.Equal(t, code, playback.Segment(1).Code())
		}
	}
}

func TestATokenWorksOnlyOnItsDevice(t *testing.T) {
	school, learner := openSchool(t)
	own, other := learner.SignInOn(1)[0], school.Device()
	other.Token, other.RefreshToken = own.Token, own.RefreshToken

	other.Get(whoAmI).Refused(401, "SESSION_EXPIRED")
	refresh(other).Refused(401, "SESSION_EXPIRED")
	other.DeviceID = ""
	other.Get(whoAmI).Refused(401, "SESSION_EXPIRED")
	refresh(own).OK()
}

func TestAnAccessTokenLastsADayAndASessionThirty(t *testing.T) {
	school, learner := openSchool(t)
	device := learner.SignInOn(1)[0]

	school.Pass(24*time.Hour - time.Second)
	device.Get(whoAmI).OK()
	school.Pass(time.Second)
	assert.Equal(t, "token_expired", device.Get(whoAmI).Refused(401, "SESSION_EXPIRED").String("reason"))

	school.Pass(29*24*time.Hour - time.Second)
	refresh(device).OK()
	device.Get(whoAmI).OK()
	school.Pass(time.Second)
	assert.Equal(t, "REQUIRE_OTP", device.Get(whoAmI).Refused(401, "SESSION_EXPIRED_AGE").String("action"))
	refresh(device).Refused(401, "SESSION_EXPIRED_AGE")
}

func TestReusingARefreshTokenAfterTenSecondsEndsTheSession(t *testing.T) {
	school, learner := openSchool(t)
	device := learner.SignInOn(1)[0]
	tab, thief := device.Copy(), device.Copy()
	refresh(device).OK()
	require.NotEqual(t, tab.RefreshToken, device.RefreshToken)

	school.Pass(10 * time.Second)
	refresh(tab).OK()
	school.Pass(time.Second)
	assert.Equal(t, "token_reused", refresh(thief).Refused(401, "SESSION_EXPIRED").String("reason"))
	device.Get(whoAmI).Refused(401, "SESSION_EXPIRED")
}

func TestLastActiveIsWrittenEveryFiveMinutesAtMost(t *testing.T) {
	school, learner := openSchool(t)
	device, signedIn := learner.SignInOn(1)[0], school.Time.Now()

	school.Pass(5*time.Minute - time.Second)
	device.Get(whoAmI).OK()
	assert.Equal(t, signedIn, learner.CurrentDevices()[0].LastUsedAt.UTC())
	school.Pass(time.Second)
	device.Get(whoAmI).OK()
	assert.Equal(t, school.Time.Now(), learner.CurrentDevices()[0].LastUsedAt.UTC())
}

func TestATrustedLearnerHasNoLimitsUntilUntrusted(t *testing.T) {
	school, learner := openSchool(t)
	course := school.Course()
	learner.Give(course.Slug)
	school.Admin.Say("/trust " + learner.Phone)

	devices := learner.SignInOn(7)
	learner.PlayOnTwoScreens(devices[6], course)
	for _, device := range devices {
		device.Get(whoAmI).OK()
	}
	assert.Empty(t, learner.StandingOffences())
	assert.Empty(t, school.Admin.Heard("FRAUD ALERT"))

	school.Admin.Say("/untrust " + learner.Phone)
	devices[0].Get(whoAmI).Refused(401, "SESSION_EXPIRED")
	devices[6].Get(whoAmI).Refused(403, "DEVICE_OVER_LIMIT")
	school.Pass(time.Second)
	learner.TrySignIn(devices[0]).OK()
}
