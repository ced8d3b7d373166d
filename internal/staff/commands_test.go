package staff_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const day = 24 * time.Hour

func newSchool(t *testing.T, options ...schooltest.Option) (*schooltest.School, *schooltest.Learner) {
	t.Helper()
	t.Parallel()
	school := schooltest.New(t, options...)
	return school, school.Learner(tgsim.Profile{FirstName: "Aziza", Username: "Aziza_K"})
}

// adminRows counts the audit rows of the admin, about a learner or about nobody.
func adminRows(school *schooltest.School, learner *schooltest.Learner) (n int) {
	for _, userID := range []string{learner.ID, ""} {
		entries, err := school.Store.AuditEntries(school.T.Context(), userID, -1)
		require.NoError(school.T, err)
		for _, entry := range entries {
			if entry.Actor == school.AdminOrigin().Actor {
				n++
			}
		}
	}
	return n
}

func everyCommand(slug string) []string {
	return []string{
		"/user @aziza_k", "/devices @aziza_k", "/warn @aziza_k mind", "/block @aziza_k", "/unblock @aziza_k",
		"/trust @aziza_k", "/untrust @aziza_k", "/unflag @aziza_k", "/grant @aziza_k " + slug, "/revoke @aziza_k " + slug,
		"/alerts", "/appeals", "/risks", "/stats", "/answer 1 hello", "/relink @aziza_k 4242 a receipt",
	}
}

func TestEveryCommandLeavesAnAuditRow(t *testing.T) {
	school, learner := newSchool(t)
	learner.Update(func(u *store.User) { u.Flagged = true })
	learner.Say("/appeal")
	for _, command := range everyCommand(school.Course().Slug) {
		before := adminRows(school, learner)
		answer := school.Admin.Say(command)
		assert.Greater(t, adminRows(school, learner), before, "%s: %s", command, answer.Text)
	}
}

func TestANonAdminChangesNothingAndLearnsNothing(t *testing.T) {
	school, learner := newSchool(t)
	learner.SignInOn(3)
	learner.TrySignIn(school.Device())
	learner.TrySignIn(school.Device()).Refused(403, "ACCOUNT_SUSPENDED")
	learner.Say("/appeal")
	for _, command := range []string{"/user @aziza_k", "/devices @aziza_k", "/alerts", "/appeals", "/risks"} {
		school.Admin.Say(command)
	}
	intruder, group := school.Learner(), school.Telegram.NewGroup(-1001, "Some group")
	before, rows := learner.Account(), adminRows(school, learner)

	unknown := intruder.Say("/nonsense")
	for _, command := range everyCommand(school.Course().Slug) {
		if answer := intruder.Say(command).Text; !strings.HasPrefix(command, "/devices") {
			assert.Equal(t, unknown.Text, answer, command)
		}
		_, err := intruder.SendIn(group, command)
		require.NoError(t, err)
	}
	assert.Empty(t, intruder.Heard("Chrome"), "/devices shows only their own")
	heard, forged := len(intruder.Inbox()), 0
	for _, message := range school.Admin.Inbox() {
		for _, button := range message.Buttons.All() {
			callback, err := intruder.TapData(unknown, button.Data)
			require.NoError(t, err)
			answer, err := callback.Answer(school.Context())
			require.NoError(t, err)
			assert.Empty(t, answer.Text, button.Data)
			forged++
		}
	}

	require.Greater(t, forged, 20)
	assert.Len(t, intruder.Inbox(), heard)
	assert.Equal(t, unknown.Text, intruder.Inbox()[0].Text)
	assert.Empty(t, group.Received())
	assert.Equal(t, before, learner.Account())
	assert.Len(t, learner.CurrentDevices(), 3)
	assert.Equal(t, rows, adminRows(school, learner))
}

func TestAUserIsNamedAsPeopleTypeIt(t *testing.T) {
	school, learner := newSchool(t)
	learner.Update(func(u *store.User) { u.Email = "aziza@example.uz" })
	for _, who := range []string{
		learner.Phone, phone.Format(learner.Phone), learner.Phone[4:], "@aziza_k", "Aziza@Example.uz", learner.TelegramID(), strings.ToUpper(learner.ID),
	} {
		assert.Contains(t, school.Admin.Say("/user "+who).Text, "Phone: "+learner.Phone, who)
	}
	school.Admin.Say("/block " + phone.Format(learner.Phone) + " 2 kun passed <it> on")
	assert.Contains(t, learner.Last().Text, "blocked until 03.03.2027 11:00. Reason: passed <it> on.")
}

