package account_test

import (
	"maps"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
)

func TestNoCodePasswordOrTokenReachesTheLogOrTheDatabase(t *testing.T) {
	school, tokenFor := withMail(t)
	secrets := []string{schooltest.Password, newPassword, school.Telegram.Token()}
	var dumps strings.Builder
	keep := func(values ...string) {
		require.NotContains(t, values, "")
		secrets = append(secrets, values...)
		dumps.WriteString(school.DB.Dump(t))
	}

	web, person := school.SignUp(JSON{"email": "a@example.uz", "phone": "901234567"}), school.Person(tgsim.Profile{})
	mailToken, linkCode := tokenFor("a@example.uz"), web.LinkCode()
	keep(web.Token, web.RefreshToken, web.DeviceID, mailToken, linkCode)
	confirm(web.Client, mailToken).OK()
	person.Say(linkCode)
	web.SignIn("/api/auth/refresh", JSON{"refreshToken": web.RefreshToken}).OK()
	keep(web.Token, web.RefreshToken)

	// With Telegram down, the code and the link are still in the outbox when it is dumped.
	outage := school.Telegram.Fail("sendMessage")
	_, err := person.Send("/reset")
	require.NoError(t, err)
	require.NoError(t, school.Telegram.Settle(school.Context()))
	require.Equal(t, 2, school.DB.Count(t, "outgoing_messages"))
	keep()
	outage.Lift()
	keep(person.Code(), requestIn(t, person))
	reset(web.Client, requestIn(t, person), person.Code()).OK()

	browser, learner := school.Browser(), school.Learner()
	handoff := learner.HandoffToken("")
	browser.Page("/handoff?token=" + handoff).OK()
	requestID := browser.Post("/api/auth/handoff", JSON{"token": handoff}).String("requestId")
	keep(handoff, requestID, learner.Code())
	browser.Post("/api/auth/reverify", JSON{"requestId": requestID, "code": learner.Code()}).OK()
	for _, cookie := range browser.Cookies() {
		keep(strings.Split(cookie.Value, "~")...)
	}

	log := school.Logged()
	require.Contains(t, log, "/api/auth/reverify")
	for _, secret := range secrets {
		// Six digits can occur inside a longer number, or as a time's fraction, by chance.
		alone := regexp.MustCompile(`[^\w.]` + regexp.QuoteMeta(secret) + `\b`)
		if len(secret) > 6 {
			alone = regexp.MustCompile(regexp.QuoteMeta(secret))
		}
		assert.NotRegexp(t, alone, log)
		assert.NotRegexp(t, alone, dumps.String())
	}
	assert.NotContains(t, log, "901234567")
	assert.NotContains(t, log, "[redacted]", "the logger had to mask a phone")
}

func TestCleanupRemovesOnlySpentMachinery(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.SignIn()
	forgot(school.Device(), learner.Phone).OK()
	school.Settle()
	counts := func() map[string]int {
		rows := map[string]int{}
		for _, table := range school.DB.Tables(t) {
			if !strings.HasPrefix(table, "river") && table != "leases" {
				rows[table] = school.DB.Count(t, table)
			}
		}
		return rows
	}
	before := counts()

	school.RunJob("cleanup")
	require.Equal(t, before, counts())

	school.Pass(31 * day)
	school.RunJob("cleanup")
	after := maps.Clone(before)
	for _, machinery := range []string{"claims", "challenges", "attempt_counters", "refresh_tokens"} {
		require.NotZero(t, before[machinery], machinery)
		after[machinery] = 0
	}
	assert.Equal(t, after, counts())
}
