// Package click is the shop's side of Click's SHOP API: Click asks by Prepare
// whether an order may be paid, and says by Complete whether the money was taken.
package click

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"time"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

const (
	name     = "click"
	checkout = "https://my.click.uz/services/pay"
	// hold is how long a prepared payment keeps its order. Click names no lifetime,
	// so a later Complete is honoured all the same.
	hold = 30 * time.Minute
)

// Shop is the school's service at Click.
type Shop struct {
	Billing *billing.Service
}

// Provider returns the shop as a way to pay: one that can refund, if it has the user id that this needs.
func (s *Shop) Provider() billing.Provider {
	if s.Billing.Config.ClickMerchantUserID != "" {
		return reversible{s}
	}
	return s
}

// Name implements billing.Provider.
func (*Shop) Name() string { return name }

// Currency implements billing.Provider.
func (*Shop) Currency() string { return billing.UZS }

// PayURL implements billing.Provider. The link is unsigned, so its amount is checked again when Click calls.
func (s *Shop) PayURL(_ context.Context, order *store.Order, _ i18n.Lang) (string, error) {
	cfg := s.Billing.Config
	return checkout + "?" + url.Values{
		"service_id": {cfg.ClickServiceID}, "merchant_id": {cfg.ClickMerchantID}, "transaction_param": {order.ID},
		"amount": {fmt.Sprintf("%d.%02d", order.Amount/100, order.Amount%100)}, "return_url": {s.Billing.ReturnURL(order)},
	}.Encode(), nil
}

// Reply is the answer to either call.
type Reply struct {
	ClickTransID      int64  `json:"click_trans_id,omitempty"`
	MerchantTransID   string `json:"merchant_trans_id,omitempty"`
	MerchantPrepareID int64  `json:"merchant_prepare_id,omitempty"`
	MerchantConfirmID int64  `json:"merchant_confirm_id,omitempty"`
	Error             Code   `json:"error"`
	ErrorNote         string `json:"error_note"`
}

// Serve answers a call to the address of one action.
func (s *Shop) Serve(ctx context.Context, action Action, form url.Values) Reply {
	var reply Reply
	call, err := read(form, action, s.Billing.Config.Selling)
	if err == nil {
		reply.ClickTransID, reply.MerchantTransID = call.transID, call.orderID
		if action == Prepare {
			reply.MerchantPrepareID, err = store.InTx(ctx, s.Billing.Store, func(ctx context.Context) (int64, error) { return s.prepare(ctx, call) })
		} else {
			reply.MerchantConfirmID, err = store.InTx(ctx, s.Billing.Store, func(ctx context.Context) (int64, error) { return s.complete(ctx, call) })
		}
	}
	if reply.Error = codeOf(err); reply.Error == errNotSaved {
		s.Billing.Log.ErrorContext(ctx, "a call from Click failed", "error", err)
	}
	reply.ErrorNote = reply.Error.Error()
	return reply
}

func (c call) externalID() string { return strconv.FormatInt(c.transID, 10) }

// prepare opens a transaction and returns its id. A repeat gets the same id.
func (s *Shop) prepare(ctx context.Context, c call) (int64, error) {
	order, err := s.lockOrder(ctx, c)
	if err != nil {
		return 0, err
	}
	t, err := store.Optional(s.Billing.Store.CardTransaction(ctx, name, c.externalID()))
	switch {
	case err != nil:
		return 0, err
	case t != nil && t.OrderID != order.ID:
		return 0, errBadRequest
	case t != nil && t.State < 0:
		return 0, errCancelled
	}
	if err := s.Billing.Hold(ctx, billing.Intent{Provider: name, OrderID: order.ID, Currency: billing.UZS, Amount: c.tiyin}, hold); err != nil {
		return 0, err
	}
	if c.failure < 0 {
		return 0, errCancelled
	}
	if t != nil {
		return t.ID, nil
	}
	now := s.Billing.Clock.Now().UnixMilli()
	t = &store.CardTransaction{
		Provider: name, ExternalID: c.externalID(), Document: c.document, OrderID: order.ID, Amount: order.Amount,
		State: store.CardOpen, ProviderTime: now, CreateTime: now,
	}
	added, err := s.Billing.Store.AddCardTransaction(ctx, t)
	if err == nil && !added {
		return 0, errBadRequest
	}
	return t.ID, err
}

// complete settles a prepared transaction. By now the money has left the card,
// so it is accepted whatever has become of the order; billing finds it a place.
func (s *Shop) complete(ctx context.Context, c call) (int64, error) {
	order, err := s.lockOrder(ctx, c)
	if err != nil {
		return 0, err
	}
	t, err := store.Optional(s.Billing.Store.CardTransaction(ctx, name, c.externalID()))
	switch {
	case err != nil:
		return 0, err
	case t == nil || t.ID != c.prepareID || t.OrderID != order.ID:
		return 0, errNoTransaction
	case t.State == store.CardPaid && c.failure < 0:
		// Click does not sign its error field, so this withdraws nothing by itself.
		return 0, cancelledAfter(s.Billing.Dispute(ctx, name, t.ExternalID))
	case t.State == store.CardPaid:
		return 0, errAlreadyPaid
	case c.tiyin != t.Amount:
		return 0, errWrongAmount
	case t.State < 0:
		return 0, errCancelled
	case c.failure < 0:
		return 0, cancelledAfter(s.Billing.CancelCard(ctx, t, order, c.failure))
	default:
		return t.ID, s.Billing.ConfirmCard(ctx, t)
	}
}

func (s *Shop) lockOrder(ctx context.Context, c call) (*billing.Purchase, error) {
	order, err := s.Billing.Lock(ctx, c.orderID)
	if errors.Is(err, store.ErrNotFound) || err == nil && order.Provider != name {
		return nil, errNoOrder
	}
	return order, err
}

// cancelledAfter answers "cancelled" and keeps what was written, unless writing it failed.
func cancelledAfter(err error) error {
	if err != nil {
		return err
	}
	return store.Keep(errCancelled)
}
