package billing_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const day = 24 * time.Hour

func grants(t *testing.T, school *schooltest.School, learner *schooltest.Learner) []store.Grant {
	t.Helper()
	all, err := school.Store.Grants(t.Context(), learner.ID)
	require.NoError(t, err)
	return all
}

func declined(t *testing.T, school *schooltest.School, payer *schooltest.Person, order *schooltest.Response, options ...tgsim.PayOption) string {
	t.Helper()
	_, err := payer.Pay(school.Context(), order.OK().String("payUrl"), options...)
	var refusal *tgsim.DeclinedError
	require.ErrorAs(t, err, &refusal)
	return refusal.Message
}

func TestPayingInStarsOpensTheCourseAndSendsAReceipt(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	course := school.Course(func(c *store.Course) { c.Title = "Go & <SQL>: " + strings.Repeat("juda uzun nom ", 20) })

	order := learner.App.Post("/api/shop/orders", schooltest.JSON{"courseId": course.ID, "provider": "stars", "acceptTerms": true, "amount": 1}).OK()
	require.Equal(t, []any{"pending", 250, "XTR"}, []any{order.String("status"), order.Int("amount"), order.String("currency")})
	learner.App.Post("/api/shop/handoff", schooltest.JSON{"courseId": course.ID}).Refused(403, "NO_ACCESS")

	learner.PayOrder(order)
	require.Equal(t, "paid", learner.App.Get("/api/shop/orders/"+order.String("id")).String("status"))
	require.Equal(t, "pro", learner.App.Get("/api/shop/me").String("tier"))
	require.Contains(t, learner.App.Post("/api/shop/handoff", schooltest.JSON{"courseId": course.ID}).OK().String("url"), "/handoff?token=")
	receipt := learner.Last()
	require.Contains(t, receipt.Text, "Go & <SQL>")
	require.Contains(t, receipt.Text, order.String("id"))
	require.Contains(t, receipt.Buttons[0][0].URL, "/handoff?token=")

	learner.App.Order("stars", course.ID).Refused(409, "ALREADY_OWNED")
	school.Learner().App.Get("/api/shop/orders/"+order.String("id")).Refused(404, "NOT_FOUND")
}

func TestARepeatedPaymentUpdateGrantsOnce(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	charge := learner.Buy(school.Course(func(c *store.Course) { c.Days = 30 }).ID)

	charge.Update.Redeliver()
	charge.Update.Duplicate()
	school.Settle()
	school.RunJob("reconcile")

	require.Len(t, grants(t, school, learner), 1)
	require.Len(t, learner.Heard("Payment received"), 1)
	require.False(t, charge.Refunded())
}

func TestPreCheckoutChecksPayerAmountAndOrder(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	order, twin := learner.App.Order("stars", course.ID), learner.App.Order("stars", course.ID)
	stale := learner.App.Order("stars", school.Course().ID)

	require.Contains(t, declined(t, school, school.Person(tgsim.Profile{}), order), "someone else's")
	require.Contains(t, declined(t, school, learner.Person, order, tgsim.WithStars(1)), "does not match")
	require.False(t, learner.Has(course.ID))

	learner.PayOrder(order)
	require.Contains(t, declined(t, school, learner.Person, order), "already been paid")
	require.Contains(t, declined(t, school, learner.Person, twin), "already been paid")
	school.Pass(day)
	require.Contains(t, declined(t, school, learner.Person, stale), "no longer")
}

func TestPreCheckoutRefusesAnotherCurrencyAndAnUnknownOrder(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	order := learner.App.Order("stars", school.Course().ID).OK().String("id")

	for i, query := range []struct{ currency, payload string }{{"UZS", order}, {"XTR", `no\u0000such`}} {
		id := fmt.Sprint("query-", i)
		_, err := school.Telegram.Inject("pre_checkout_query", fmt.Sprintf(
			`{"id":"%s","from":{"id":%d},"currency":"%s","total_amount":250,"invoice_payload":"%s"}`, id, learner.Profile().ID, query.currency, query.payload))
		require.NoError(t, err)
		answer, err := school.Telegram.WaitForCall(school.Context(), func(c tgsim.Call) bool { return c.Params["pre_checkout_query_id"] == id })
		require.NoError(t, err)
		require.Regexp(t, "does not match|no such order", answer.Params["error_message"])
	}
}

