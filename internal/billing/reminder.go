package billing

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

const (
	// remindedWithin is how late, after downtime, an expiry is still worth a message.
	remindedWithin = 7 * access.Day
	// renewalGrace is how long a renewal that is due gets to arrive before its absence is news.
	renewalGrace = 6 * time.Hour
)

// Remind tells learners that their access will end soon, and that it has: once
// each, however often it runs.
func (s *Service) Remind(ctx context.Context) error {
	now := s.Clock.Now()
	grants, err := s.Store.LastGrantsEnding(ctx, now.Add(-remindedWithin), now.Add(s.Config.ExpiryNotice))
	errs := []error{err}
	for _, grant := range grants {
		errs = append(errs, s.Store.Tx(ctx, func(ctx context.Context) error { return s.remind(ctx, &grant, now) }))
	}
	return errors.Join(errs...)
}

func (s *Service) remind(ctx context.Context, grant *store.Grant, now time.Time) error {
	renewing, err := s.renewing(ctx, grant.UserID, grant.Item)
	if err != nil {
		return err
	}
	ends, sentence := *grant.EndsAt, "billing.expired"
	ended := !ends.After(now)
	switch {
	case ended && renewing != nil && now.Sub(ends) < renewalGrace:
		return nil
	case ended:
	case ends.Sub(grant.CreatedAt) <= s.Config.ExpiryNotice:
		return nil // the receipt has only just said when it ends
	case renewing != nil:
		sentence = "billing.renews_soon"
	default:
		sentence = "billing.expires_soon"
	}
	if first, err := s.Store.Claim(ctx, sentence+":"+grant.ID, "reminder", ends.Add(remindedWithin)); !first {
		return err
	}

	offer, err := s.Access.Offer(ctx, grant.Item.ID())
	if err != nil {
		return err
	}
	if ended {
		if err := s.Store.Audit(ctx, store.BySystem(), "access.expired", grant.UserID, offer.Slug); err != nil {
			return err
		}
	}
	user, err := s.Store.User(ctx, grant.UserID)
	if err != nil || user.IsDeleted() || user.Banned {
		return err
	}
	lang := user.Language
	button := s.shopButton(lang.T("billing.manage"), "mine")
	if grant.Item.CourseID != nil {
		button = s.shopButton(lang.T("shop.renew"), "course/"+grant.Item.ID())
	}
	text := lang.HTML(sentence, "Title", offer.Title, "Date", i18n.DateTime(ends, s.Config.Zone()))
	return s.Outbox.ToLearner(ctx, user, notify.Say(text, button))
}
