package account

import (
	"context"
	"slices"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// ErrContactInUse holds back a proven phone or e-mail that is another account's
// only login, so that its owner can link that account instead of stranding it.
var ErrContactInUse = fault.New(fault.Conflict, "CONTACT_IN_USE").With("action", "OFFER_LINK")

// contactKind is what differs between a phone and an e-mail when one is proven.
type contactKind struct {
	name   string
	holder func(*store.Store, context.Context, string) (*store.User, error)
	fields func(*store.User) (value *string, proven *bool)
}

var (
	phoneContact = contactKind{"phone", (*store.Store).UserByPhone, func(u *store.User) (*string, *bool) { return &u.Phone, &u.PhoneVerified }}
	emailContact = contactKind{"email", (*store.Store).UserByEmail, func(u *store.User) (*string, *bool) { return &u.Email, &u.EmailVerified }}
)

func (k contactKind) set(value string, proven bool) func(*store.User) {
	return func(u *store.User) {
		field, flag := k.fields(u)
		*field, *flag = value, proven
	}
}

// prove gives an account a contact that it has proven, taking it from whoever
// held it. Purchases never move with it. Only force takes another account's last login.
func (s *Service) prove(ctx context.Context, kind contactKind, userID, value string, force bool, origin store.Origin) (*store.User, error) {
	origin = origin.Because(kind.name + " proven")
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		before, err := s.lockClaimant(ctx, userID)
		if err != nil {
			return nil, err
		}
		old, wasProven := kind.fields(before)
		if *old == value && *wasProven {
			return before, nil
		}
		if err := s.takeFromHolder(ctx, kind, before, value, force, origin); err != nil {
			return nil, err
		}
		user, err := s.Store.UpdateUser(ctx, userID, origin, kind.set(value, true))
		if err != nil {
			return nil, err
		}
		switch {
		case *old == "" || *old == value:
			err = s.Store.Audit(ctx, origin, kind.name+".proven", userID, "")
		case kind.name == phoneContact.name:
			err = s.phoneChanged(ctx, user, *old, origin)
		default:
			err = s.announce(ctx, user, origin, "email.changed")
		}
		if err != nil {
			return nil, err
		}
		if err := s.collectGrants(ctx, user, value); err != nil {
			return nil, err
		}
		return s.inherit(ctx, user, s.mark(kind.name, value))
	})
}

func (s *Service) takeFromHolder(ctx context.Context, kind contactKind, claimant *store.User, value string, force bool, origin store.Origin) error {
	holder, err := store.Optional(kind.holder(s.Store, ctx, value))
	if holder == nil || holder.ID == claimant.ID {
		return err
	}
	// The claimant's address is not the holder's to read in their history.
	holder, err = s.Store.UpdateUser(ctx, holder.ID, store.BySystem().Because(origin.Reason+" by another account"), kind.set("", false))
	if err != nil {
		return err
	}
	if waysIn(holder) == 0 {
		if err := s.strand(ctx, holder, claimant, value, force); err != nil {
			return err
		}
	}
	if err := s.announce(ctx, holder, store.BySystem(), kind.name+".taken"); err != nil || kind.name != phoneContact.name {
		return err
	}
	return s.PhoneChanged.Fire(ctx, PhoneChange{User: holder, Old: value, TakenBy: claimant})
}

// strand leaves an account with no way in. Unless it is deleted and holds
// nothing, that takes force; if it has purchases, the admins are told.
func (s *Service) strand(ctx context.Context, holder, claimant *store.User, login string, force bool) error {
	paid, err := s.hasPurchases(ctx, holder)
	switch {
	case err != nil:
		return err
	case !force && (paid || !holder.IsDeleted()):
		return ErrContactInUse.With("login", login)
	case !paid:
		return nil
	}
	return s.Outbox.ToAdmins(ctx, func(lang i18n.Lang) notify.Message {
		return notify.Say(lang.HTML("notice.stranded", "Name", holder.Name(), "ID", holder.ID, "Claimant", claimant.ID))
	})
}

func (s *Service) collectGrants(ctx context.Context, user *store.User, contact string) error {
	collected, err := s.Access.Collect(ctx, user.ID, contact)
	for _, offer := range collected {
		if err := s.Outbox.ToLearner(ctx, user, notify.Say(user.Language.HTML("notice.collected", "Title", offer.Title))); err != nil {
			return err
		}
	}
	return err
}

func (s *Service) phoneChanged(ctx context.Context, user *store.User, old string, origin store.Origin) error {
	if old == "" {
		return s.announce(ctx, user, origin, "phone.added")
	}
	if err := s.announce(ctx, user, origin, "phone.changed"); err != nil {
		return err
	}
	return s.PhoneChanged.Fire(ctx, PhoneChange{User: user, Old: old})
}

// hasPurchases counts a gift from staff and a course got with a 100% code too.
func (s *Service) hasPurchases(ctx context.Context, user *store.User) (bool, error) {
	grants, err := s.Store.Grants(ctx, user.ID)
	return slices.ContainsFunc(grants, func(g store.Grant) bool { return g.Tier > tier.Free }), err
}