func TestANameThatFitsTwoPeopleIsAskedAbout(t *testing.T) {
	school, byPhone := newSchool(t)
	byPhone.Update(func(u *store.User) { u.Phone = "+998901234567" })
	byID := school.Learner(tgsim.Profile{ID: 901234567, FirstName: "Bobur", Phone: "998935550101"})

	question := school.Admin.Say("/block 901234567 24h sold the password")
	require.False(t, byID.Account().IsBlocked(school.Time.Now()))
	school.Admin.Push(question, "Bobur · "+byID.Account().Code())
	assert.Equal(t, "sold the password", byID.Account().BlockReason)
	assert.False(t, byPhone.Account().IsBlocked(school.Time.Now()))
}

func TestAWrongArgumentGetsTheUsageAndDoesNothing(t *testing.T) {
	school, learner := newSchool(t)
	slug := school.Course().Slug
	for _, command := range []string{
		"/user", "/user @nobody", "/block", "/block @aziza_k 24", "/block @aziza_k 0h", "/block @aziza_k sharing 24h", "/block @aziza_k 24x", "/block @aziza_k -1d",
		"/block @aziza_k 99999w", "/block @aziza_k 9999d", "/block @aziza_k " + strings.Repeat("x", 501), "/warn @aziza_k", "/trust @aziza_k 1d",
		"/grant @aziza_k", "/grant @aziza_k no-such", "/grant @aziza_k " + slug + " 5h", "/revoke @aziza_k", "/relink @aziza_k 42", "/answer 7 hi",
	} {
		name, _, _ := strings.Cut(command, " ")
		assert.Contains(t, school.Admin.Say(command).Text, "Example: "+name, command)
	}
	assert.Zero(t, adminRows(school, learner))
}

func TestOnlyTheStaffGroupIsShownPersonalData(t *testing.T) {
	school, learner := newSchool(t, schooltest.Set("STAFF_CHAT_ID", "-1001"))
	staffChat, other := school.Telegram.NewGroup(-1001, "Staff"), school.Telegram.NewGroup(-1002, "Learners")
	school.Admin.Say("/stats")
	ask := func(chat *tgsim.Chat, command string) string {
		answer, err := school.Admin.AskIn(school.Context(), chat, command)
		require.NoError(t, err)
		return answer.Text
	}
	assert.Contains(t, ask(staffChat, "/user@darsxona_bot @aziza_k"), learner.Phone)

	assert.Equal(t, "I have answered in your private chat.", ask(other, "/user @aziza_k"))
	assert.Contains(t, school.Admin.Last().Text, learner.Phone)
	assert.Equal(t, "I have answered in your private chat.", ask(other, "/block@darsxona_bot @aziza_k"))
	assert.True(t, learner.Account().Banned)
}

func TestDevicesArePagedWithThePastOnesLast(t *testing.T) {
	school, learner := newSchool(t)
	school.Admin.Say("/trust @aziza_k")
	devices := learner.SignInOn(8)

	school.Admin.Push(school.Admin.Say("/devices @aziza_k"), "Block 8")
	learner.TrySignIn(devices[7]).Refused(403, "DEVICE_BLOCKED")
	assert.Contains(t, school.Admin.Last().Text, "Current devices: 7, past: 1")
	assert.NotContains(t, school.Admin.Last().Text, devices[7].Address)
	school.Admin.Push(school.Admin.Last(), "Next ›")
	assert.Contains(t, school.Admin.Last().Text, "8. Chrome on Android · blocked\n"+devices[7].Address)
	school.Admin.Push(school.Admin.Last(), "Unblock 8")
	learner.TrySignIn(devices[7]).OK()
}

