package account_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const day = 24 * time.Hour

func leave(person *schooltest.Person, app *schooltest.Client) (flagged bool) {
	person.StepUp(app)
	return app.Delete(accountRoute, JSON{"reason": "too busy"}).OK().Bool("flagged")
}

func comeBack(school *schooltest.School, person *schooltest.Person) (*schooltest.Client, *schooltest.Response) {
	app := school.Device()
	return app, app.SignIn("/api/auth/telegram", JSON{"initData": person.InitData(), "restore": true}).OK()
}

func TestADeletedAccountComesBackWholeWhenItsOwnerAsks(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.Give(school.Course().ID)
	use(t, school, learner.ID, 7)
	panel, registered := learner.SignIn(), learner.App.Me().String("user.firstRegisteredAt")

	require.False(t, leave(learner.Person, learner.App))

	panel.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	assert.Equal(t, []string{"too busy\t" + learner.App.Address + "\t1\t" + `[{"meter":"test","period":"2027-03-01","used":7}]`},
		school.DB.Rows(t, "SELECT reason, address, tier, usage FROM deletions"))
	assert.Equal(t, 2, school.DB.Count(t, "identity_marks"))
	school.Pass(40 * day)
	assert.True(t, school.Device().Post("/api/auth/telegram", JSON{"initData": learner.InitData()}).Refused(403, "ACCOUNT_SUSPENDED").Bool("canRestore"))

	_, back := comeBack(school, learner.Person)
	assert.Equal(t, learner.ID, back.String("user.id"))
	assert.Equal(t, "pro", back.String("user.tier"))
	assert.Equal(t, registered, back.String("user.firstRegisteredAt"))
	assert.True(t, back.Bool("isReturningUser"))
	assert.Equal(t, 1, back.Int("accountRecreationCount"))
	assert.EqualValues(t, 7, use(t, school, learner.ID, 0))
}

func TestTypingADeletedAccountsEmailIsNoProof(t *testing.T) {
	school := newSchool(t)
	owner := school.SignUp(JSON{"email": "a@example.uz"})
	owner.StepUp()
	owner.Delete(accountRoute, nil).OK()
	stranger := school.Device()

	stranger.Post("/api/auth/register", JSON{"email": "a@example.uz", "password": newPassword, "restore": true}).Refused(409, "ALREADY_REGISTERED")
	stranger.Post("/api/auth/login", JSON{"login": "a@example.uz", "password": newPassword, "restore": true}).Refused(401, "INVALID_CREDENTIALS")
	stranger.Post(accountRoute+"/history", JSON{"email": "a@example.uz"}).Refused(401, "SESSION_TOKEN_MISSING")

	back := owner.Post("/api/auth/login", JSON{"login": "a@example.uz", "password": schooltest.Password, "restore": true}).OK()
	assert.Equal(t, owner.ID, back.String("user.id"))
}

func TestProvingARecordedPhoneInheritsTheRecordButNoPurchase(t *testing.T) {
	school := newSchool(t)
	old := school.Learner()
	old.Give(school.Course().ID)
	use(t, school, old.ID, 80)
	leave(old.Person, old.App)
	school.Pass(day)

	again := school.Person(tgsim.Profile{Phone: old.Profile().Phone})
	share(t, again)

	app := again.OpenApp()
	assert.Equal(t, "free", app.Me().String("user.tier"))
	assert.EqualValues(t, 80, use(t, school, app.Me().String("user.id"), 0))
	history := app.Post(accountRoute+"/history", nil).OK()
	assert.Equal(t, 1, history.Int("deletionCount"))
	assert.Equal(t, old.Account().CreatedAt.Format(time.RFC3339), history.String("firstRegisteredAt"))
}

