package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// status returns how many days of the learner's first plan are left, and whether it renews.
func status(t *testing.T, school *schooltest.School, learner *schooltest.Learner) []any {
	t.Helper()
	school.Settle()
	subscriptions, err := school.Billing.Subscriptions(t.Context(), learner.ID)
	require.NoError(t, err)
	return []any{int(subscriptions[0].Until.Sub(school.Time.Now()) / day), string(subscriptions[0].Renewal)}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestASubscriptionRenewsUntilItIsCancelled(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	plan := school.Plan(func(p *store.Plan) { p.Tier = tier.Ultra })

	charge := learner.Buy(plan.ID)
	require.Equal(t, "ultra", learner.App.Get("/api/shop/me").String("tier"))
	school.Pass(29 * day)
	must(charge.Renew()).Update.Duplicate()
	require.Equal(t, []any{31, "active"}, status(t, school, learner))
	require.Len(t, learner.Heard("Subscription renewed"), 1)

	app := learner.OpenApp()
	app.Post("/api/shop/subscriptions/"+plan.ID+"/cancel", nil).OK()
	require.Equal(t, []any{31, "stopped"}, status(t, school, learner))
	require.False(t, charge.Renews())
	app.Post("/api/shop/subscriptions/"+plan.ID+"/cancel", nil).Refused(409, "NOT_RENEWING")

	school.Pass(31*day - time.Second)
	require.True(t, learner.Has(course.ID))
	school.Pass(time.Second)
	require.False(t, learner.Has(course.ID))
}

func TestASubscriptionIsCancelledByItsPlansSlugToo(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, plan := school.Learner(), school.Plan()
	charge := learner.Buy(plan.ID)

	learner.App.Post("/api/shop/subscriptions/no-such-plan/cancel", nil).Refused(409, "NOT_RENEWING")
	learner.App.Post("/api/shop/subscriptions/"+plan.Slug+"/cancel", nil).OK()
	school.Settle()
	require.False(t, charge.Renews())
}

func TestNoSubscriptionStartsToAPlanThatWasGivenForLifeMeanwhile(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, plan := school.Learner(), school.Plan()
	order := learner.App.Order("stars", plan.ID)
	gift := access.Gift{Offer: access.PlanOffer(plan), Source: store.SourceStaff}
	gift.Offer.Days = 0
	_, _, err := school.Access.Give(t.Context(), learner.ID, gift)
	require.NoError(t, err)

	require.Contains(t, declined(t, school, learner.Person, order), "already been paid")
}

func TestWhatHappensInTelegramIsFollowedToldAndLogged(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	charge := learner.Buy(school.Plan().ID)

	must(charge.Cancel())
	require.Equal(t, []any{30, "cancelled"}, status(t, school, learner))
	must(charge.Resume())
	require.Equal(t, []any{30, "active"}, status(t, school, learner))
	must(charge.FailRenewal())
	require.Equal(t, []any{30, "failed"}, status(t, school, learner))
	require.Contains(t, learner.Last().Text, "could not be renewed")
	must(charge.Renew())
	require.Equal(t, []any{60, "active"}, status(t, school, learner))

	require.Equal(t, []string{"subscription.active", "subscription.cancelled", "subscription.active", "subscription.failed", "subscription.active"},
		school.DB.Rows(t, "SELECT action FROM audit_entries WHERE action LIKE 'subscription.%' ORDER BY id"))
}

func TestRenewingEarlyAddsTimeAndNeverMakesTwoSubscriptions(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, plan := school.Learner(), school.Plan()
	order, twin := learner.App.Order("stars", plan.ID), learner.App.Order("stars", plan.ID)
	first := learner.PayOrder(order)

	for _, again := range []*schooltest.Response{order, twin} {
		require.Contains(t, declined(t, school, learner.Person, again), "already been paid")
		second := learner.PayOrder(again, tgsim.WithoutPreCheckout())
		require.True(t, second.Refunded())
		require.False(t, second.Renews())
	}
	require.True(t, first.Renews())

	school.Pass(10 * day)
	learner.App = learner.OpenApp()
	require.False(t, learner.Buy(plan.ID).Subscription)
	require.Equal(t, []any{50, "active"}, status(t, school, learner))

	must(first.Cancel())
	school.Settle()
	require.True(t, learner.Buy(plan.ID).Subscription)
	require.Equal(t, []any{80, "active"}, status(t, school, learner))
	_, err := first.Resume()
	require.ErrorIs(t, err, tgsim.ErrCancelled)
}

func TestOnlyWhatTelegramCanRenewAtFullPriceRecurs(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	school.Promo(store.Promo{Code: "HALF", Percent: 50})

	require.False(t, learner.PayOrder(learner.App.Order("stars", school.Plan().ID, "HALF")).Subscription)
	require.False(t, learner.Buy(school.Plan(func(p *store.Plan) { p.Days = 90 }).ID).Subscription)
	require.False(t, learner.Buy(school.Plan(func(p *store.Plan) { p.Price.Stars = 10_001 }).ID).Subscription)
}

func TestARefundADeletionAndABanEachEndRenewals(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	plan := school.Plan()

	refunded := school.Learner().Buy(plan.ID)
	school.Admin.Say("/refund " + refunded.Payload)
	require.False(t, refunded.Renews())

	leaver := school.Learner()
	left := leaver.Buy(plan.ID)
	leaver.DeleteAccount()
	school.Settle()
	require.False(t, left.Renews())

	sharer := school.Learner()
	banned := sharer.Buy(plan.ID)
	sharer.Update(func(u *store.User) { u.Banned = true })
	renewal := must(banned.Renew())
	school.Settle()
	require.True(t, renewal.Refunded())
	require.False(t, banned.Renews())
}

func TestRemindersComeThreeDaysBeforeAndAtExpiryOnceEach(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	fixed := school.Plan(func(p *store.Plan) { p.Recurring = false })
	lapsing, extended, renewing := school.Learner(), school.Learner(), school.Learner()
	lapsing.Buy(fixed.ID)
	extended.Buy(fixed.ID)
	extended.Buy(fixed.ID)
	renewing.Buy(school.Plan().ID)
	after := func(d time.Duration) {
		school.Pass(d)
		school.RunJob("expiry-reminders")
		school.RunJob("expiry-reminders")
	}

	after(27*day - time.Second)
	require.Len(t, lapsing.Inbox(), 1)
	after(time.Second)
	require.Len(t, lapsing.Heard("ends on 31.03.2027"), 1)
	require.Len(t, renewing.Heard("renews automatically"), 1)

	after(3 * day)
	require.Len(t, lapsing.Heard("ended on"), 1)
	require.Empty(t, renewing.Heard("ended on"), "its renewal may be on the way")
	after(day)
	require.Len(t, renewing.Heard("ended on"), 1)
	require.Len(t, extended.Inbox(), 2, "nothing but the receipts")
}
