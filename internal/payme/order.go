package payme

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// receipt is what Payme needs to make the fiscal receipt.
type receipt struct {
	Type  int    `json:"receipt_type"`
	Items []item `json:"items"`
}

// item's price less its discount is the amount paid.
type item struct {
	Title       string `json:"title"`
	Price       int64  `json:"price"`
	Discount    int64  `json:"discount"`
	Count       int    `json:"count"`
	Code        string `json:"code"`
	PackageCode string `json:"package_code"`
	VATPercent  int    `json:"vat_percent"`
}

func (m *Merchant) checkPerform(ctx context.Context, p *params) (any, error) {
	order, err := store.InTx(ctx, m.Billing.Store, func(ctx context.Context) (*billing.Purchase, error) { return m.payable(ctx, p) })
	if err != nil {
		return nil, err
	}
	result := map[string]any{"allow": true}
	if cfg := m.Billing.Config; cfg.FiscalIKPU != "" {
		result["detail"] = receipt{Items: []item{{
			Title: order.Title, Price: order.Amount + order.Discount, Discount: order.Discount, Count: 1,
			Code: cfg.FiscalIKPU, PackageCode: cfg.FiscalPackageCode, VATPercent: int(cfg.FiscalVATPercent),
		}}}
	}
	return result, nil
}

// intent reads which order is to be paid, and how much. An amount that is not
// a whole number of tiyin reads as one that matches no order.
func (p *params) intent() billing.Intent {
	var orderID string
	if json.Unmarshal(p.Account[accountField], &orderID) != nil {
		orderID = string(p.Account[accountField])
	}
	amount, _ := p.Amount.Int64()
	return billing.Intent{Provider: name, OrderID: text.Fold(text.Clean(orderID)), Currency: billing.UZS, Amount: amount}
}

// payable returns the locked order if a new transaction may be opened on it.
func (m *Merchant) payable(ctx context.Context, p *params) (*billing.Purchase, error) {
	if p.Amount == "" || p.Account == nil {
		return nil, badRequest()
	}
	busy := m.Billing.Config.PaymeBusyCode
	order, err := m.Billing.Check(ctx, p.intent())
	switch {
	case errors.Is(err, billing.ErrUnknownOrder):
		return nil, refusal(codeUnknownOrder, "error.order_unknown", accountField)
	case errors.Is(err, billing.ErrWrongAmount):
		return nil, refusal(codeWrongAmount, "error.order_wrong_amount", "amount")
	case errors.Is(err, billing.ErrOrderPaid):
		return nil, refusal(busy, "error.order_paid", accountField)
	case errors.Is(err, billing.ErrOrderClosed):
		return nil, refusal(codeOrderClosed, "error.order_closed", accountField)
	case err != nil:
		return nil, err
	}
	open, err := m.Billing.Store.OpenCardTransactions(ctx, order.ID)
	if err != nil {
		return nil, err
	}
	for _, t := range open {
		if m.timeLeft(t.ProviderTime) > 0 {
			return nil, refusal(busy, "payme.busy", accountField)
		}
		if err := m.Billing.CancelCard(ctx, &t, order, reasonTimeout); err != nil {
			return nil, err
		}
	}
	return order, nil
}