func TestInheritingAFlagEndsTheSessionsOfSomeoneWhoHasNeverPaid(t *testing.T) {
	school := newSchool(t)
	inheritFlag := func(heir *schooltest.Learner, old *schooltest.Learner) {
		leave(old.Person, old.App)
		old.Update(func(u *store.User) { u.Flagged = true })
		heir.Update(func(u *store.User) { u.Phone, u.PhoneVerified = "", false })
		contact := tgauth.Contact{UserID: heir.Profile().ID, Phone: old.Profile().Phone}
		_, err := school.Accounts.ShareContact(t.Context(), heir.Account(), contact, false, store.ByUser(""))
		require.NoError(t, err)
	}
	unpaid, paying := school.Learner(), school.Learner()
	paying.Give(school.Course().ID)
	panel := unpaid.SignIn()

	inheritFlag(unpaid, school.Learner())
	inheritFlag(paying, school.Learner())

	for _, client := range []*schooltest.Client{unpaid.App, panel} {
		assert.Contains(t, string(client.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED").Body), "/appeal")
	}
	assert.Equal(t, false, paying.App.Me().Value("hasFreeTierAccess"))
}

func TestADeletionThatFlagsEndsTheSessionsOfThePersonsOtherAccount(t *testing.T) {
	school := newSchool(t, schooltest.Set("FLAG_AT_DELETIONS", "1"))
	learner := school.Learner()
	browser := learner.SignIn()
	learner.StepUp(browser)
	browser.Delete(linkRoute, nil).OK()

	require.True(t, leave(learner.Person, learner.OpenApp()))

	assert.Equal(t, "account_flagged", browser.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED").String("reason"))
}

func TestAStrangerCannotPassTheirFlagOnByTypingSomeonesPhone(t *testing.T) {
	school := newSchool(t)
	stranger := school.SignUp(JSON{"phone": "901234567"})
	stranger.StepUp()
	stranger.Delete(accountRoute, nil).OK()
	require.NoError(t, school.Store.UpdatePerson(t.Context(), stranger.ID, store.BySystem(), func(u *store.User) { u.Flagged, u.Banned = true, true }))

	owner := school.Person(tgsim.Profile{Phone: "998901234567"})
	share(t, owner)

	me := owner.OpenApp().Me()
	assert.True(t, me.Bool("user.phoneVerified"))
	assert.True(t, me.Bool("hasFreeTierAccess"))
}

func TestASecondDeletionWithinThirtyDaysFlagsAfterAWarning(t *testing.T) {
	school := newSchool(t)
	person := school.Person(tgsim.Profile{})
	app := person.OpenApp()
	require.False(t, app.Post(accountRoute+"/history", nil).OK().Bool("nextDeletionFlags"))
	leave(person, app)
	school.Pass(30*day - time.Second)
	app, _ = comeBack(school, person)

	assert.True(t, app.Post(accountRoute+"/history", nil).OK().Bool("nextDeletionFlags"))
	assert.True(t, leave(person, app))

	_, back := comeBack(school, person)
	assert.Nil(t, back.Value("token"))
	assert.Equal(t, false, back.Value("hasFreeTierAccess"))
	history := school.Device().Post(accountRoute+"/history", JSON{"initData": person.InitData()}).OK()
	assert.Equal(t, 2, history.Len("deletions"))
}

func TestAThirdDeletionFlagsButAPayingLearnerKeepsTheirWayIn(t *testing.T) {
	school := newSchool(t)
	learner, paid := school.Learner(), school.Course()
	free := school.Course(func(c *store.Course) { c.Price = store.Price{} })
	learner.Give(paid.ID)
	learner.Give(free.ID)
	app := learner.App

	var flags []bool
	for range 3 {
		flags = append(flags, leave(learner.Person, app))
		school.Pass(30 * day)
		app, _ = comeBack(school, learner.Person)
	}

	assert.Equal(t, []bool{false, false, true}, flags)
	assert.Equal(t, false, app.Me().Value("hasFreeTierAccess"))
	require.NoError(t, school.Access.Check(t.Context(), learner.Account(), paid.ID))
	require.Error(t, school.Access.Check(t.Context(), learner.Account(), free.ID))
}

func TestErasureLeavesNothingOfThePersonButTheirBooks(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner(tgsim.Profile{ID: 5550001234, FirstName: "Zulfiyaxon", Username: "zulfiya_unique"})
	learner.Give(school.Course().ID)
	browser := learner.SignIn()
	browser.Patch(accountRoute, JSON{"address": "Chilonzor 9", "email": "zulfiya@example.uz"}).OK()
	school.Settle()

	erased, err := school.Accounts.Erase(t.Context(), learner.Account(), store.ByOperator())
	require.NoError(t, err)

	assert.Equal(t, []string{learner.ID}, erased)
	dump := school.DB.Dump(t)
	for _, trace := range []string{"ulfiya", "Chilonzor", learner.Phone[1:], strconv.Itoa(5550001234), browser.Address, browser.UserAgent} {
		assert.NotContains(t, dump, trace)
	}
	assert.Equal(t, 1, school.DB.Count(t, "grants"))
	assert.Equal(t, 1, school.DB.Count(t, "audit_entries WHERE action = 'account.erased' AND actor = 'operator'"))
	browser.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	_, back := comeBack(school, learner.Person)
	assert.True(t, back.Bool("isNewUser"))
}
