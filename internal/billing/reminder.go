package billing

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

// remindedWithin is how late, after downtime, an expiry is still worth a message.
const remindedWithin = 7 * access.Day

// Remind tells learners that they will soon be charged, that their access will
// soon end, and that it has: once each, however often it runs.
func (s *Service) Remind(ctx context.Context) error {
	now := s.Clock.Now()
	soon := now.Add(s.Config.ExpiryNotice)
	orders, ordersErr := s.Store.OrdersRenewingBy(ctx, soon)
	grants, grantsErr := s.Store.LastGrantsEnding(ctx, now.Add(-remindedWithin), soon)
	errs := []error{ordersErr, grantsErr}
	for _, order := range orders {
		errs = append(errs, s.Store.Tx(ctx, func(ctx context.Context) error { return s.remindOfCharge(ctx, &order, now) }))
	}
	for _, grant := range grants {
		errs = append(errs, s.Store.Tx(ctx, func(ctx context.Context) error { return s.remindOfEnd(ctx, &grant, now) }))
	}
	return errors.Join(errs...)
}

func (s *Service) remindOfCharge(ctx context.Context, order *store.Order, now time.Time) error {
	const sentence = "billing.renews_soon"
	payments, err := s.Store.OrderPayments(ctx, order.ID)
	if err != nil {
		return err
	}
	due := nextCharge(order, payments)
	if left := due.Sub(now); left <= 0 || left > s.Config.ExpiryNotice {
		return nil
	}
	key := fmt.Sprintf("%s:%s:%d", sentence, order.ID, len(payments))
	if first, err := s.Store.Claim(ctx, key, "reminder", due.Add(remindedWithin)); !first {
		return err
	}
	return s.sendReminder(ctx, order.UserID, order.Item, sentence, due)
}

func (s *Service) remindOfEnd(ctx context.Context, grant *store.Grant, now time.Time) error {
	renewing, err := s.renewing(ctx, grant.UserID, grant.Item)
	if err != nil {
		return err
	}
	ends, sentence := *grant.EndsAt, "billing.expires_soon"
	ended := !ends.After(now)
	switch {
	case renewing != nil && !ended, grant.HasGraceAt(now):
		return nil
	case ended:
		sentence = "billing.expired"
	case ends.Sub(grant.CreatedAt) <= s.Config.ExpiryNotice:
		return nil // the receipt has only just said when it ends
	}
	if first, err := s.Store.Claim(ctx, sentence+":"+grant.ID, "reminder", ends.Add(remindedWithin)); !first {
		return err
	}
	if ended {
		offer, err := s.Access.Offer(ctx, grant.Item.ID())
		if err != nil {
			return err
		}
		if err := s.Store.Audit(ctx, store.BySystem(), "access.expired", grant.UserID, offer.Slug); err != nil {
			return err
		}
	}
	return s.sendReminder(ctx, grant.UserID, grant.Item, sentence, ends)
}

func (s *Service) sendReminder(ctx context.Context, userID string, item store.Item, sentence string, date time.Time) error {
	user, err := s.Store.User(ctx, userID)
	if err != nil || user.IsDeleted() || user.Banned {
		return err
	}
	offer, err := s.Access.Offer(ctx, item.ID())
	if err != nil {
		return err
	}
	lang := user.Language
	button := s.shopButton(lang.T("billing.manage"), "mine")
	if item.CourseID != nil {
		button = s.shopButton(lang.T("shop.renew"), "course/"+item.ID())
	}
	text := lang.HTML(sentence, "Title", offer.Title, "Date", i18n.DateTime(date, s.Config.Zone()))
	return s.Outbox.ToLearner(ctx, user, notify.Say(text, button))
}
