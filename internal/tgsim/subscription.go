package tgsim

import (
	"errors"
	"time"
)

// Errors of a subscription's life.
var (
	ErrNotSubscription = errors.New("tgsim: the charge is not for a subscription")
	ErrCancelled       = errors.New("tgsim: the subscription is cancelled")
)

// subscription is what a first charge and its renewals share.
type subscription struct {
	paidUntil      time.Time
	cancelled      bool
	cancelledByBot bool // the payer cannot resume it
}

// extend adds a period to the last one, or starts one now if that has lapsed.
func (s *subscription) extend(now time.Time) time.Time {
	if s.paidUntil.Before(now) {
		s.paidUntil = now.Truncate(time.Second)
	}
	s.paidUntil = s.paidUntil.Add(subscriptionPeriod)
	return s.paidUntil
}

// Renews reports whether the charge belongs to a subscription that nobody has cancelled.
func (c *Charge) Renews() bool {
	defer c.Payer.sim.view()()
	return c.subscription != nil && !c.subscription.cancelled
}

// Renew charges for the subscription's next 30 days, under a new charge id and
// with no pre-checkout query. Nothing renews by itself as the clock moves.
func (c *Charge) Renew(options ...PayOption) (*Charge, error) {
	defer c.Payer.sim.edit()()
	switch {
	case c.subscription == nil:
		return nil, ErrNotSubscription
	case c.subscription.cancelled:
		return nil, ErrCancelled
	default:
		return c.Payer.charge(paymentOf(c.Invoice, options), c.subscription), nil
	}
}

// Cancel stops the renewals, as the payer does in Telegram's settings.
func (c *Charge) Cancel() (*Update, error) { return c.changeSubscription("canceled") }

// Resume turns the renewals back on, unless the bot has cancelled them.
func (c *Charge) Resume() (*Update, error) { return c.changeSubscription("active") }

// FailRenewal tells the bot that a renewal could not be paid.
func (c *Charge) FailRenewal() (*Update, error) { return c.changeSubscription("failed") }

func (c *Charge) changeSubscription(state string) (*Update, error) {
	s := c.Payer.sim
	defer s.edit()()
	switch {
	case c.subscription == nil:
		return nil, ErrNotSubscription
	case c.subscription.cancelledByBot, c.subscription.cancelled && state == "failed":
		return nil, ErrCancelled
	}
	c.subscription.cancelled = state == "canceled"
	return s.emit("subscription", c.Payer.ID(), object{"user": c.Payer.asSender(), "invoice_payload": c.Payload, "state": state}), nil
}

// editUserStarSubscription with is_canceled false only lets the payer resume.
func (s *Sim) editUserStarSubscription(p params) (any, error) {
	c, err := s.findCharge(p)
	if err != nil {
		return nil, err
	}
	if c.subscription == nil {
		return nil, badRequest("CHARGE_NOT_FOUND")
	}
	c.subscription.cancelledByBot = p.bool("is_canceled")
	c.subscription.cancelled = c.subscription.cancelled || c.subscription.cancelledByBot
	return true, nil
}
