package billing

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/store"
)

// renewalWindow is how long before it is due a charge is taken for a renewal,
// and not for the same link being paid again.
const renewalWindow = 2 * access.Day

// nextCharge returns when the provider will charge a recurring order again. That
// is not when access ends, since other purchases of the plan add to the time left.
func nextCharge(order *store.Order, oldestFirst []store.Payment) time.Time {
	due := *order.PaidAt
	for _, payment := range oldestFirst {
		switch paidTo := time.Unix(payment.Period, 0); {
		case !payment.Granted:
		case payment.Period == 0:
			due = due.Add(time.Duration(order.Days) * access.Day)
		case paidTo.After(due):
			due = paidTo
		}
	}
	return due
}

// checkRenewal admits a charge on a paid order only when its subscription is due.
func (s *Service) checkRenewal(ctx context.Context, p *Purchase) error {
	if p.Renewal != store.RenewalActive && p.Renewal != store.RenewalFailed {
		return ErrOrderPaid
	}
	payments, err := s.Store.OrderPayments(ctx, p.ID)
	if err != nil {
		return err
	}
	if nextCharge(p.Order, payments).Sub(s.Clock.Now()) > renewalWindow {
		return ErrOrderPaid
	}
	return nil
}

// updateGrace keeps what a subscription has paid for open a little past its end,
// for as long as it renews: word of the next charge may come late.
func (s *Service) updateGrace(ctx context.Context, order *store.Order) error {
	payments, err := s.Store.OrderPayments(ctx, order.ID)
	if err != nil {
		return err
	}
	references := make([]string, len(payments))
	for i := range payments {
		references[i] = reference(&payments[i])
	}
	var grace time.Duration
	if order.Renewal == store.RenewalActive {
		grace = s.Config.RenewalGrace
	}
	return s.Access.SetGrace(ctx, order.UserID, references, grace)
}
