package billing_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

// ledger is the model: the time that each charge has left, used up in the order of arrival.
type ledger struct {
	heard map[string]bool
	terms []*term
	// stopped says that a refund has ended the subscription.
	stopped bool
}

type term struct {
	charge    string
	recurring bool
	// left goes below zero by as long as the term has been over.
	left time.Duration
}

func (l *ledger) pay(charge string, recurring bool) {
	if !l.heard[charge] {
		l.heard[charge], l.terms = true, append(l.terms, &term{charge, recurring, 30 * day})
	}
}

func (l *ledger) refund(charge string, recurring bool) {
	l.heard[charge], l.stopped = true, l.stopped || recurring
	l.terms = slices.DeleteFunc(l.terms, func(t *term) bool { return t.charge == charge })
}

func (l *ledger) pass(d time.Duration) {
	for _, t := range l.terms {
		t.left, d = t.left-d, max(0, d-max(0, t.left))
	}
}

func (l *ledger) left() (left time.Duration) {
	for _, t := range l.terms {
		left += max(0, t.left)
	}
	return left
}

// inGrace is the only access that is not paid for: just after a term of a subscription that still renews.
func (l *ledger) inGrace() bool {
	return l.left() == 0 && !l.stopped && slices.ContainsFunc(l.terms, func(t *term) bool { return t.recurring && -t.left < grace })
}

// Each seed makes a subscription with renewals and a single term, refunds a
// few charges, and delivers every notice up to three times, in any order, as
// time passes: by days, or to within hours of the end of what is paid for.
func TestAccessAlwaysEqualsWhatWasPaidFor(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	course := school.Course()
	school.Promo(store.Promo{Code: "SINGLE", Percent: 10})

	graces := 0
	for seed := range uint64(40) {
		random, learner, plan := rand.New(rand.NewPCG(seed, 5)), school.Learner(), school.Plan()
		model := &ledger{heard: map[string]bool{}}
		var events []func()
		announce := func(order *schooltest.Response, n int) {
			charge := billing.Charge{ID: fmt.Sprint(order.String("id"), "-", n), Intent: billing.Intent{
				Provider: billing.Stars, OrderID: order.String("id"), Currency: billing.XTR, Amount: int64(order.Int("amount")), PayerID: learner.Profile().ID,
			}}
			payment := charge
			if order.Bool("recurring") {
				payment.Starts, payment.Period = n == 0, int64(n+1)
			}
			for range 1 + random.IntN(3) {
				events = append(events, func() {
					require.NoError(t, school.Billing.Paid(t.Context(), payment))
					model.pay(charge.ID, order.Bool("recurring"))
				})
			}
			for range random.IntN(5) - 2 {
				events = append(events, func() {
					require.NoError(t, school.Billing.Refunded(t.Context(), charge))
					model.refund(charge.ID, order.Bool("recurring"))
				})
			}
			events = append(events, func() {
				d := time.Duration(random.IntN(45)) * day
				if random.IntN(2) == 0 {
					d = max(0, model.left()+time.Duration(random.IntN(5)-1)*grace/2)
				}
				school.Pass(d)
				model.pass(d)
			})
		}
		subscription := learner.App.Order("stars", plan.ID).OK()
		for n := range 1 + random.IntN(4) {
			announce(subscription, n)
		}
		announce(learner.App.Order("stars", plan.ID, "SINGLE").OK(), 0)
		random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })

		for step, happen := range events {
			happen()
			var left time.Duration
			for _, s := range must(school.Billing.Subscriptions(t.Context(), learner.ID)) {
				if s.Active {
					left = max(0, s.Until.Sub(school.Time.Now()))
				}
			}
			require.Equal(t, model.left(), left, "seed %d, step %d", seed, step)
			require.Equal(t, left > 0 || model.inGrace(), learner.Has(course.ID), "seed %d, step %d", seed, step)
			if model.inGrace() {
				graces++
			}
		}
	}
	require.Positive(t, graces, "no seed reached a grace")
}
