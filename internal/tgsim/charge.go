package tgsim

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"
)

// ledger is the bot's Stars.
type ledger struct {
	invoices     map[string]Invoice // by link
	checkouts    map[string]*checkout
	charges      map[string]*Charge
	history      []*Charge
	transactions []object
}

// Charge is one payment in Stars.
type Charge struct {
	Invoice
	ID        string // telegram_payment_charge_id
	Payer     *User
	ExpiresAt time.Time // the end of the period paid for; zero unless a subscription
	Update    *Update   // carries successful_payment; nil if it was lost

	subscription *subscription
	refunded     bool
}

// Charges returns every payment, oldest first, refunded ones included.
func (s *Sim) Charges() []*Charge {
	defer s.view()()
	return slices.Clone(s.stars.history)
}

// Refunded reports whether the Stars went back, by refund or chargeback.
func (c *Charge) Refunded() bool {
	defer c.Payer.sim.view()()
	return c.refunded
}

// Chargeback takes the Stars back as an app store does, and returns the
// refunded_payment update, or nil with [LoseUpdate].
func (c *Charge) Chargeback(options ...PayOption) (*Update, error) {
	defer c.Payer.sim.edit()()
	if c.refunded {
		return nil, errors.New("tgsim: the charge is already refunded")
	}
	return c.refund(paymentOf(c.Invoice, options).loseUpdate), nil
}

// charge moves the money, for the next period of sub if there is one.
func (u *User) charge(p payment, sub *subscription) *Charge {
	s := u.sim
	c := &Charge{Invoice: p.Invoice, ID: "stx" + rand.Text(), Payer: u, subscription: sub}
	paid := c.encode()
	paid["provider_payment_charge_id"] = ""
	if sub != nil {
		if sub.paidUntil.IsZero() {
			paid["is_first_recurring"] = true
		}
		c.ExpiresAt = sub.extend(s.now())
		paid["is_recurring"], paid["subscription_expiration_date"] = true, c.ExpiresAt.Unix()
	}
	s.stars.charges[c.ID], s.stars.history = c, append(s.stars.history, c)
	c.book("source")
	c.Update = c.announce(fmt.Sprintf("You paid ★ %d for %s", c.Stars, c.Title), "successful_payment", paid, p.loseUpdate)
	return c
}

// refund leaves a subscription renewing: Telegram does not promise otherwise.
func (c *Charge) refund(loseUpdate bool) *Update {
	c.refunded = true
	c.book("receiver")
	return c.announce(fmt.Sprintf("★ %d refunded for %s", c.Stars, c.Title), "refunded_payment", c.encode(), loseUpdate)
}

func (c *Charge) encode() object {
	return object{"currency": currency, "total_amount": c.Stars, "invoice_payload": c.Payload, "telegram_payment_charge_id": c.ID}
}

func (c *Charge) announce(text, field string, value object, loseUpdate bool) *Update {
	if loseUpdate {
		c.Payer.show(c.Payer.Chat, KindService, text)
		return nil
	}
	return c.Payer.post(c.Payer.Chat, KindService, text, object{field: value})
}

// book records a transaction with the payer as its "source" or its "receiver".
// A refund has the id of its payment.
func (c *Charge) book(side string) {
	s := c.Payer.sim
	partner := object{"type": "user", "transaction_type": "invoice_payment", "user": c.Payer.asSender(), "invoice_payload": c.Payload}
	if c.Subscription {
		partner["subscription_period"] = int(subscriptionPeriod.Seconds())
	}
	s.stars.transactions = append(s.stars.transactions, object{"id": c.ID, "amount": c.Stars, "date": s.now().Unix(), side: partner})
}

func (s *Sim) findCharge(p params) (*Charge, error) {
	c := s.stars.charges[p["telegram_payment_charge_id"]]
	if c == nil || c.Payer.ID() != p.int("user_id") {
		return nil, badRequest("CHARGE_NOT_FOUND")
	}
	return c, nil
}

func (s *Sim) refundStarPayment(p params) (any, error) {
	c, err := s.findCharge(p)
	if err != nil {
		return nil, err
	}
	if c.refunded {
		return nil, badRequest("CHARGE_ALREADY_REFUNDED")
	}
	c.refund(false)
	return true, nil
}

func (s *Sim) getStarTransactions(p params) (any, error) {
	all := s.stars.transactions
	rest := all[min(max(int(p.int("offset")), 0), len(all)):]
	page := append([]object{}, rest[:min(len(rest), p.bounded("limit", 100, 100))]...)
	return object{"transactions": page}, nil
}