func TestMoneyThatBuysNothingGoesBack(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	unasked := tgsim.WithoutPreCheckout()
	for name, pay := range map[string]func(*schooltest.Learner, *schooltest.Response) *tgsim.Charge{
		"a wrong amount": func(l *schooltest.Learner, order *schooltest.Response) *tgsim.Charge {
			return l.PayOrder(order, unasked, tgsim.WithStars(1))
		},
		"another payer": func(_ *schooltest.Learner, order *schooltest.Response) *tgsim.Charge {
			return school.Person(tgsim.Profile{}).PayOrder(order, unasked)
		},
		"a deleted account": func(l *schooltest.Learner, order *schooltest.Response) *tgsim.Charge {
			l.Update(func(u *store.User) { u.DeletedAt = new(school.Time.Now()) })
			return l.PayOrder(order, unasked)
		},
		"a banned account": func(l *schooltest.Learner, order *schooltest.Response) *tgsim.Charge {
			l.Update(func(u *store.User) { u.Banned = true })
			return l.PayOrder(order, unasked)
		},
	} {
		learner := school.Learner()
		charge := pay(learner, learner.App.Order("stars", school.Course().ID))
		require.True(t, charge.Refunded(), name)
		require.Empty(t, grants(t, school, learner), name)
		require.Contains(t, charge.Payer.Received()[0].Text, "We returned", name)
	}
}

func TestASecondChargeIsRefundedAndTheFirstStands(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	order, twin := learner.App.Order("stars", course.ID), learner.App.Order("stars", course.ID)

	first := learner.PayOrder(order)
	require.True(t, learner.PayOrder(order, tgsim.WithoutPreCheckout()).Refunded())
	require.True(t, learner.PayOrder(twin, tgsim.WithoutPreCheckout()).Refunded())

	require.False(t, first.Refunded())
	require.True(t, learner.Has(course.ID))
	require.Equal(t, "paid", learner.App.Get("/api/shop/orders/"+first.Payload).String("status"))
	require.Equal(t, 3, learner.App.Get("/api/shop/payments").Len("payments"))
}

func TestMoneyForAnUnknownOrderWaitsForAnAdmin(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	payer := school.Person(tgsim.Profile{})
	link, err := school.Billing.Providers[0].PayURL(t.Context(), &store.Order{ID: "lost", Title: "Lost", Amount: 70}, "en")
	require.NoError(t, err)
	charge, err := payer.Pay(school.Context(), link, tgsim.WithoutPreCheckout())
	require.NoError(t, err)

	require.Contains(t, payer.Last().Text, "Your money is not lost")
	card := school.Admin.Last()
	require.Contains(t, card.Text, "no such order")
	forged, err := payer.TapData(payer.Last(), card.Buttons[0][0].Data)
	require.NoError(t, err)
	require.NoError(t, forged.Wait(school.Context()))
	school.Settle()
	require.False(t, charge.Refunded())

	school.Admin.Push(card, "Refund")
	require.True(t, charge.Refunded())
	require.Contains(t, school.Admin.Push(card, "Refund"), "already been dealt with")
	waiting, err := school.Store.PaymentsToReview(t.Context())
	require.NoError(t, err)
	require.Empty(t, waiting)
}

func TestAnAdminsRefundWithdrawsWhatTheChargeGave(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course, other := school.Learner(), school.Course(), school.Course()
	charge := learner.Buy(course.ID)
	learner.Buy(other.ID)

	learner.Say("/refund " + charge.Payload)
	require.False(t, charge.Refunded())

	school.Admin.Say("/refund " + strings.ToUpper(charge.Payload))
	require.True(t, charge.Refunded())
	require.False(t, learner.Has(course.ID))
	require.True(t, learner.Has(other.ID))
	require.Len(t, learner.Heard("was refunded"), 1)
	require.Equal(t, "refunded", learner.App.Get("/api/shop/orders/"+charge.Payload).String("status"))
	require.Contains(t, school.Admin.Say("/refund "+charge.Payload).Text, "already refunded")
	require.Contains(t, school.Admin.Say("/refund nonsense").Text, "no such order")

	learner.Buy(course.ID)
	require.True(t, learner.Has(course.ID))
}

func TestARefundOutlivesAnOutageAndARestart(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	charge := learner.Buy(course.ID)

	outage := school.Telegram.Fail("refundStarPayment")
	school.Admin.Say("/refund " + charge.Payload)
	require.True(t, learner.Has(course.ID), "access follows the provider's confirmation")
	school.Restart()
	outage.Lift()

	school.WaitUntil("the refund is confirmed", func() bool { return !learner.Has(course.ID) })
	require.True(t, charge.Refunded())
}

func TestARefundThatNeverGoesThroughReachesTheAdmins(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	charge := school.Learner().Buy(school.Course().ID)
	outage := school.Telegram.Fail("refundStarPayment")
	school.Admin.Say("/refund " + charge.Payload)

	school.Pass(2 * day)
	card := must(school.Admin.WaitFor(school.Context(), tgsim.Containing("needs your decision")))
	outage.Lift()
	school.Admin.Push(card, "Refund")
	require.True(t, charge.Refunded())
}