func TestAGrantToAnUnprovenPhoneWaits(t *testing.T) {
	school, learner := newSchool(t)
	course, cancelled := school.Course(), school.Course()
	learner.Update(func(u *store.User) { u.PhoneVerified = false })

	assert.Contains(t, school.Admin.Say(fmt.Sprintf("/grant %s %s 30d", learner.Phone, course.Slug)).Text, "Nobody has proven")
	school.Admin.Say("/grant " + learner.Phone + " " + cancelled.Slug)
	school.Admin.Say("/revoke " + learner.Phone + " " + cancelled.Slug)
	require.False(t, learner.Has(course.ID))

	_, err := learner.ShareContact()
	require.NoError(t, err)
	school.Settle()
	assert.True(t, learner.Has(course.ID))
	assert.False(t, learner.Has(cancelled.ID))
	school.Pass(30 * day)
	assert.False(t, learner.Has(course.ID))
}

func TestNobodyKeepsPayingForWhatStaffTookAway(t *testing.T) {
	school, revoked := newSchool(t)
	plan, banned := school.Plan(func(p *store.Plan) { p.Recurring, p.Days = true, 30 }), school.Learner()
	first, second := revoked.Buy(plan.ID), banned.Buy(plan.ID)
	require.True(t, first.Renews() && second.Renews())

	school.Admin.Say("/revoke @aziza_k " + plan.Slug)
	school.Admin.Say("/block " + banned.Phone)
	assert.False(t, first.Renews())
	assert.False(t, second.Renews())
}

func TestABlockedLearnerAppealsAndIsLetBackIn(t *testing.T) {
	school, learner := newSchool(t)
	assert.Contains(t, learner.Say("/appeal").Text, "For example")
	school.Admin.Say("/block @aziza_k")
	learner.Update(func(u *store.User) { u.Flagged = true })

	learner.Say("/appeal")
	learner.Say("/appeal It was my <sister>")
	assert.Contains(t, learner.Say("/appeal "+strings.Repeat("x", 1200)).Text, "1200")
	appeals := school.Admin.Heard("It was my <sister>")
	require.Len(t, appeals, 1)

	school.Admin.Push(appeals[0], "Accept")
	assert.Contains(t, learner.Last().Text, "accepted")
	assert.Contains(t, school.Admin.Last().Text, "Accepted by Admin")
	assert.False(t, learner.Account().Flagged)
	learner.SignIn()
}

func TestSomeoneWhoLostBothWaysInIsRelinked(t *testing.T) {
	school, learner := newSchool(t)
	old, newcomer := learner.SignIn(), school.Person(tgsim.Profile{})

	newcomer.Say("/appeal I lost my Telegram")
	assert.Contains(t, school.Admin.Last().Text, "linked to no account")
	school.Admin.Say("/answer 1 When did you pay?")
	assert.Contains(t, newcomer.Last().Text, "When did you pay?")
	newcomer.Say("/appeal On 12 March")
	school.Admin.Say(fmt.Sprintf("/relink %s %d Payme receipt", learner.Phone, newcomer.ID()))

	assert.Contains(t, newcomer.Last().Text, "accepted")
	old.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	assert.Equal(t, learner.ID, newcomer.OpenApp().Get("/api/auth/session").String("user.id"))
}

func TestTheDigestReportsYesterdayOnceAndFlagsWhatIsUnusual(t *testing.T) {
	school, learner := newSchool(t, schooltest.Set("DIGEST_MAX_DISPLACED", "1"), schooltest.Set("DIGEST_MAX_LIMIT_HITS", "1"))
	endDay := func(refusals int) string {
		for range refusals {
			school.Device().Get("/api/auth/session").Refused(401, "SESSION_TOKEN_MISSING")
		}
		require.NoError(t, school.Refusals.Flush(t.Context()))
		school.Pass(day)
		school.RunJob("digest")
		school.RunJob("digest")
		return school.Admin.Last().Text
	}
	learner.Buy(school.Course().ID)
	learner.SignInOn(3)
	fourth := school.Device()
	learner.TrySignIn(fourth)
	learner.TrySignIn(fourth)
	assert.Contains(t, school.Admin.Say("/stats").Text, "Learners: 1\nWith paid access: 1")

	first := endDay(20)
	for _, line := range []string{"01.03.2027", "Sign-ups: 1", "Sales: 1 (250", "Displaced sessions: 2", "Device limit hits: 1", "Deletions: 0", "sessions were displaced"} {
		assert.Contains(t, first, line)
	}
	assert.NotContains(t, first, "limit was hit")
	assert.NotContains(t, endDay(30), "⚠️")
	assert.Contains(t, endDay(46), "401 answers rose from 30 to 46")
	assert.Len(t, school.Admin.Heard("Daily digest"), 3)
}
