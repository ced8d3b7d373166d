package account

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

const maxAddressLength = 300

// Changes is a learner's edit of their account. A nil field stays as it is.
type Changes struct {
	FirstName *string `json:"firstName"`
	LastName  *string `json:"lastName"`
	Address   *string `json:"address"`
	Language  *string `json:"language"`
	// Currency is the one in which the web shop shows prices first.
	Currency *string `json:"currency"`
	// Phone sets an unproven login name. A proven phone changes only by proof.
	Phone    *string `json:"phone"`
	Email    *string `json:"email"`
	Password *string `json:"password"`
}

// Updated is an account after an edit.
type Updated struct {
	User *store.User
	// PendingEmail is an address that a link has been sent to.
	PendingEmail string
}

// Update applies all of the changes or none. A phone, e-mail or password needs step-up.
func (s *Service) Update(ctx context.Context, actor *session.Actor, changes Changes) (Updated, error) {
	changes, err := read(changes, actor.User)
	if err != nil {
		return Updated{}, err
	}
	user := actor.User
	if changes.Phone != nil || changes.Email != nil || changes.Password != nil {
		isFirst := (changes.Phone == nil || user.Phone == "") && (changes.Email == nil || user.Email == "") &&
			(changes.Password == nil || !user.HasPassword())
		if err := s.requireStepUpUnlessFirst(actor, isFirst); err != nil {
			return Updated{}, err
		}
	}
	var passwordHash string
	if changes.Password != nil {
		if passwordHash, err = s.Passwords.Hash(ctx, *changes.Password); err != nil {
			return Updated{}, err
		}
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Updated, error) { return s.apply(ctx, actor, changes, passwordHash) })
}

// read checks and tidies the changes, and drops a phone or e-mail that is no change.
func read(c Changes, user *store.User) (Changes, error) {
	var f form
	tidy := func(field **string, clean func(string) string) {
		if *field != nil {
			*field = new(clean(**field))
		}
	}
	tidy(&c.FirstName, func(v string) string { return f.name("firstName", v) })
	tidy(&c.LastName, func(v string) string { return f.name("lastName", v) })
	tidy(&c.Address, func(v string) string { return f.line("address", v, maxAddressLength) })
	tidy(&c.Language, func(v string) string { return f.choice("language", v, "uz", "ru", "en") })
	tidy(&c.Currency, func(v string) string { return f.choice("currency", v, "UZS", "XTR") })
	tidy(&c.Phone, func(v string) string { return f.phone("phone", v) })
	tidy(&c.Email, func(v string) string { return f.email("email", v) })
	if c.Password != nil {
		f.password("password", *c.Password)
	}

	after := *user
	set(&after.Phone, c.Phone)
	set(&after.Email, c.Email)
	if after.Phone == user.Phone {
		c.Phone = nil
	} else if user.PhoneVerified && user.HasTelegram() {
		f.Reject("phone", i18n.M("field.phone_proven"))
	}
	if after.Email == user.Email {
		c.Email = nil
	}
	return c, f.Err()
}

func (s *Service) apply(ctx context.Context, actor *session.Actor, c Changes, passwordHash string) (updated Updated, err error) {
	origin := actor.Origin().Because("settings")
	var before store.User
	user, err := s.Store.UpdateUser(ctx, actor.User.ID, origin, func(u *store.User) {
		before = *u
		set(&u.FirstName, c.FirstName)
		set(&u.LastName, c.LastName)
		set(&u.Address, c.Address)
		set(&u.Currency, c.Currency)
		set(&u.Language, (*i18n.Lang)(c.Language))
		u.NameTyped = u.NameTyped || u.FirstName != before.FirstName || u.LastName != before.LastName
		if c.Phone != nil {
			u.Phone, u.PhoneVerified = *c.Phone, false
		}
	})
	if errors.Is(err, store.ErrDuplicate) {
		return updated, ErrAlreadyRegistered.WithField("phone", ErrAlreadyRegistered.Message)
	}
	if err == nil && c.Phone != nil {
		err = s.phoneChanged(ctx, user, before.Phone, origin)
	}
	if err == nil && c.Email != nil {
		updated.PendingEmail, err = s.claimEmail(ctx, user, *c.Email, origin)
	}
	if err == nil && c.Password != nil {
		err = s.setPassword(ctx, user, passwordHash, actor.Session.ID, origin)
	}
	if err != nil {
		return updated, err
	}
	if updated.User, err = s.Store.User(ctx, user.ID); err == nil && waysIn(updated.User) == 0 && waysIn(&before) > 0 {
		err = ErrLastWayIn
	}
	return updated, err
}

// setPassword ends the other sessions when it replaces a password, since
// whoever knew the old one may be in them.
func (s *Service) setPassword(ctx context.Context, user *store.User, hash, spareSession string, origin store.Origin) error {
	if _, err := s.Store.UpdateUser(ctx, user.ID, origin, func(u *store.User) { u.PasswordHash = hash }); err != nil {
		return err
	}
	if !user.HasPassword() {
		return s.announce(ctx, user, origin, "password.set")
	}
	if _, err := s.Sessions.EndAll(ctx, user.ID, spareSession, store.EndSecured); err != nil {
		return err
	}
	return s.announce(ctx, user, origin, "password.changed")
}

// SetLanguage sets the language of a Telegram chat and of its account, which may be nil.
func (s *Service) SetLanguage(ctx context.Context, chatID int64, user *store.User, lang i18n.Lang) error {
	if user != nil {
		if _, err := s.Store.UpdateUser(ctx, user.ID, store.ByUser(""), func(u *store.User) { u.Language = lang }); err != nil {
			return err
		}
	}
	return s.Store.SetChatLanguage(ctx, chatID, lang)
}

// announce records a change that matters to an account's safety, and has the bot tell its owner.
func (s *Service) announce(ctx context.Context, user *store.User, origin store.Origin, action string) error {
	if err := s.Store.Audit(ctx, origin, action, user.ID, ""); err != nil {
		return err
	}
	return s.Outbox.ToLearner(ctx, user, notify.Say(user.Language.HTML("notice.changed",
		"Change", i18n.M("audit."+action), "Time", i18n.DateTime(s.Clock.Now(), s.Config.Zone()))))
}

// waysIn counts the credentials that open an account.
func waysIn(u *store.User) int {
	ways := 0
	for _, works := range []bool{u.HasTelegram(), u.GoogleID != "", u.HasPassword() && (u.Phone != "" || u.Email != "")} {
		if works {
			ways++
		}
	}
	return ways
}

func set[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}
