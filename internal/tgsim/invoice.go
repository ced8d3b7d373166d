package tgsim

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"
)

const (
	currency             = "XTR"
	subscriptionPeriod   = 30 * 24 * time.Hour
	maxSubscriptionStars = 10_000
)

// ErrCheckoutTimeout means that the bot left a pre-checkout query unanswered
// for too long, so the purchase was cancelled.
var ErrCheckoutTimeout = errors.New("tgsim: the bot did not answer the pre-checkout query in time")

// DeclinedError is the bot's refusal of a pre-checkout query.
type DeclinedError struct {
	Message string // what the buyer reads
}

func (e *DeclinedError) Error() string { return "tgsim: the bot declined the payment: " + e.Message }

// Invoice is what an invoice link asks for.
type Invoice struct {
	Title        string `json:"title"`
	Description  string `json:"description"`
	Payload      string `json:"-"`
	Stars        int    `json:"stars"`
	Subscription bool   `json:"subscription"`
}

// checkout is a pre-checkout query that awaits its answer.
type checkout struct {
	answered bool
	declined error
}

// PayOption makes a payment go other than it should.
type PayOption func(*payment)

type payment struct {
	Invoice
	skipCheckout bool
	loseUpdate   bool
}

// WithoutPreCheckout takes the money without asking the bot, as happens to the
// second of two payments that were both approved before either arrived.
func WithoutPreCheckout() PayOption { return func(p *payment) { p.skipCheckout = true } }

// LoseUpdate moves the money but never tells the bot, which can learn of it
// only from getStarTransactions.
func LoseUpdate() PayOption { return func(p *payment) { p.loseUpdate = true } }

// WithStars pays another amount than the invoice's.
func WithStars(stars int) PayOption { return func(p *payment) { p.Stars = stars } }

func paymentOf(invoice Invoice, options []PayOption) payment {
	p := payment{Invoice: invoice}
	for _, option := range options {
		option(&p)
	}
	return p
}

// Invoice returns the invoice behind a link that the bot created.
func (s *Sim) Invoice(link string) (Invoice, error) {
	defer s.view()()
	invoice, found := s.stars.invoices[link]
	if !found {
		return Invoice{}, fmt.Errorf("tgsim: the bot created no invoice %q", link)
	}
	return invoice, nil
}

// Pay pays an invoice link, which anyone may do any number of times. It asks
// the bot first, and returns a [*DeclinedError] or [ErrCheckoutTimeout] unless
// the bot agrees. It returns as the money moves: wait on the charge's Update
// for the bot to have dealt with it.
func (u *User) Pay(ctx context.Context, link string, options ...PayOption) (*Charge, error) {
	invoice, err := u.sim.Invoice(link)
	if err != nil {
		return nil, err
	}
	p := paymentOf(invoice, options)
	if !p.skipCheckout {
		if err := u.preCheckout(ctx, p.Invoice); err != nil {
			return nil, err
		}
	}
	defer u.sim.edit()()
	var sub *subscription
	if invoice.Subscription {
		sub = &subscription{}
	}
	return u.charge(p, sub), nil
}

func (u *User) preCheckout(ctx context.Context, invoice Invoice) error {
	s, id, query := u.sim, rand.Text(), &checkout{}
	done := s.edit()
	s.stars.checkouts[id] = query
	s.emit("pre_checkout_query", u.ID(), object{
		"id": id, "from": u.asSender(), "currency": currency, "total_amount": invoice.Stars, "invoice_payload": invoice.Payload,
	})
	done()

	ctx, cancel := context.WithTimeoutCause(ctx, s.opts.PreCheckoutTimeout, ErrCheckoutTimeout)
	defer cancel()
	err := s.awaitLocked(ctx, func() bool { return query.answered })

	defer s.edit()()
	delete(s.stars.checkouts, id)
	switch {
	case query.answered:
		return query.declined
	case ctx.Err() != nil:
		return context.Cause(ctx)
	default:
		return err
	}
}

func (s *Sim) answerPreCheckoutQuery(p params) (any, error) {
	query := s.stars.checkouts[p["pre_checkout_query_id"]]
	if query == nil || query.answered {
		return nil, errQueryTooOld()
	}
	if !p.bool("ok") {
		if p["error_message"] == "" {
			return nil, badRequest("parameter \"error_message\" is required")
		}
		query.declined = &DeclinedError{Message: p["error_message"]}
	}
	query.answered = true
	return true, nil
}

func (s *Sim) createInvoiceLink(p params) (any, error) {
	var prices []struct {
		Label  string `json:"label"`
		Amount int    `json:"amount"`
	}
	if err := p.decode("prices", &prices); err != nil {
		return nil, err
	}
	period, maxStars := p.int("subscription_period"), s.opts.MaxInvoiceStars
	if period != 0 {
		maxStars = maxSubscriptionStars
	}
	switch {
	case !fits(p["title"], 32):
		return nil, badRequest("invoice title must have 1-32 characters")
	case !fits(p["description"], 255):
		return nil, badRequest("invoice description must have 1-255 characters")
	case p["payload"] == "" || len(p["payload"]) > 128:
		return nil, badRequest("INVOICE_PAYLOAD_INVALID")
	case p["currency"] != currency || p["provider_token"] != "":
		return nil, badRequest("PAYMENT_PROVIDER_INVALID")
	case len(prices) != 1 || prices[0].Label == "" || p.int("max_tip_amount") != 0:
		return nil, badRequest("STARS_INVOICE_INVALID")
	case period != 0 && period != int64(subscriptionPeriod.Seconds()):
		return nil, badRequest("SUBSCRIPTION_PERIOD_INVALID")
	case prices[0].Amount < 1 || prices[0].Amount > maxStars:
		return nil, badRequest("CURRENCY_TOTAL_AMOUNT_INVALID")
	}
	link := "https://t.me/$" + rand.Text()
	s.stars.invoices[link] = Invoice{
		Title: p["title"], Description: p["description"], Payload: p["payload"],
		Stars: prices[0].Amount, Subscription: period != 0,
	}
	return link, nil
}
