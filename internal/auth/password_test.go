package auth_test

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

func guess(c *schooltest.Client, login string) *schooltest.Response {
	return c.Post("/api/auth/login", JSON{"login": login, "password": "not the password"})
}

func TestSignUpTakesAPhoneOrAnEmailAsPeopleTypeThem(t *testing.T) {
	school := newSchool(t)
	me := school.SignUp(JSON{"phone": "8 (90) 123-45-67", "email": " Aziza@Example.UZ ", "firstName": "Gʻulom’s Ҳ 🎓"}).Me()

	assert.Equal(t, "+998901234567", me.String("user.phone"))
	assert.Equal(t, "aziza@example.uz", me.String("user.email"))
	assert.Equal(t, "Gʻulom’s Ҳ 🎓", me.String("user.firstName"))
	assert.False(t, me.Bool("user.phoneVerified") || me.Bool("user.emailVerified"))
	for _, login := range []string{"AZIZA@example.uz", "\u202a+998 90 123 45 67\u202c"} {
		school.Device().Post("/api/auth/login", JSON{"login": login, "password": schooltest.Password}).OK()
	}
	school.Device().Post("/api/auth/register", JSON{"phone": "901234567", "password": "another good one"}).Refused(409, "ALREADY_REGISTERED")
}

func TestSignUpNamesEveryBadFieldInTheLearnersLanguage(t *testing.T) {
	school := newSchool(t)
	client := school.Device()
	client.Header.Set("Accept-Language", "ru")
	register := func(body JSON) *schooltest.Response {
		return client.Post("/api/auth/register", body).Refused(400, "INVALID_INPUT")
	}

	all := register(JSON{"phone": "9.98901E+11", "email": "aziza@", "password": "short", "firstName": strings.Repeat("я", 65)})
	assert.Contains(t, all.String("fields.phone"), "цифры потеряны")
	assert.Contains(t, all.String("fields.password"), "не меньше 8")
	assert.Contains(t, all.String("fields.firstName"), "64")
	assert.NotEmpty(t, all.String("fields.email"))

	assert.NotEmpty(t, register(JSON{"password": schooltest.Password}).String("fields.phone"))
	assert.NotEmpty(t, register(JSON{"phone": "901234567", "password": "password123"}).String("fields.password"))
	assert.Contains(t, register(JSON{"phone": "901234567", "password": strings.Repeat("xy7 ", 32) + "!"}).String("fields.password"), "128")
	assert.Zero(t, school.DB.Count(t, "users"))
}

func TestAnUnknownLoginAnswersExactlyAsAWrongPassword(t *testing.T) {
	school := newSchool(t)
	known, withoutPassword := school.Learner(), school.Learner()
	withoutPassword.Update(func(u *store.User) { u.PasswordHash = "" })

	for try := range 8 {
		want := guess(school.Device(), known.Phone)
		for _, login := range []string{"+998909990000", "nobody@example.uz", withoutPassword.Phone} {
			got := guess(school.Device(), login)
			assert.Equal(t, want.Status, got.Status, "try %d", try)
			assert.JSONEq(t, string(want.Body), string(got.Body), "try %d", try)
		}
	}
}

func TestSixWrongPasswordsPauseStrangersButNeverTheOwner(t *testing.T) {
	var alerts atomic.Int32
	school := newSchool(t, schooltest.Wire(func(a *app.App) {
		a.Auth.PasswordPaused.On(func(context.Context, auth.Guessing) error { alerts.Add(1); return nil })
	}))
	learner := school.Learner()
	own := learner.SignIn()
	for range 5 {
		guess(school.Device(), learner.Phone).Refused(401, "INVALID_CREDENTIALS")
	}
	require.Zero(t, alerts.Load())
	school.Pass(10*time.Minute - time.Second)
	guess(school.Device(), learner.Phone).Refused(401, "INVALID_CREDENTIALS")
	assert.EqualValues(t, 1, alerts.Load())

	school.Restart()
	paused := learner.TrySignIn(school.Device()).Refused(403, "TOO_MANY_ATTEMPTS")
	assert.Equal(t, 1800, paused.Int("retryAfter"))
	learner.TrySignIn(own).OK()
	school.Device().Post(telegramRoute, learner.Widget()).OK()

	school.Pass(30*time.Minute - time.Second)
	learner.TrySignIn(school.Device()).Refused(403, "TOO_MANY_ATTEMPTS")
	school.Pass(time.Second)
	learner.TrySignIn(school.Device()).OK()
}

func TestWrongPasswordsOlderThanTenMinutesAreForgotten(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	for range 5 {
		guess(school.Device(), learner.Phone)
	}
	school.Pass(10 * time.Minute)
	guess(school.Device(), learner.Phone)
	learner.TrySignIn(school.Device()).OK()
}

func TestParallelPasswordGuessesGetNoExtraTries(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	answers := schooltest.Parallel(30, func(int) *schooltest.Response { return guess(school.Device(), learner.Phone) })
	assert.Equal(t, map[string]int{"INVALID_CREDENTIALS": 6, "TOO_MANY_ATTEMPTS": 24}, schooltest.Tally(answers))
}

func TestARegisteredDeviceCannotGuessForever(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	stolen := learner.SignIn()
	for range 24 {
		guess(stolen, learner.Phone).Refused(401, "INVALID_CREDENTIALS")
	}
	guess(stolen, learner.Phone).Refused(403, "TOO_MANY_ATTEMPTS")
}

func TestGuessingFromOneAddressIsThrottledExceptOnOwnDevices(t *testing.T) {
	school := newSchool(t, schooltest.Set("FORM_RATE_PER_ADDRESS", "2"))
	learner := school.Learner()
	own, neighbour := learner.SignIn(), school.Device()
	neighbour.Address = own.Address

	guess(neighbour, "a@example.uz").Refused(401, "INVALID_CREDENTIALS")
	guess(neighbour, "b@example.uz").Refused(401, "INVALID_CREDENTIALS")
	guess(neighbour, "c@example.uz").Refused(429, "RATE_LIMITED")
	learner.TrySignIn(own).OK()
}
