package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const grace = 6 * time.Hour

func TestASubscriberKeepsWatchingWhileARenewalIsLate(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	charge := learner.Buy(school.Plan().ID)

	school.Pass(30*day + grace - time.Second)
	require.True(t, learner.Has(course.ID))
	library := learner.OpenApp().Get("/api/shop/me").OK()
	require.Equal(t, "pro", library.String("tier"))
	require.Equal(t, 1, library.Len("courses"))
	require.True(t, library.Bool("subscriptions.0.active"))

	must(charge.Renew())
	require.Equal(t, []any{30, "active"}, status(t, school, learner))
	school.Pass(30*day + grace - time.Second)
	require.True(t, learner.Has(course.ID))
	school.Pass(time.Second)
	require.False(t, learner.Has(course.ID))
}

func TestTheGraceLastsOnlyWhileTheSubscriptionRenews(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course, plan := school.Learner(), school.Course(), school.Plan()
	charge := learner.Buy(plan.ID)
	school.Pass(30 * day)

	for _, end := range []func() (*tgsim.Update, error){charge.Cancel, charge.FailRenewal} {
		must(end())
		school.Settle()
		require.False(t, learner.Has(course.ID))
		must(charge.Resume())
		school.Settle()
		require.True(t, learner.Has(course.ID))
	}
	require.True(t, must(school.Access.Revoke(t.Context(), learner.ID, store.PlanItem(plan.ID), store.ByOperator())))
	require.False(t, learner.Has(course.ID))
}

func TestATemporaryBlockStopsANewPurchaseButNoRenewal(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	charge := learner.Buy(school.Plan().ID)
	renewal := billing.Intent{Provider: billing.Stars, OrderID: charge.Payload, Currency: billing.XTR, Amount: 400, PayerID: learner.Profile().ID}
	school.Pass(30 * day)
	another := learner.OpenApp().Order("stars", school.Course().ID)

	learner.Update(func(u *store.User) { u.BlockedUntil = new(school.Time.Now().Add(day)) })
	require.NoError(t, school.Billing.Hold(t.Context(), renewal, time.Minute))
	require.Contains(t, declined(t, school, learner.Person, another), "no longer")

	learner.Update(func(u *store.User) { u.Banned = true })
	require.ErrorIs(t, school.Billing.Hold(t.Context(), renewal, time.Minute), billing.ErrOrderClosed)
}

func TestARenewalIsAnnouncedBeforeItsChargeHoweverMuchTimeIsLeft(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, plan := school.Learner(), school.Plan()
	must(learner.Buy(plan.ID).Cancel())
	school.Settle()
	school.Pass(10 * day)
	learner.App = learner.OpenApp()
	again := learner.Buy(plan.ID)
	announcedAfter := func(d time.Duration) []tgsim.Message {
		school.Pass(d)
		school.RunJob("expiry-reminders")
		school.RunJob("expiry-reminders")
		return learner.Heard("renews automatically")
	}

	require.Empty(t, announcedAfter(27*day-time.Second))
	require.Len(t, announcedAfter(time.Second), 1)
	require.Contains(t, learner.Last().Text, "10.04.2027", "access runs to the 30th")

	school.Pass(3 * day)
	must(again.Renew())
	school.Settle()
	require.Len(t, announcedAfter(27*day), 2)
	require.Contains(t, learner.Last().Text, "10.05.2027")
	require.Empty(t, learner.Heard("ends on"))
}
