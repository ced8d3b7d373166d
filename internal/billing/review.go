package billing

import (
	"context"
	"slices"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

// ReviewAction names the bot's buttons about a payment. Their argument is "<decision>:<payment id>".
const ReviewAction = "payment"

// ErrAlreadyDecided refuses a decision about a payment that needs none.
var ErrAlreadyDecided = fault.New(fault.Conflict, "PAYMENT_DECIDED")

// Decision is what an admin does about a payment. The sentence "payment.decision.<name>" labels it.
type Decision string

// The decisions.
const (
	// DecideRefund asks the provider to return the money.
	DecideRefund Decision = "refund"
	// DecideReturned records that the money was returned in the provider's cabinet.
	DecideReturned Decision = "returned"
	// DecideGrant gives what the order promised after all.
	DecideGrant Decision = "grant"
	// DecideKeep leaves money and access as they are.
	DecideKeep Decision = "keep"
)

// Decisions returns what an admin can do about a payment as it stands.
func (s *Service) Decisions(payment *store.Payment) []Decision {
	if payment.State == store.PaymentRefunding || payment.State == store.PaymentRefunded && !payment.NeedsReview {
		return nil
	}
	var decisions []Decision
	if payment.State == store.PaymentPaid {
		refundable := s.CanRefund(payment.Provider)
		if refundable {
			decisions = append(decisions, DecideRefund)
		}
		if !refundable || payment.Problem == store.ProblemRefundFailed {
			decisions = append(decisions, DecideReturned)
		}
		if !payment.Granted && payment.OrderID != "" {
			decisions = append(decisions, DecideGrant)
		}
	}
	if payment.NeedsReview {
		decisions = append(decisions, DecideKeep)
	}
	return decisions
}

// Decide carries out one of a payment's [Service.Decisions].
func (s *Service) Decide(ctx context.Context, paymentID string, decision Decision, origin store.Origin) error {
	return s.withPayment(ctx, paymentID, func(ctx context.Context, payment *store.Payment, p *Purchase) error {
		if !slices.Contains(s.Decisions(payment), decision) {
			return ErrAlreadyDecided
		}
		payment.NeedsReview = false
		if err := s.Store.SavePayment(ctx, payment); err != nil {
			return err
		}
		if err := s.Store.Audit(ctx, origin, "payment.reviewed", payment.UserID, payment.ID+" "+string(decision)); err != nil {
			return err
		}
		err := s.Outbox.Rewrite(ctx, reference(payment), func(lang i18n.Lang) notify.Message {
			outcome := lang.HTML("billing.decided", "Decision", i18n.M("payment.decision."+string(decision)), "Actor", origin.Actor)
			return notify.Say(i18n.Lines(describe(lang, "billing.review", payment), outcome))
		})
		if err != nil {
			return err
		}
		switch decision {
		case DecideRefund:
			return s.queueRefund(ctx, payment)
		case DecideReturned:
			return s.takeBack(ctx, payment, p, origin)
		case DecideGrant:
			return s.fulfil(ctx, p, payment, origin)
		default:
			return nil
		}
	})
}

// Dispute puts a payment before the admins, once, when its provider calls it
// failed in a way that cannot be trusted.
func (s *Service) Dispute(ctx context.Context, provider, chargeID string) error {
	known, err := s.Store.PaymentsByCharge(ctx, provider, chargeID)
	if err != nil || len(known) == 0 {
		return err
	}
	return s.withPayment(ctx, known[0].ID, func(ctx context.Context, payment *store.Payment, _ *Purchase) error {
		if payment.State != store.PaymentPaid || payment.Problem == store.ProblemDisputed {
			return nil
		}
		return s.putBeforeAdmins(ctx, payment, store.ProblemDisputed)
	})
}

// Card returns the admins' message about a payment, with a button for each decision.
func (s *Service) Card(lang i18n.Lang, heading string, payment *store.Payment) notify.Message {
	var buttons []notify.Button
	for _, decision := range s.Decisions(payment) {
		buttons = append(buttons, notify.Action(lang.T("payment.decision."+string(decision)), ReviewAction, string(decision)+":"+payment.ID))
	}
	message := notify.Say(describe(lang, heading, payment), buttons...)
	message.Tag = reference(payment)
	return message
}

func (s *Service) putBeforeAdmins(ctx context.Context, payment *store.Payment, problem store.Problem) error {
	payment.Problem, payment.NeedsReview = problem, true
	if err := s.Store.SavePayment(ctx, payment); err != nil {
		return err
	}
	return s.Outbox.ToAdmins(ctx, func(lang i18n.Lang) notify.Message { return s.Card(lang, "billing.review", payment) })
}
