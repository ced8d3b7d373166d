package bot

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	// starsHold is how long an approved payment may take to arrive.
	starsHold = 2 * time.Minute
	// termsInChat leaves room in one message for the caps. The Mini App shows the whole text.
	termsInChat = 2800
)

var renewals = map[models.BotSubscriptionState]store.Renewal{
	"active": store.RenewalActive, "canceled": store.RenewalCancelled, "failed": store.RenewalFailed,
}

// Payments is what Telegram tells the bot about Stars, and the commands about money.
type Payments struct {
	Bot     *Bot
	Billing *billing.Service
}

// Register adds the handlers to the bot.
func (p *Payments) Register() {
	p.Bot.Checkout(p.approve)
	p.Bot.On(func(r *Request) bool { return r.Update.Message != nil && r.Message.SuccessfulPayment != nil }, p.paid)
	p.Bot.On(func(r *Request) bool { return r.Update.Message != nil && r.Message.RefundedPayment != nil }, p.refunded)
	p.Bot.On(func(r *Request) bool { return r.Update.Subscription != nil }, p.subscriptionChanged)
	p.Bot.Command(Command{Name: "terms", Handle: p.terms}, Command{Name: "refund", Admin: true, Handle: p.refund})
	p.Bot.AdminButton(billing.ReviewAction, p.decide)
}

func (p *Payments) approve(ctx context.Context, q *models.PreCheckoutQuery) error {
	return p.Billing.Hold(ctx, starsIntent(q.From.ID, q.InvoicePayload, q.Currency, q.TotalAmount), starsHold)
}

func (p *Payments) paid(ctx context.Context, r *Request) error {
	m := r.Message.SuccessfulPayment
	return neverRefused(p.Billing.Paid(ctx, billing.Charge{
		Intent: starsIntent(r.Sender.ID, m.InvoicePayload, m.Currency, m.TotalAmount),
		ID:     m.TelegramPaymentChargeID, Period: int64(m.SubscriptionExpirationDate), Starts: m.IsFirstRecurring,
	}))
}

func (p *Payments) refunded(ctx context.Context, r *Request) error {
	m := r.Message.RefundedPayment
	return neverRefused(p.Billing.Refunded(ctx, billing.Charge{
		Intent: starsIntent(r.Sender.ID, m.InvoicePayload, m.Currency, m.TotalAmount), ID: m.TelegramPaymentChargeID,
	}))
}

// neverRefused makes a failure of a refusal, which would otherwise be told to
// the payer and acknowledged: money that has moved must be retried until it is recorded.
func neverRefused(err error) error {
	if _, refused := fault.As(err); refused {
		return errors.New("cannot record money: " + err.Error())
	}
	return err
}

func (p *Payments) subscriptionChanged(ctx context.Context, r *Request) error {
	change := r.Update.Subscription
	renewal, known := renewals[change.State]
	if !known {
		return nil
	}
	return p.Billing.RenewalChanged(ctx, starsIntent(r.Sender.ID, change.InvoicePayload, billing.XTR, 0), renewal)
}

func (p *Payments) terms(ctx context.Context, r *Request) error {
	terms, err := p.Billing.Terms(ctx, r.Lang)
	if err != nil {
		return err
	}
	message := r.Lang.HTML("billing.terms", "Text", text.Truncate(terms.Text, termsInChat),
		"FairUse", strings.Join(terms.FairUse, "\n"), "Notice", terms.Notice)
	return r.Say(ctx, message, notify.Button{Label: r.Lang.T("shop.terms"), MiniApp: p.Bot.Config.Link(MiniAppPath + "?screen=terms")})
}

func (p *Payments) refund(ctx context.Context, r *Request) error {
	if r.ChatID != p.Bot.Config.StaffChatID {
		r.ChatID = r.Sender.ID // Any other group must not see a payment.
	}
	if len(strings.Fields(r.Args)) != 1 {
		return r.Say(ctx, r.Lang.HTML("billing.refund_usage"))
	}
	payment, err := p.Billing.Refund(ctx, r.Args, r.AdminOrigin())
	if refusal, _ := fault.As(err); errors.Is(err, billing.ErrRefundInCabinet) {
		card := p.Billing.Card(r.Lang, "billing.payment", payment)
		card.Text = i18n.Lines(card.Text, i18n.Escape(refusal.Message.In(r.Lang)))
		return r.Reply(ctx, card)
	}
	if err != nil {
		return err
	}
	return r.Say(ctx, r.Lang.HTML("billing.refund_queued", "Amount", billing.Money(r.Lang, payment.Amount, payment.Currency)))
}

func (p *Payments) decide(ctx context.Context, r *Request) error {
	decision, paymentID, _ := strings.Cut(r.Args, ":")
	return p.Billing.Decide(ctx, paymentID, billing.Decision(decision), r.AdminOrigin())
}
