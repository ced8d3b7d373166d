package admin_test

import (
	"net/url"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

var learnerLink = regexp.MustCompile(`href="/admin/learners/(\w+)"`)

// listed returns the accounts that a page links to.
func listed(staff *schooltest.Client, path string) (ids []string) {
	for _, match := range learnerLink.FindAllStringSubmatch(read(staff, path), -1) {
		ids = append(ids, match[1])
	}
	return ids
}

func TestALearnerIsFoundHoweverTheyAreTyped(t *testing.T) {
	school, staff := newOffice(t)
	learner := school.Learner(tgsim.Profile{ID: 5550001, FirstName: "Gʻulom-Ali", LastName: "Oʻrinov Ёдгор", Username: "Gulom_99", Phone: "998901234567"})
	learner.Update(func(u *store.User) { u.Email = "gulom@example.uz" })
	school.Learner(tgsim.Profile{FirstName: `Zarina "Z" \`, LastName: "Karimova", Username: "zk", Phone: "998935550000"})

	for _, query := range []string{
		"g'ulom", "G‘ULOM", "o`rin", "oʻrinov g’ul", "ali", "ЕДГОР", "@gulom_99", "t.me/Gulom_99", "Gulom@Example.uz",
		"90 123 45 67", "+998 (90) 123-45-67", "4567", "45-67", "90123", "5550001", "tg_5550001", learner.Account().Code(),
	} {
		assert.Equal(t, []string{learner.ID}, listed(staff, "/admin/learners?q="+url.QueryEscape(query)), query)
	}
	for _, query := range []string{"%", "g_ulom", "g'ulom %", "g'ulom karimova", "' OR 1=1 --", "\x00\xff?"} {
		assert.Empty(t, listed(staff, "/admin/learners?q="+url.QueryEscape(query)), query)
	}
}

func TestFiltersAndPagesNarrowTheList(t *testing.T) {
	school, staff := newOffice(t)
	add := func(user store.User) string {
		user.Provider = store.ProviderPassword
		require.NoError(t, school.Store.CreateUser(t.Context(), &user, store.BySystem()))
		return user.ID
	}
	now := school.Time.Now()
	blocked, flagged := add(store.User{FirstName: "Ali", BlockedUntil: new(now.Add(time.Hour))}), add(store.User{Flagged: true})
	deleted := add(store.User{DeletedAt: &now})
	add(store.User{FirstName: "Ali", BlockedUntil: &now})
	assert.Equal(t, []string{blocked}, listed(staff, "/admin/learners?standing=blocked&q=ali"))
	assert.Equal(t, []string{flagged}, listed(staff, "/admin/learners?standing=flagged"))
	assert.Equal(t, []string{deleted}, listed(staff, "/admin/learners?standing=deleted"))
	assert.Len(t, listed(staff, "/admin/learners?provider=telegram"), 1)

	var valis []string
	for i := range 15 {
		valis = append(valis, add(store.User{FirstName: "Vali", LastName: "Valiyev"}), add(store.User{FirstName: strconv.Itoa(i), LastName: "Valiyeva"}))
	}
	assert.Contains(t, read(staff, "/admin/learners?q=vali"), `href="?page=2&amp;q=vali"`)
	assert.ElementsMatch(t, valis, append(listed(staff, "/admin/learners?q=vali"), listed(staff, "/admin/learners?q=vali&page=2")...))
}

func TestTheLearnersPageDoesWhatTheBotDoes(t *testing.T) {
	school, staff := newOffice(t)
	learner, course := school.Learner(), school.Course()
	api, page, panel := "/api/admin/learners/"+learner.ID, "/admin/learners/"+learner.ID, learner.SignIn()

	staff.Post(api+"/grant", JSON{"offer": course.ID, "days": "7"}).OK()
	assert.True(t, learner.Has(course.ID))
	assert.Contains(t, read(staff, page), "08.03.2027")
	staff.Post(api+"/revoke", JSON{"offer": course.ID}).OK()
	assert.False(t, learner.Has(course.ID))

	staff.Post(api+"/warn", JSON{"text": "<b>Careful</b>"}).OK()
	assert.Contains(t, learner.Last().Text, "<b>Careful</b>")

	device := "/api/admin/devices/" + panel.Get("/api/auth/devices").OK().String("devices.0.id")
	staff.Put(device+"/blocked", JSON{"blocked": true}).OK()
	learner.TrySignIn(panel).Refused(403, "DEVICE_BLOCKED")
	staff.Put(device+"/blocked", JSON{"blocked": false}).OK()

	staff.Post(api+"/block", JSON{"reason": "no term"}).Refused(400, "INVALID_INPUT")
	staff.Post(api+"/block", JSON{"term": "24h", "reason": "Shared it"}).OK()
	staff.Post(api+"/extend", JSON{"term": "24h"}).OK()
	assert.Equal(t, school.Time.Now().Add(48*time.Hour), *learner.Account().BlockedUntil)
	staff.Post(api+"/unblock", nil).OK()
	staff.Post(api+"/trust", nil).OK()
	assert.True(t, learner.Account().Trusted)
	learner.TrySignIn(panel).OK()

	relink := JSON{"telegramId": "777001", "evidence": "A receipt"}
	staff.Post(api+"/relink", relink).Refused(403, "STEP_UP_REQUIRED")
	school.StepUpAsStaff(staff)
	staff.Post(api+"/relink", relink).OK()
	assert.Contains(t, read(staff, page), "Telegram id:</span> 777001")
}

func TestAnAlertShowsItsEvidenceAndAnAppealIsAnswered(t *testing.T) {
	school, staff := newOffice(t)
	learner := school.Learner()
	var last *schooltest.Client
	for range 5 {
		last = school.Device()
		learner.TrySignIn(last)
	}
	assert.Contains(t, read(staff, "/admin/fraud"), `href="/admin/fraud/1"`)
	alert := read(staff, "/admin/fraud/1")
	assert.Contains(t, alert, last.Address)
	assert.Contains(t, alert, "IP Geolocation by DB-IP")

	staff.Post("/api/admin/alerts/1/action", JSON{"action": "ban"}).OK()
	assert.True(t, learner.Account().Banned)
	assert.NotContains(t, read(staff, "/admin/fraud"), `href="/admin/fraud/1"`)

	learner.Say("/appeal They are all mine")
	assert.Contains(t, read(staff, "/admin/appeals"), "They are all mine")
	staff.Post("/api/admin/appeals/1/ruling", JSON{"ruling": "accepted", "answer": "Sorry"}).OK()
	assert.False(t, learner.Account().Banned)
	assert.NotContains(t, read(staff, "/admin/appeals"), "They are all mine")
}

func TestACommentIsAnsweredAndHidden(t *testing.T) {
	school, staff := newOffice(t)
	learner, course := school.Learner(), school.Course()
	learner.Give(course.ID)
	panel, comments := learner.SignIn(), "/api/learn/lessons/"+course.Lessons[0].ID+"/comments"
	panel.Post(comments, JSON{"text": "Why so?"}).OK()
	written, err := school.Store.UserComments(t.Context(), learner.ID)
	require.NoError(t, err)
	api := "/api/admin/comments/" + written[0].ID

	assert.Contains(t, read(staff, "/admin/comments?show=unanswered"), "Why so?")
	staff.Post(api+"/replies", JSON{"text": "Because."}).OK()
	assert.NotContains(t, read(staff, "/admin/comments?show=unanswered"), "Why so?")
	assert.Contains(t, string(panel.Get(comments).OK().Body), "Because.")

	staff.Put(api+"/hidden", JSON{"hidden": true}).OK()
	assert.NotContains(t, string(panel.Get(comments).OK().Body), "Why so?")
	assert.Contains(t, read(staff, "/admin/comments?show=hidden"), "Why so?")
}
