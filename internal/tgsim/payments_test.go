package tgsim_test

import (
	"strings"
	"testing"
	"time"

	"github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
)

const month = 30 * 24 * time.Hour

type invoice = bot.CreateInvoiceLinkParams

func (w *world) invoiceLink(changes ...func(*invoice)) (string, error) {
	params := &invoice{Title: "Go", Description: "A course", Payload: "order-1", Currency: "XTR", Prices: []models.LabeledPrice{{Label: "Go", Amount: 250}}}
	for _, change := range changes {
		change(params)
	}
	return w.bot.CreateInvoiceLink(w.ctx, params)
}

func monthly(i *invoice) { i.SubscriptionPeriod = int(month.Seconds()) }

func TestInvoicesThatTelegramRefuses(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	for name, change := range map[string]func(*invoice){
		"long title":        func(i *invoice) { i.Title = strings.Repeat("a", 33) },
		"no description":    func(i *invoice) { i.Description = "" },
		"long payload":      func(i *invoice) { i.Payload = strings.Repeat("я", 65) },
		"provider token":    func(i *invoice) { i.ProviderToken = "x" },
		"two prices":        func(i *invoice) { i.Prices = append(i.Prices, i.Prices...) },
		"free":              func(i *invoice) { i.Prices[0].Amount = 0 },
		"weekly":            func(i *invoice) { i.SubscriptionPeriod = 604800 },
		"dear subscription": func(i *invoice) { monthly(i); i.Prices[0].Amount = 10_001 },
	} {
		require.ErrorIs(t, errOf(w.invoiceLink(change)), bot.ErrorBadRequest, name)
	}
}

func TestMoneyMovesOnlyAfterTheBotAgrees(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	link := must(w.invoiceLink())
	outcome := make(chan error)
	pay := func() { outcome <- errOf(w.aziza.Pay(w.ctx, link)) }

	go pay()
	answer := &bot.AnswerPreCheckoutQueryParams{PreCheckoutQueryID: w.next().PreCheckoutQuery.ID}
	require.ErrorContains(t, errOf(w.bot.AnswerPreCheckoutQuery(w.ctx, answer)), "error_message")
	answer.ErrorMessage = "Sold out"
	must(w.bot.AnswerPreCheckoutQuery(w.ctx, answer))
	require.Equal(t, &tgsim.DeclinedError{Message: "Sold out"}, <-outcome)
	require.Empty(t, w.Charges())

	go pay()
	query := w.next().PreCheckoutQuery
	require.Equal(t, 250, query.TotalAmount)
	must(w.bot.AnswerPreCheckoutQuery(w.ctx, &bot.AnswerPreCheckoutQueryParams{PreCheckoutQueryID: query.ID, OK: true}))
	require.NoError(t, <-outcome)
	require.Equal(t, &models.SuccessfulPayment{
		Currency: "XTR", TotalAmount: 250, InvoicePayload: "order-1", TelegramPaymentChargeID: w.Charges()[0].ID,
	}, w.next().Message.SuccessfulPayment)
}

func TestAnUnansweredPreCheckoutCancelsThePurchase(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{PreCheckoutTimeout: time.Millisecond})
	require.ErrorIs(t, errOf(w.aziza.Pay(w.ctx, must(w.invoiceLink()))), tgsim.ErrCheckoutTimeout)

	late := &bot.AnswerPreCheckoutQueryParams{PreCheckoutQueryID: w.next().PreCheckoutQuery.ID, OK: true}
	require.ErrorContains(t, errOf(w.bot.AnswerPreCheckoutQuery(w.ctx, late)), "too old")
	require.Empty(t, w.Charges())
}

func TestAChargeIsRefundedOnceAndOnlyToItsPayer(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	charge := must(w.aziza.Pay(w.ctx, must(w.invoiceLink()), tgsim.WithoutPreCheckout(), tgsim.LoseUpdate()))
	refund := func(userID int64) error {
		return errOf(w.bot.RefundStarPayment(w.ctx, &bot.RefundStarPaymentParams{UserID: userID, TelegramPaymentChargeID: charge.ID}))
	}
	require.ErrorContains(t, refund(1), "CHARGE_NOT_FOUND")
	require.NoError(t, refund(w.aziza.ID()))
	require.Equal(t, charge.ID, w.next().Message.RefundedPayment.TelegramPaymentChargeID)
	require.ErrorContains(t, refund(w.aziza.ID()), "CHARGE_ALREADY_REFUNDED")
	require.Error(t, errOf(charge.Chargeback()))
}

func TestLostUpdatesStillShowInTheTransactions(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	charge := must(w.aziza.Pay(w.ctx, must(w.invoiceLink()), tgsim.WithoutPreCheckout(), tgsim.LoseUpdate()))
	must(charge.Chargeback(tgsim.LoseUpdate()))
	require.Zero(t, w.Pending())

	page := func(offset int) []models.StarTransaction {
		return must(w.bot.GetStarTransactions(w.ctx, &bot.GetStarTransactionsParams{Offset: offset, Limit: 1})).Transactions
	}
	payment, refund := page(0)[0], page(1)[0]
	require.Equal(t, "order-1", payment.Source.User.InvoicePayload)
	require.Equal(t, w.aziza.ID(), refund.Receiver.User.User.ID)
	require.Equal(t, []string{charge.ID, charge.ID}, []string{payment.ID, refund.ID})
	require.Empty(t, page(2))
}

func TestASubscriptionRenewsUntilSomeoneCancelsIt(t *testing.T) {
	w := newPollingWorld(t, tgsim.Options{})
	first := must(w.aziza.Pay(w.ctx, must(w.invoiceLink(monthly)), tgsim.WithoutPreCheckout()))
	require.True(t, w.next().Message.SuccessfulPayment.IsFirstRecurring)

	w.clock.Advance(month)
	must(first.Renew())
	renewal := w.next().Message.SuccessfulPayment
	require.True(t, renewal.IsRecurring && !renewal.IsFirstRecurring)
	require.NotEqual(t, first.ID, renewal.TelegramPaymentChargeID)
	require.EqualValues(t, morning.Add(2*month).Unix(), renewal.SubscriptionExpirationDate)

	must(first.FailRenewal())
	require.EqualValues(t, "failed", w.next().Subscription.State)
	must(first.Cancel())
	require.EqualValues(t, "canceled", w.next().Subscription.State)
	require.ErrorIs(t, errOf(first.Renew()), tgsim.ErrCancelled)
	must(first.Resume())
	require.True(t, first.Renews())

	edit := &bot.EditUserStarSubscriptionParams{UserID: w.aziza.ID(), TelegramPaymentChargeID: first.ID, IsCanceled: true}
	must(w.bot.EditUserStarSubscription(w.ctx, edit))
	require.ErrorIs(t, errOf(first.Resume()), tgsim.ErrCancelled)
	edit.IsCanceled = false
	must(w.bot.EditUserStarSubscription(w.ctx, edit))
	require.False(t, first.Renews(), "only the payer can switch it back on")
	require.NoError(t, errOf(first.Resume()))
}
