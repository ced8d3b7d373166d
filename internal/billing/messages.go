package billing

import (
	"cmp"
	"context"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

func providerName(provider string) i18n.Text { return i18n.M("shop.provider." + provider) }

func (s *Service) sendReceipt(ctx context.Context, p *Purchase, payment *store.Payment, grant *store.Grant) error {
	lang, courseID := p.User.Language, ""
	if p.Item.CourseID != nil {
		courseID = *p.Item.CourseID
	}
	watch, err := s.WatchButton(p.User, courseID)
	if err != nil {
		return err
	}
	lines := []i18n.Markup{lang.HTML("billing.enrolled", "Title", p.Title)}
	if payment != nil {
		heading := "billing.receipt"
		if payment.Renews {
			heading = "billing.renewed"
		}
		lines[0] = lang.HTML(heading, "Title", p.Title, "Order", p.ID,
			"Amount", Money(lang, payment.Amount, payment.Currency), "Provider", providerName(payment.Provider))
	}
	if grant.EndsAt == nil {
		lines = append(lines, lang.HTML("billing.for_life"))
	} else {
		lines = append(lines, lang.HTML("billing.until", "Date", i18n.Date(*grant.EndsAt, s.Config.Zone())))
	}
	lines = append(lines, lang.HTML("bot.link_lifetime", "Minutes", i18n.Minutes(s.Config.HandoffTTL)))
	message := notify.Say(i18n.Lines(lines...), watch)
	message.Private = true
	return s.Outbox.ToLearner(ctx, p.User, message)
}

// tellPayer writes to whoever paid in Stars, or else to the order's owner.
func (s *Service) tellPayer(ctx context.Context, payment *store.Payment, p *Purchase, sentence string) error {
	chatID, title := payment.PayerID, ""
	if p != nil {
		chatID, title = cmp.Or(chatID, p.User.TelegramID), p.Title
	}
	if chatID == 0 {
		return nil
	}
	lang, err := s.Outbox.Language(ctx, chatID, "")
	if err != nil {
		return err
	}
	return s.Outbox.Send(ctx, chatID, notify.Say(lang.HTML(sentence, "Title", title, "Amount", Money(lang, payment.Amount, payment.Currency))))
}

func (s *Service) tellAdminsOfRefund(ctx context.Context, payment *store.Payment) error {
	return s.Outbox.ToAdmins(ctx, func(lang i18n.Lang) notify.Message {
		return notify.Say(describe(lang, "billing.refund_done", payment))
	})
}

// describe sets a payment out for the admins.
func describe(lang i18n.Lang, heading string, payment *store.Payment) i18n.Markup {
	lines := []i18n.Markup{lang.HTML(heading), lang.HTML("billing.facts",
		"Amount", Money(lang, payment.Amount, payment.Currency), "Provider", providerName(payment.Provider),
		"Payment", payment.ID, "Order", cmp.Or(payment.OrderID, "—"), "Account", cmp.Or(payment.UserID, "—"), "Charge", payment.ChargeID)}
	if payment.Problem != "" {
		lines = append(lines, lang.HTML("payment.problem."+string(payment.Problem)))
	}
	return i18n.Lines(lines...)
}

// shopButton opens the Mini App on a screen.
func (s *Service) shopButton(label, screen string) notify.Button {
	return notify.Button{Label: label, MiniApp: s.Config.Link("/app?screen=" + screen)}
}
