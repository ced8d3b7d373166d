package staff

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// ErrNoSuchOffer refuses a slug that names no course and no plan.
var ErrNoSuchOffer = fault.New(fault.NotFound, "NO_SUCH_OFFER")

// Change is access that was given or taken back.
type Change struct {
	// Offer's Days is the term that was given.
	Offer access.Offer
	// User is nil when the access waits, or waited, for someone to prove Contact.
	User    *store.User
	Contact string
}

// Grant gives a course or plan for a number of days, or with 0 for its usual
// term. Who is anything that [Service.Find] takes. A phone or an e-mail that
// nobody has proven gets nothing yet: the access waits for the proof.
func (s *Service) Grant(ctx context.Context, who, idOrSlug string, days int, origin store.Origin) (Change, error) {
	if days < 0 || days > MaxDays {
		return Change{}, errTerm
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Change, error) {
		change, err := s.address(ctx, who, idOrSlug)
		if err != nil {
			return change, err
		}
		change.Offer.Days = cmp.Or(days, change.Offer.Days)
		gift := access.Gift{Offer: change.Offer, Source: store.SourceStaff, Origin: origin}
		if change.User == nil {
			return change, s.setAside(ctx, change.Contact, gift)
		}
		if _, _, err := s.Access.Give(ctx, change.User.ID, gift); err != nil {
			return change, err
		}
		return change, s.tell(ctx, change.User, i18n.M("moderation.notice.granted", "Title", change.Offer.Title, "Term", change.Term()))
	})
}

// Term says for how long the access was given.
func (c Change) Term() i18n.Text {
	if c.Offer.Days == 0 {
		return i18n.M("moderation.for_life")
	}
	return i18n.M("fraud.span.days", "Count", c.Offer.Days)
}

func (s *Service) setAside(ctx context.Context, contact string, gift access.Gift) error {
	delivery, err := s.Access.GiveToContact(ctx, contact, "", gift)
	if err != nil {
		return err
	}
	if !delivery.New {
		return ErrNothingToDo.Saying(i18n.M("moderation.already_waiting"))
	}
	return s.Store.Audit(ctx, gift.Origin, "access.set_aside", "", gift.Offer.Slug)
}

// Revoke takes back a course or plan, however it was got, or cancels a grant
// that still waits. It stops a plan's renewals, and refunds nothing.
func (s *Service) Revoke(ctx context.Context, who, idOrSlug string, origin store.Origin) (Change, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Change, error) {
		change, err := s.address(ctx, who, idOrSlug)
		if err != nil {
			return change, err
		}
		if change.User == nil {
			cancelled, err := s.Access.CancelWaiting(ctx, change.Contact, change.Offer.Item)
			if err != nil {
				return change, err
			}
			if cancelled {
				return change, s.Store.Audit(ctx, origin, "access.wait_cancelled", "", change.Offer.Slug)
			}
			// An unproven phone earns nothing, but it does name its account.
			if change.User, err = s.FindOne(ctx, who); err != nil {
				return change, err
			}
		}
		if plan := change.Offer.Item.PlanID; plan != nil {
			if err := s.Billing.Cancel(ctx, change.User.ID, *plan, origin); err != nil && !errors.Is(err, billing.ErrNotRenewing) {
				return change, err
			}
		}
		revoked, err := s.Access.Revoke(ctx, change.User.ID, change.Offer.Item, origin)
		if err != nil {
			return change, err
		}
		if !revoked {
			return change, ErrNothingToDo.Saying(i18n.M("moderation.no_access"))
		}
		return change, s.tell(ctx, change.User, i18n.M("moderation.notice.revoked", "Title", change.Offer.Title))
	})
}

// address finds the offer, and the account or else the unproven contact that it concerns.
func (s *Service) address(ctx context.Context, who, idOrSlug string) (Change, error) {
	offer, err := s.Access.Offer(ctx, strings.ToLower(idOrSlug))
	if errors.Is(err, store.ErrNotFound) {
		err = ErrNoSuchOffer
	}
	if err != nil {
		return Change{}, err
	}
	found, err := s.Find(ctx, who)
	if err != nil {
		return Change{}, err
	}
	contact := asContact(who)
	if contact != "" {
		found = slices.DeleteFunc(found, func(u store.User) bool {
			return u.Phone == contact && !u.PhoneVerified || u.Email == contact && !u.EmailVerified
		})
		if len(found) == 0 {
			return Change{Offer: offer, Contact: contact}, nil
		}
	}
	user, err := only(found)
	return Change{Offer: offer, User: user}, err
}
