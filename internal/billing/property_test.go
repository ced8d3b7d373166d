package billing_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

// ledger is the model: the days that each charge has left, used up in the order of arrival.
type ledger struct {
	heard map[string]bool
	terms []*term
}

type term struct {
	charge string
	days   int
}

func (l *ledger) pay(charge string) {
	if !l.heard[charge] {
		l.heard[charge], l.terms = true, append(l.terms, &term{charge, 30})
	}
}

func (l *ledger) refund(charge string) {
	l.heard[charge] = true
	for _, t := range l.terms {
		if t.charge == charge {
			t.days = 0
		}
	}
}

func (l *ledger) pass(days int) {
	for _, t := range l.terms {
		used := min(t.days, days)
		t.days, days = t.days-used, days-used
	}
}

func (l *ledger) left() (days int) {
	for _, t := range l.terms {
		days += t.days
	}
	return days
}

// Each seed makes a subscription with renewals and a single term, refunds a
// few charges, and delivers every notice up to three times, in any order, as days pass.
func TestAccessAlwaysEqualsWhatWasPaidFor(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	course := school.Course()
	school.Promo(store.Promo{Code: "SINGLE", Percent: 10})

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
					model.pay(charge.ID)
				})
			}
			for range random.IntN(5) - 2 {
				events = append(events, func() {
					require.NoError(t, school.Billing.Refunded(t.Context(), charge))
					model.refund(charge.ID)
				})
			}
			events = append(events, func() {
				days := random.IntN(45)
				school.Pass(time.Duration(days) * day)
				model.pass(days)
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
			left := 0
			for _, s := range must(school.Billing.Subscriptions(t.Context(), learner.ID)) {
				if s.Active {
					left = int(s.Until.Sub(school.Time.Now()) / day)
				}
			}
			require.Equal(t, model.left(), left, "seed %d, step %d", seed, step)
			require.Equal(t, left > 0, learner.Has(course.ID), "seed %d, step %d", seed, step)
		}
	}
}