func TestARefundThatOvertakesItsPaymentLeavesNoAccess(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	charge := learner.PayOrder(learner.App.Order("stars", course.ID), tgsim.LoseUpdate())
	_, err := charge.Chargeback()
	require.NoError(t, err)
	school.Settle()

	school.RunJob("reconcile")
	require.Empty(t, grants(t, school, learner))
	require.Equal(t, "refunded", learner.App.Get("/api/shop/payments").String("payments.0.state"))
}

func TestReconcilingRepairsAMissedPaymentAndAMissedRefund(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, course := school.Learner(), school.Course()
	school.RunJob("reconcile")
	learner.Buy(school.Course().ID)

	charge := learner.PayOrder(learner.App.Order("stars", course.ID), tgsim.LoseUpdate())
	require.False(t, learner.Has(course.ID))
	school.RunJob("reconcile")
	require.True(t, learner.Has(course.ID))

	_, err := charge.Chargeback(tgsim.LoseUpdate())
	require.NoError(t, err)
	school.RunJob("reconcile")
	require.False(t, learner.Has(course.ID))
	for _, call := range school.Telegram.Calls("getStarTransactions")[3:] {
		require.NotEmpty(t, call.Params["offset"], "a later run resumes where the last one stopped")
	}
}

func TestAnOrderIsRefusedWithItsReason(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.Set("REQUIRE_PHONE", "true"))
	app, course := school.Learner().App, school.Course()
	field := func(r *schooltest.Response, name string) {
		t.Helper()
		require.NotEmpty(t, r.Refused(400, "INVALID_INPUT").String("fields."+name))
	}

	field(app.Post("/api/shop/orders", schooltest.JSON{"courseId": course.ID, "provider": "stars"}), "acceptTerms")
	field(app.Post("/api/shop/orders", schooltest.JSON{"provider": "stars", "acceptTerms": true}), "courseId")
	field(school.Learner().SignIn().Order("bitcoin", course.ID), "provider")
	field(app.Order("stars", school.Course(func(c *store.Course) { c.Price.Stars = 0 }).ID), "provider")
	app.Order("stars", school.Course(func(c *store.Course) { c.Status = store.Draft }).ID).Refused(404, "NOT_FOUND")
	school.Device().Order("stars", course.ID).Refused(401, "SESSION_TOKEN_MISSING")
	school.Person(tgsim.Profile{}).OpenApp().Order("stars", course.ID).Refused(403, "PROFILE_REQUIRED")

	defer school.Telegram.Fail("createInvoiceLink").Lift()
	app.Order("stars", course.ID).Refused(503, "UNAVAILABLE")
}

func TestAFreeCourseNeedsNoPaymentButIsClosedToAFlaggedPerson(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, flagged := school.Learner(), school.Learner()
	course := school.Course(func(c *store.Course) { c.Price = store.Price{} })

	require.Equal(t, "paid", learner.App.Post("/api/shop/orders", schooltest.JSON{"courseId": course.Slug}).OK().String("status"))
	require.True(t, learner.Has(course.ID))
	require.Equal(t, "free", learner.App.Get("/api/shop/me").String("tier"))
	require.Empty(t, school.Telegram.Calls("createInvoiceLink"))

	flagged.App.Order("stars", course.ID).OK()
	flagged.Update(func(u *store.User) { u.Flagged = true })
	flagged.App.Order("stars", course.ID).Refused(403, "NO_ACCESS")

	course.Price.Stars = 100
	require.NoError(t, school.Store.SaveCourse(t.Context(), &course.Course))
	require.False(t, flagged.Buy(course.ID).Refunded(), "a free grant that does not count is no bar to buying")
}

func TestAPaymentWhoseCommitFailsIsNotAcknowledgedAndSucceedsWhenItComesAgain(t *testing.T) {
	t.Parallel()
	// A slower retry leaves the test time to mend the database before the update is parked.
	school := schooltest.New(t, schooltest.Tune(func(o *app.Options) { o.RetryDelay = 400 * time.Millisecond }))
	learner, course := school.Learner(), school.Course()
	order := learner.App.Order("stars", course.ID).OK()

	mend := school.DB.BreakInserts(t, "grants")
	charge := must(learner.Pay(school.Context(), order.String("payUrl")))
	school.WaitUntil("the update has failed", func() bool { return school.DB.Count(t, "failed_updates") == 1 })
	require.False(t, charge.Update.Acknowledged())
	require.Zero(t, school.DB.Count(t, "payments"))

	mend()
	require.Len(t, learner.Heard("Payment received"), 1)
	require.Len(t, grants(t, school, learner), 1)
}
