package billing

import (
	"context"
	"slices"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/store"
)

// Charge is a provider's word that money has moved.
type Charge struct {
	Intent
	// ID is the provider's name for it.
	ID string
	// Period is the Unix time to which a subscription's charge pays, if the provider says.
	Period int64
	// Starts says that the provider calls it a subscription's first charge.
	Starts bool
}

// Paid records money that has arrived, once however often it is reported. It
// never refuses: the money gives access, or goes back, or waits for an admin.
func (s *Service) Paid(ctx context.Context, c Charge) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		p, err := s.lockFor(ctx, c.Intent)
		if err != nil {
			return err
		}
		if known, err := s.isKnown(ctx, c); known || err != nil {
			return err
		}
		payment, earlier, err := s.record(ctx, c, p, store.PaymentPaid)
		if payment == nil {
			return err
		}
		if payment.Problem, err = s.problemWith(ctx, payment, p, earlier); err != nil {
			return err
		}
		if payment.Problem != "" {
			return s.turnAway(ctx, payment, p)
		}
		return s.fulfil(ctx, p, payment, store.BySystem())
	})
}

// isKnown reports whether a charge is recorded. Telegram does not say whether
// renewals share an id, so a new period makes a new charge; but statements and
// refunds name no period, and a row made from one takes the first that it meets.
func (s *Service) isKnown(ctx context.Context, c Charge) (bool, error) {
	namesakes, err := s.Store.PaymentsByCharge(ctx, c.Provider, c.ID)
	if err != nil || len(namesakes) == 0 {
		return false, err
	}
	if c.Period == 0 || slices.ContainsFunc(namesakes, func(p store.Payment) bool { return p.Period == c.Period }) {
		return true, nil
	}
	at := slices.IndexFunc(namesakes, func(p store.Payment) bool { return p.Period == 0 })
	if at < 0 {
		return false, nil
	}
	undated, err := s.Store.LockPayment(ctx, namesakes[at].ID)
	if err != nil {
		return false, err
	}
	undated.Period, undated.Renews = c.Period, !c.Starts
	return true, s.Store.SavePayment(ctx, undated)
}

// record stores a charge, and returns it with its order's earlier payments. The
// payment is nil if another transaction has just stored it.
func (s *Service) record(ctx context.Context, c Charge, p *Purchase, state store.PaymentState) (*store.Payment, []store.Payment, error) {
	payment := &store.Payment{
		ID: store.NewID(), Provider: c.Provider, ChargeID: c.ID, Period: c.Period, PayerID: c.PayerID,
		Currency: c.Currency, Amount: c.Amount, State: state,
	}
	var earlier []store.Payment
	if p != nil {
		var err error
		if earlier, err = s.Store.OrderPayments(ctx, p.ID); err != nil {
			return nil, nil, err
		}
		payment.OrderID, payment.UserID, payment.Seq = p.ID, p.UserID, len(earlier)
		payment.Renews = p.Recurring && !c.Starts && (c.Period != 0 || len(earlier) > 0)
	}
	if state == store.PaymentRefunded {
		payment.RefundedAt = new(s.Clock.Now())
	}
	if added, err := s.Store.AddPayment(ctx, payment); !added {
		return nil, nil, err
	}
	return payment, earlier, nil
}

// problemWith returns why a payment gives no access, or "". An order that has
// merely expired or left the catalogue is no reason: the learner has paid for it.
func (s *Service) problemWith(ctx context.Context, payment *store.Payment, p *Purchase, earlier []store.Payment) (store.Problem, error) {
	switch {
	case p == nil:
		return store.ProblemUnknownOrder, nil
	case p.User.IsDeleted() || p.User.Banned:
		return store.ProblemNoAccount, nil
	case payment.Amount != p.Amount || payment.Currency != p.Currency:
		return store.ProblemWrongAmount, nil
	case payment.Provider == Stars && payment.PayerID != p.TelegramID:
		return store.ProblemWrongPayer, nil
	case payment.Renews:
		return "", nil
	case slices.ContainsFunc(earlier, func(e store.Payment) bool { return stands(e) && !e.Renews }):
		return store.ProblemDuplicate, nil
	}
	if redundant, err := s.IsRedundant(ctx, p); !redundant {
		return "", err
	}
	return store.ProblemDuplicate, nil
}

// stands reports whether a payment's access is still the learner's.
func stands(p store.Payment) bool { return p.Granted && p.State != store.PaymentRefunded }

// turnAway deals with money that gives no access. Stars go back by themselves,
// except for an unknown order: after a restore from an old backup, that is an
// honest sale. Whatever stays waits for an admin.
func (s *Service) turnAway(ctx context.Context, payment *store.Payment, p *Purchase) error {
	if err := s.Store.Audit(ctx, store.BySystem(), "payment.unexpected", payment.UserID, payment.ID+" "+string(payment.Problem)); err != nil {
		return err
	}
	if payment.Provider != Stars || p == nil {
		if err := s.tellPayer(ctx, payment, p, "billing.under_review"); err != nil {
			return err
		}
		return s.putBeforeAdmins(ctx, payment, payment.Problem)
	}
	if p.Recurring {
		// Or the same money would come again every month.
		if err := s.Store.Enqueue(ctx, StopRenewalJob{PaymentID: payment.ID, PayerID: payment.PayerID}); err != nil {
			return err
		}
		if payment.Renews {
			if err := s.setRenewal(ctx, p.Order, store.RenewalStopped, store.BySystem()); err != nil {
				return err
			}
		}
	}
	return s.queueRefund(ctx, payment)
}

// fulfil gives what an order promised, for a payment or, if it cost nothing, for none.
func (s *Service) fulfil(ctx context.Context, p *Purchase, payment *store.Payment, origin store.Origin) error {
	offer, err := s.Access.Offer(ctx, p.Item.ID())
	if err != nil {
		return err
	}
	offer.Tier, offer.Days = p.Tier, p.Days
	gift := access.Gift{Offer: offer, Source: store.SourceFree, Reference: "order:" + p.ID, Origin: origin}
	if payment != nil {
		gift.Source, gift.Reference, payment.Granted = store.SourcePurchase, reference(payment), true
		if err := s.Store.SavePayment(ctx, payment); err != nil {
			return err
		}
	}
	grant, _, err := s.Access.Give(ctx, p.UserID, gift)
	if err != nil {
		return err
	}
	if p.Status, p.HeldUntil = store.OrderPaid, nil; p.PaidAt == nil {
		p.PaidAt = new(s.Clock.Now())
	}
	if err := s.Store.SaveOrder(ctx, p.Order); err != nil {
		return err
	}
	if p.Recurring {
		if err := s.noteCharge(ctx, p, payment); err != nil {
			return err
		}
	}
	return s.sendReceipt(ctx, p, payment, grant)
}

func reference(payment *store.Payment) string { return "payment:" + payment.ID }
