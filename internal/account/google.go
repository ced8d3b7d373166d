package account

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/oidc"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

var errDuplicateGoogle = fault.New(fault.Conflict, "DUPLICATE_GOOGLE_LINK")

// ForGoogle returns the account of a proven Google user, and makes one if they
// have none. A matching e-mail never leads to an existing account.
func (s *Service) ForGoogle(ctx context.Context, google oidc.Identity, lang i18n.Lang, origin store.Origin) (user *store.User, isNew bool, err error) {
	if user, err = s.Store.UserByGoogleID(ctx, google.Subject); !errors.Is(err, store.ErrNotFound) {
		return user, false, err
	}
	user = &store.User{
		Provider: store.ProviderGoogle, GoogleID: google.Subject, Language: lang,
		FirstName: text.Clean(google.FirstName), LastName: text.Clean(google.LastName),
	}
	if google.EmailVerified {
		user.Email, _ = text.Email(google.Email) // an odd address is simply not taken over
	}
	if err = s.create(ctx, user, origin); errors.Is(err, store.ErrDuplicate) {
		user.Email, user.Handle = "", ""
		err = s.create(ctx, user, origin)
	}
	if errors.Is(err, store.ErrDuplicate) {
		// A sign-in running beside this one has just made it.
		user, err = s.Store.UserByGoogleID(ctx, google.Subject)
		return user, false, err
	}
	if err == nil {
		user, err = s.inherit(ctx, user, s.mark("google", google.Subject))
	}
	return user, true, err
}

// MayLinkGoogle refuses to start a link that would not be allowed.
func (s *Service) MayLinkGoogle(actor *session.Actor) error {
	if actor.User.GoogleID != "" {
		return errDuplicateGoogle
	}
	return s.requireStepUpUnlessFirst(actor, true)
}

// LinkGoogle adds Google as a way in, once MayLinkGoogle has agreed.
func (s *Service) LinkGoogle(ctx context.Context, actor *session.Actor, googleID string) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		user, err := s.Store.UpdateUser(ctx, actor.User.ID, actor.Origin(), func(u *store.User) { u.GoogleID = googleID })
		if errors.Is(err, store.ErrDuplicate) {
			return errDuplicateGoogle
		}
		if err != nil {
			return err
		}
		return s.announce(ctx, user, actor.Origin(), "google.linked")
	})
}

// UnlinkGoogle removes Google as a way in.
func (s *Service) UnlinkGoogle(ctx context.Context, actor *session.Actor) error {
	has := func(u *store.User) bool { return u.GoogleID != "" }
	return s.removeWayIn(ctx, actor, has, func(ctx context.Context, user *store.User) error {
		if err := s.Store.MarkIdentity(ctx, s.mark("google", user.GoogleID), user.ID); err != nil {
			return err
		}
		if _, err := s.Store.UpdateUser(ctx, user.ID, actor.Origin(), func(u *store.User) { u.GoogleID = "" }); err != nil {
			return err
		}
		return s.announce(ctx, user, actor.Origin(), "google.unlinked")
	})
}
