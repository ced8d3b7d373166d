package billing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/riverqueue/river"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// ErrNotRenewing refuses to cancel what does not renew.
var ErrNotRenewing = fault.New(fault.Conflict, "NOT_RENEWING")

// Subscription is a plan that an account has, or has had, however it was paid for.
type Subscription struct {
	PlanID string    `json:"planId"`
	Title  string    `json:"title"`
	Tier   tier.Tier `json:"tier"`
	Active bool      `json:"active"`
	// Until is nil for life.
	Until *time.Time `json:"until"`
	// Renewal is empty for a fixed term.
	Renewal store.Renewal `json:"renewal"`
	// OnSale says that it can be bought again.
	OnSale bool `json:"onSale"`
}

// Subscriptions returns an account's plans, ended ones too, in the catalogue's order.
func (s *Service) Subscriptions(ctx context.Context, userID string) ([]Subscription, error) {
	grants, err := s.Store.Grants(ctx, userID)
	if err != nil {
		return nil, err
	}
	orders, err := s.Store.Orders(ctx, userID)
	if err != nil {
		return nil, err
	}
	plans, err := s.Store.Plans(ctx)
	subscriptions, now := []Subscription{}, s.Clock.Now()
	for _, plan := range plans {
		last, renewal := lastGrant(grants, plan.ID), renewalOf(orders, plan.ID)
		if last == nil && renewal != store.RenewalActive {
			continue
		}
		sub := Subscription{PlanID: plan.ID, Title: plan.Title, Tier: plan.Tier, Renewal: renewal, OnSale: plan.Status == store.Published}
		if last != nil {
			sub.Tier, sub.Until, sub.Active = last.Tier, last.EndsAt, last.Outlasts(now) || last.HasGraceAt(now)
		}
		subscriptions = append(subscriptions, sub)
	}
	return subscriptions, err
}

// lastGrant returns the unrevoked grant of an item that ends last, or nil.
func lastGrant(grants []store.Grant, itemID string) (last *store.Grant) {
	for i := range grants {
		g := &grants[i]
		if g.Item.ID() == itemID && g.RevokedAt == nil && (last == nil || last.EndsAt != nil && g.Outlasts(*last.EndsAt)) {
			last = g
		}
	}
	return last
}

// renewalOf returns whether any order of a plan renews, or else the state of the newest paid one.
func renewalOf(newestFirst []store.Order, planID string) store.Renewal {
	paid := slices.DeleteFunc(slices.Clone(newestFirst), func(o store.Order) bool { return o.Item.ID() != planID || o.PaidAt == nil })
	if len(paid) == 0 {
		return ""
	}
	return paid[max(0, slices.IndexFunc(paid, func(o store.Order) bool { return o.Renewal == store.RenewalActive }))].Renewal
}

// Cancel stops the renewals of a plan, named by its id or slug. The time that is paid for runs on.
func (s *Service) Cancel(ctx context.Context, userID, idOrSlug string, origin store.Origin) error {
	plan, err := store.Optional(s.Store.Plan(ctx, idOrSlug))
	if plan == nil {
		return cmp.Or[error](err, ErrNotRenewing)
	}
	stopped, err := s.stopRenewals(ctx, userID, origin, func(o *store.Order) bool { return o.Item.ID() == plan.ID })
	if err == nil && !stopped {
		return ErrNotRenewing
	}
	return err
}

// CancelAll stops all of an account's renewals, if it has any.
func (s *Service) CancelAll(ctx context.Context, userID string, origin store.Origin) error {
	_, err := s.stopRenewals(ctx, userID, origin, func(*store.Order) bool { return true })
	return err
}

// RenewalChanged records what a payer did at the provider, or that a renewal could not be paid.
func (s *Service) RenewalChanged(ctx context.Context, in Intent, renewal store.Renewal) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		p, err := s.lockFor(ctx, in)
		if p == nil || !p.Recurring || p.TelegramID != in.PayerID || p.Renewal == renewal || p.Renewal == store.RenewalStopped {
			return err
		}
		if err := s.setRenewal(ctx, p.Order, renewal, store.ByUser("").Because(in.Provider)); err != nil {
			return err
		}
		lang := p.User.Language
		text := lang.HTML("billing.renewal."+string(renewal), "Title", p.Title)
		return s.Outbox.ToLearner(ctx, p.User, notify.Say(text, s.shopButton(lang.T("billing.manage"), "mine")))
	})
}

