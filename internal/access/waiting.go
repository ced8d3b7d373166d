package access

import (
	"context"
	"strings"

	"github.com/darsxona/darsxona/store"
)

// Delivery is what became of a gift to a phone or an e-mail.
type Delivery struct {
	// Owner is the account that has proven the contact, or nil if the gift waits.
	Owner *store.User
	// New is false if the same gift had been given, or was waiting, already.
	New bool
}

// GiveToContact gives access to whoever has proven a phone (in E.164) or an
// e-mail. If nobody has, the gift waits: merely typing a number earns nothing.
// An imported course reaches an account once, however often it is imported.
func (s *Service) GiveToContact(ctx context.Context, contact, name string, gift Gift) (Delivery, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Delivery, error) {
		owner, err := s.provenOwner(ctx, contact)
		if err != nil {
			return Delivery{}, err
		}
		if owner != nil {
			_, given, err := s.Give(ctx, owner.ID, forOwner(owner.ID, gift))
			return Delivery{Owner: owner, New: given}, err
		}
		added, err := s.Store.AddWaitingGrant(ctx, &store.WaitingGrant{
			ID: store.NewID(), Contact: contact, Name: name, Item: gift.Offer.Item, Days: gift.Offer.Days,
			Source: gift.Source, Actor: gift.Origin.Actor,
		})
		return Delivery{New: added}, err
	})
}

// Collect hands an account what waits under a contact that it has just proven.
func (s *Service) Collect(ctx context.Context, userID, contact string) (collected []Offer, err error) {
	err = s.settle(ctx, contact, func(*store.WaitingGrant) bool { return true }, func(ctx context.Context, w *store.WaitingGrant) error {
		offer, err := s.Offer(ctx, w.Item.ID())
		if err != nil {
			return err
		}
		offer.Days = w.Days
		gift := Gift{Offer: offer, Source: w.Source, Origin: store.Origin{Actor: w.Actor, Reason: "contact proven"}}
		_, given, err := s.Give(ctx, userID, forOwner(userID, gift))
		if given {
			collected = append(collected, offer)
		}
		return err
	})
	return collected, err
}

// CancelWaiting withdraws a gift that still waits, and reports whether there was one.
func (s *Service) CancelWaiting(ctx context.Context, contact string, item store.Item) (cancelled bool, err error) {
	err = s.settle(ctx, contact, func(w *store.WaitingGrant) bool { return w.Item.ID() == item.ID() }, func(context.Context, *store.WaitingGrant) error {
		cancelled = true
		return nil
	})
	return cancelled, err
}

func (s *Service) settle(ctx context.Context, contact string, match func(*store.WaitingGrant) bool, then func(context.Context, *store.WaitingGrant) error) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		waiting, err := s.Store.WaitingGrants(ctx, contact)
		if err != nil {
			return err
		}
		for _, w := range waiting {
			if !match(&w) {
				continue
			}
			settled, err := s.Store.SettleWaitingGrant(ctx, w.ID)
			if settled {
				err = then(ctx, &w)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Service) provenOwner(ctx context.Context, contact string) (*store.User, error) {
	lookup, isEmail := s.Store.UserByPhone, strings.Contains(contact, "@")
	if isEmail {
		lookup = s.Store.UserByEmail
	}
	holder, err := store.Optional(lookup(ctx, contact))
	if holder == nil || isEmail && !holder.EmailVerified || !isEmail && !holder.PhoneVerified {
		return nil, err
	}
	return holder, nil
}

func forOwner(userID string, gift Gift) Gift {
	if gift.Source == store.SourceImport {
		gift.Reference = "import:" + userID + ":" + gift.Offer.Item.ID()
	}
	return gift
}
