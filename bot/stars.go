package bot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	telegram "github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// Telegram's limits on invoices.
const (
	maxInvoiceTitle       = 32
	maxInvoiceDescription = 255
	subscriptionDays      = 30
	maxSubscriptionStars  = 10_000
)

// Stars is Telegram Stars as a way to pay. An invoice's payload is its order's id.
type Stars struct {
	Client *Client
}

// Name implements billing.Provider.
func (Stars) Name() string { return billing.Stars }

// Currency implements billing.Provider.
func (Stars) Currency() string { return billing.XTR }

// PayURL implements billing.Provider.
func (s Stars) PayURL(ctx context.Context, order *store.Order, lang i18n.Lang) (string, error) {
	title, description := text.Truncate(order.Title, maxInvoiceTitle), lang.T("billing.invoice_for_life", "Title", order.Title)
	if order.Days > 0 {
		description = lang.T("billing.invoice_for_days", "Title", order.Title, "Days", order.Days)
	}
	invoice := &telegram.CreateInvoiceLinkParams{
		Title: title, Description: text.Truncate(description, maxInvoiceDescription), Payload: order.ID,
		Currency: billing.XTR, Prices: []models.LabeledPrice{{Label: title, Amount: int(order.Amount)}},
	}
	if order.Recurring {
		invoice.SubscriptionPeriod = subscriptionDays * 24 * 60 * 60
	}
	return s.Client.CreateInvoiceLink(ctx, invoice)
}

// Refund implements billing.Refunder.
func (s Stars) Refund(ctx context.Context, payment *store.Payment) error {
	_, err := s.Client.RefundStarPayment(ctx, &telegram.RefundStarPaymentParams{UserID: payment.PayerID, TelegramPaymentChargeID: payment.ChargeID})
	if err != nil && strings.Contains(err.Error(), "ALREADY_REFUNDED") {
		return nil
	}
	return finalIfRefused(err)
}

// CanRenew implements billing.Renewer.
func (Stars) CanRenew(amount int64, days int) bool {
	return days == subscriptionDays && amount <= maxSubscriptionStars
}

// StopRenewal implements billing.Renewer.
func (s Stars) StopRenewal(ctx context.Context, payerID int64, chargeID string) error {
	_, err := s.Client.EditUserStarSubscription(ctx, &telegram.EditUserStarSubscriptionParams{
		UserID: payerID, TelegramPaymentChargeID: chargeID, IsCanceled: true,
	})
	return finalIfRefused(err)
}

// Entries implements billing.Statement.
func (s Stars) Entries(ctx context.Context, offset int) ([]billing.Entry, error) {
	page, err := s.Client.GetStarTransactions(ctx, &telegram.GetStarTransactionsParams{Offset: offset, Limit: 100})
	if err != nil {
		return nil, err
	}
	entries := make([]billing.Entry, len(page.Transactions))
	for i, t := range page.Transactions {
		entry := billing.Entry{Charge: billing.Charge{ID: t.ID}, Refund: t.Source == nil, At: time.Unix(int64(t.Date), 0).UTC()}
		if partner := cmp.Or(t.Source, t.Receiver); partner != nil && partner.User != nil && partner.User.TransactionType == "invoice_payment" {
			entry.Intent = starsIntent(partner.User.User.ID, partner.User.InvoicePayload, billing.XTR, max(t.Amount, -t.Amount))
		}
		entries[i] = entry
	}
	return entries, nil
}

func starsIntent(payerID int64, payload, currency string, amount int) billing.Intent {
	return billing.Intent{Provider: billing.Stars, OrderID: text.Clean(payload), Currency: currency, Amount: int64(amount), PayerID: payerID}
}

func finalIfRefused(err error) error {
	if errors.Is(err, telegram.ErrorBadRequest) || errors.Is(err, telegram.ErrorForbidden) {
		return fmt.Errorf("%w: %w", billing.ErrRejected, err)
	}
	return err
}