// renewing returns the account's order by which an item renews, or nil.
func (s *Service) renewing(ctx context.Context, userID string, item store.Item) (*store.Order, error) {
	orders, err := s.Store.RenewableOrders(ctx, userID)
	at := slices.IndexFunc(orders, func(o store.Order) bool { return o.Item.ID() == item.ID() && o.Renewal == store.RenewalActive })
	if at < 0 {
		return nil, err
	}
	return &orders[at], nil
}

// noteCharge marks a subscription as running. Earlier ones to the same plan are
// stopped for good, so that resuming one in Telegram cannot make two.
func (s *Service) noteCharge(ctx context.Context, p *Purchase, payment *store.Payment) error {
	if p.Renewal == store.RenewalStopped {
		// It has charged, so it may still be running.
		return s.Store.Enqueue(ctx, StopRenewalJob{PaymentID: payment.ID, PayerID: payment.PayerID})
	}
	if p.Renewal != "" && p.Renewal != store.RenewalFailed {
		return s.updateGrace(ctx, p.Order)
	}
	_, err := s.stopRenewals(ctx, p.UserID, store.BySystem(), func(o *store.Order) bool { return o.ID != p.ID && o.Item.ID() == p.Item.ID() })
	if err != nil {
		return err
	}
	return s.setRenewal(ctx, p.Order, store.RenewalActive, store.BySystem())
}

func (s *Service) stopRenewals(ctx context.Context, userID string, origin store.Origin, match func(*store.Order) bool) (stopped bool, err error) {
	err = s.Store.Tx(ctx, func(ctx context.Context) error {
		if _, err := s.Store.LockUser(ctx, userID); err != nil {
			return err
		}
		orders, err := s.Store.RenewableOrders(ctx, userID)
		if err != nil {
			return err
		}
		for i := range orders {
			if order := &orders[i]; match(order) {
				if err := s.stopRenewal(ctx, order, origin); err != nil {
					return err
				}
				stopped = true
			}
		}
		return nil
	})
	return stopped, err
}

// stopRenewal ends the subscription of a locked order that has been charged.
func (s *Service) stopRenewal(ctx context.Context, order *store.Order, origin store.Origin) error {
	payments, err := s.Store.OrderPayments(ctx, order.ID)
	if err != nil || order.Renewal == store.RenewalStopped {
		return err
	}
	first := payments[max(0, slices.IndexFunc(payments, func(p store.Payment) bool { return p.Granted && !p.Renews }))]
	if err := s.Store.Enqueue(ctx, StopRenewalJob{PaymentID: first.ID, PayerID: first.PayerID}); err != nil {
		return err
	}
	return s.setRenewal(ctx, order, store.RenewalStopped, origin)
}

func (s *Service) setRenewal(ctx context.Context, order *store.Order, renewal store.Renewal, origin store.Origin) error {
	order.Renewal = renewal
	if err := s.Store.SaveOrder(ctx, order); err != nil {
		return err
	}
	if err := s.updateGrace(ctx, order); err != nil {
		return err
	}
	return s.Store.Audit(ctx, origin, "subscription."+string(renewal), order.UserID, order.Title)
}

// StopRenewalJob asks a provider to end the subscription that a payment belongs to.
type StopRenewalJob struct {
	PaymentID string `json:"paymentId"`
	// PayerID travels with the job, which may outlive the erasure of the payer.
	PayerID int64 `json:"payerId"`
}

// Kind implements river.JobArgs.
func (StopRenewalJob) Kind() string { return "stop_renewal" }

// InsertOpts implements river.JobArgsWithInsertOpts.
func (StopRenewalJob) InsertOpts() river.InsertOpts {
	return river.InsertOpts{MaxAttempts: providerAttempts}
}

// SendStopRenewal works a [StopRenewalJob].
func (s *Service) SendStopRenewal(ctx context.Context, job StopRenewalJob) error {
	payment, err := s.Store.Payment(ctx, job.PaymentID)
	if err != nil {
		return err
	}
	renewer, ok := s.provider(payment.Provider).(Renewer)
	if !ok {
		return fmt.Errorf("%s has no subscriptions", payment.Provider)
	}
	if err := renewer.StopRenewal(ctx, job.PayerID, payment.ChargeID); !errors.Is(err, ErrRejected) {
		return err
	}
	return s.withPayment(ctx, payment.ID, func(ctx context.Context, payment *store.Payment, _ *Purchase) error {
		return s.putBeforeAdmins(ctx, payment, store.ProblemStillRenews)
	})
}
