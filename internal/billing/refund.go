package billing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/riverqueue/river"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// Refusals of a refund.
var (
	ErrNothingToRefund = fault.New(fault.Conflict, "NOTHING_TO_REFUND")
	ErrAlreadyRefunded = fault.New(fault.Conflict, "ALREADY_REFUNDED")
	// ErrRefundInCabinet says that only the provider's own cabinet can return this money.
	ErrRefundInCabinet = fault.New(fault.Conflict, "REFUND_IN_CABINET")
)

const (
	// providerAttempts keeps a job that calls a provider trying for about a week.
	providerAttempts = 20
	// refundPatience ends sooner, so that a refund which never goes through reaches the admins.
	refundPatience = 48 * time.Hour
)

// RefundJob asks a provider to return a payment.
type RefundJob struct {
	PaymentID string `json:"paymentId"`
	// PayerID travels with the job, which may outlive the erasure of the payer.
	PayerID  int64     `json:"payerId"`
	GiveUpAt time.Time `json:"giveUpAt"`
}

// Kind implements river.JobArgs.
func (RefundJob) Kind() string { return "refund" }

// InsertOpts implements river.JobArgsWithInsertOpts.
func (RefundJob) InsertOpts() river.InsertOpts {
	return river.InsertOpts{MaxAttempts: providerAttempts}
}

// FindPayment returns the payment with an id, or the one that an order's id
// stands for: a second payment that the school still holds, or else the latest
// that gave access, or else the latest.
func (s *Service) FindPayment(ctx context.Context, orderOrPaymentID string) (*store.Payment, error) {
	id := strings.ToLower(strings.TrimPrefix(text.Clean(orderOrPaymentID), "#"))
	if payment, err := store.Optional(s.Store.Payment(ctx, id)); payment != nil || err != nil {
		return payment, err
	}
	if _, err := s.Store.Order(ctx, id); errors.Is(err, store.ErrNotFound) {
		return nil, ErrUnknownOrder
	} else if err != nil {
		return nil, err
	}
	payments, err := s.Store.OrderPayments(ctx, id)
	if err != nil {
		return nil, err
	}
	if len(payments) == 0 {
		return nil, ErrNothingToRefund
	}
	slices.Reverse(payments)
	if surplus := slices.IndexFunc(payments, isSurplus); surplus >= 0 {
		return &payments[surplus], nil
	}
	return &payments[max(0, slices.IndexFunc(payments, func(p store.Payment) bool { return p.Granted }))], nil
}

// CanRefund reports whether the school can ask a provider for a refund.
func (s *Service) CanRefund(provider string) bool {
	_, ok := s.provider(provider).(Refunder)
	return ok
}

// Refund queues the return of the payment that [Service.FindPayment] finds.
// Its access is withdrawn when the provider confirms.
func (s *Service) Refund(ctx context.Context, orderOrPaymentID string, origin store.Origin) (*store.Payment, error) {
	found, err := s.FindPayment(ctx, orderOrPaymentID)
	if err != nil {
		return nil, err
	}
	err = s.withPayment(ctx, found.ID, func(ctx context.Context, payment *store.Payment, _ *Purchase) error {
		if found = payment; payment.State != store.PaymentPaid {
			return ErrAlreadyRefunded
		}
		if !s.CanRefund(payment.Provider) {
			return ErrRefundInCabinet.Saying(i18n.M("error.refund_in_cabinet", "Provider", providerName(payment.Provider), "Charge", payment.ChargeID))
		}
		if err := s.Store.Audit(ctx, origin, "payment.refund_asked", payment.UserID, payment.ID); err != nil {
			return err
		}
		return s.queueRefund(ctx, payment)
	})
	return found, err
}

func (s *Service) queueRefund(ctx context.Context, payment *store.Payment) error {
	payment.State, payment.NeedsReview = store.PaymentRefunding, false
	if err := s.Store.SavePayment(ctx, payment); err != nil {
		return err
	}
	return s.Store.Enqueue(ctx, RefundJob{PaymentID: payment.ID, PayerID: payment.PayerID, GiveUpAt: s.Clock.Now().Add(refundPatience)})
}

// SendRefund works a [RefundJob].
func (s *Service) SendRefund(ctx context.Context, job RefundJob) error {
	payment, err := s.Store.Payment(ctx, job.PaymentID)
	if err != nil || payment.State != store.PaymentRefunding {
		return err
	}
	payment.PayerID = job.PayerID
	outcome := ErrRejected // the provider's settings may have been removed since
	if refunder, ok := s.provider(payment.Provider).(Refunder); ok {
		outcome = refunder.Refund(ctx, payment)
	}
	if outcome != nil && !errors.Is(outcome, ErrRejected) && s.Clock.Now().Before(job.GiveUpAt) {
		return fmt.Errorf("refund payment %s: %w", payment.ID, outcome)
	}
	return s.withPayment(ctx, payment.ID, func(ctx context.Context, payment *store.Payment, p *Purchase) error {
		if outcome == nil || payment.State == store.PaymentRefunded {
			return s.takeBack(ctx, payment, p, store.BySystem())
		}
		payment.State = store.PaymentPaid
		s.Log.WarnContext(ctx, "a refund failed", "payment", payment.ID, "error", outcome)
		if err := s.Store.Audit(ctx, store.BySystem(), "payment.refund_failed", payment.UserID, payment.ID); err != nil {
			return err
		}
		return s.putBeforeAdmins(ctx, payment, store.ProblemRefundFailed)
	})
}

// Refunded records money that has gone back, and withdraws what it gave. If the
// notice has overtaken its payment, the payment will give nothing when it comes.
func (s *Service) Refunded(ctx context.Context, c Charge) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		p, err := s.lockFor(ctx, c.Intent)
		if err != nil {
			return err
		}
		known, err := s.Store.PaymentsByCharge(ctx, c.Provider, c.ID)
		if err != nil {
			return err
		}
		if len(known) > 0 {
			return s.withPayment(ctx, known[0].ID, func(ctx context.Context, payment *store.Payment, p *Purchase) error {
				return s.takeBack(ctx, payment, p, store.BySystem())
			})
		}
		payment, _, err := s.record(ctx, c, p, store.PaymentRefunded)
		if err != nil {
			return err
		}
		if payment == nil {
			// The payment has landed this instant.
			return s.Refunded(ctx, c)
		}
		if p != nil && p.Recurring {
			if err := s.stopRenewal(ctx, p.Order, store.BySystem()); err != nil {
				return err
			}
		}
		return s.noteRefund(ctx, payment, p, store.BySystem())
	})
}

// takeBack marks a locked payment refunded, and withdraws what it gave.
func (s *Service) takeBack(ctx context.Context, payment *store.Payment, p *Purchase, origin store.Origin) error {
	if payment.State == store.PaymentRefunded {
		return nil
	}
	payment.State, payment.RefundedAt, payment.NeedsReview = store.PaymentRefunded, new(s.Clock.Now()), false
	if err := s.Store.SavePayment(ctx, payment); err != nil {
		return err
	}
	if payment.Granted {
		if _, err := s.Access.Withdraw(ctx, payment.UserID, reference(payment), origin.Because("refund")); err != nil {
			return err
		}
		if err := s.promoteSurplus(ctx, p, origin); err != nil {
			return err
		}
		// Telegram does not promise that a refund ends the subscription.
		if p.Recurring {
			if err := s.stopRenewal(ctx, p.Order, origin); err != nil {
				return err
			}
		}
	}
	return s.noteRefund(ctx, payment, p, origin)
}

// isSurplus reports whether the school holds a second payment for one thing.
func isSurplus(p store.Payment) bool {
	return p.State == store.PaymentPaid && !p.Granted && p.Problem == store.ProblemDuplicate
}

// promoteSurplus lets a second payment give the access that a refunded one gave:
// of two equal sums in a provider's cabinet, an admin may return either.
func (s *Service) promoteSurplus(ctx context.Context, refunded *Purchase, origin store.Origin) error {
	payments, err := s.Store.Payments(ctx, refunded.UserID)
	for _, payment := range payments {
		if !isSurplus(payment) {
			continue
		}
		order, err := s.Store.Order(ctx, payment.OrderID)
		if err != nil {
			return err
		}
		if order.Item.ID() == refunded.Item.ID() {
			return s.Decide(ctx, payment.ID, DecideGrant, origin)
		}
	}
	return err
}

// noteRefund closes an order that no payment stands behind any more, and tells those concerned.
func (s *Service) noteRefund(ctx context.Context, payment *store.Payment, p *Purchase, origin store.Origin) error {
	if p != nil && (payment.Granted || payment.Problem == "") {
		payments, err := s.Store.OrderPayments(ctx, p.ID)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(payments, stands) {
			p.Status = store.OrderRefunded
			if err := s.Store.SaveOrder(ctx, p.Order); err != nil {
				return err
			}
		}
	}
	if err := s.Store.Audit(ctx, origin, "payment.refunded", payment.UserID, payment.ID); err != nil {
		return err
	}
	sentence := "billing.returned"
	if payment.Granted {
		sentence = "billing.refunded"
	}
	if err := s.tellPayer(ctx, payment, p, sentence); err != nil {
		return err
	}
	return s.tellAdminsOfRefund(ctx, payment)
}

// withPayment runs work on a locked payment and its order, which is nil if unknown.
func (s *Service) withPayment(ctx context.Context, id string, work func(context.Context, *store.Payment, *Purchase) error) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		payment, err := s.Store.Payment(ctx, id)
		if err != nil {
			return err
		}
		p, err := store.Optional(s.Lock(ctx, payment.OrderID))
		if err != nil {
			return err
		}
		if payment, err = s.Store.LockPayment(ctx, id); err != nil {
			return err
		}
		return work(ctx, payment, p)
	})
}
