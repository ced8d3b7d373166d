package account

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

// ForTelegram returns the locked account of a proven Telegram user, brought up
// to date, and makes one if they have none. It needs a transaction.
func (s *Service) ForTelegram(ctx context.Context, tg tgauth.User, origin store.Origin) (user *store.User, isNew bool, err error) {
	user, err = s.Store.UserByTelegramID(ctx, tg.ID)
	if errors.Is(err, store.ErrNotFound) {
		user, err = s.createForTelegram(ctx, tg, origin)
		if !errors.Is(err, store.ErrDuplicate) {
			return user, true, err
		}
		// A sign-in running beside this one has just made it.
		user, err = s.Store.UserByTelegramID(ctx, tg.ID)
	}
	if err != nil {
		return nil, false, err
	}
	if user, err = s.Store.LockUser(ctx, user.ID); err != nil {
		return nil, false, err
	}
	if user.TelegramID != tg.ID {
		// It was unlinked while we waited for the lock.
		return s.ForTelegram(ctx, tg, origin)
	}
	user, err = s.Store.UpdateUser(ctx, user.ID, origin.Because("telegram profile"), func(u *store.User) {
		u.LastSeenAt = s.Clock.Now()
		adoptProfile(u, tg)
	})
	return user, false, err
}

func (s *Service) createForTelegram(ctx context.Context, tg tgauth.User, origin store.Origin) (*store.User, error) {
	lang, err := s.Outbox.Language(ctx, tg.ID, tg.Language)
	if err != nil {
		return nil, err
	}
	user := &store.User{Handle: "tg_" + strconv.FormatInt(tg.ID, 10), Provider: store.ProviderTelegram, TelegramID: tg.ID, Language: lang}
	adoptProfile(user, tg)
	if err := s.create(ctx, user, origin); err != nil {
		return nil, err
	}
	return s.inherit(ctx, user, s.telegramMark(tg.ID))
}

// adoptProfile follows Telegram's names, but never over one that the learner typed.
func adoptProfile(u *store.User, tg tgauth.User) {
	u.TelegramUsername = text.Clean(tg.Username)
	if !u.NameTyped {
		u.FirstName, u.LastName = text.Clean(tg.FirstName), text.Clean(tg.LastName)
	}
}

// SignUp is the form of a learner who comes with a phone or an e-mail.
type SignUp struct {
	Phone     string `json:"phone"`
	Email     string `json:"email"`
	Password  string `json:"password"`
	FirstName string `json:"firstName"`
	LastName  string `json:"lastName"`
}

// Register makes an account with a password. Its phone and e-mail are unproven:
// they serve as login names and earn nothing.
func (s *Service) Register(ctx context.Context, signUp SignUp, lang i18n.Lang, origin store.Origin) (*store.User, error) {
	var f form
	user := &store.User{
		Provider:  store.ProviderPassword,
		Language:  lang,
		FirstName: f.name("firstName", signUp.FirstName),
		LastName:  f.name("lastName", signUp.LastName),
		Phone:     f.phone("phone", signUp.Phone),
		Email:     f.email("email", signUp.Email),
	}
	user.NameTyped = user.FirstName != "" || user.LastName != ""
	if user.Phone == "" && user.Email == "" && f.Err() == nil {
		f.Reject("phone", i18n.M("field.phone_or_email"))
	}
	f.password("password", signUp.Password)
	err := f.Err()
	if err != nil {
		return nil, err
	}
	if user.PasswordHash, err = s.Passwords.Hash(ctx, signUp.Password); err != nil {
		return nil, err
	}
	err = s.Store.Tx(ctx, func(ctx context.Context) error {
		if err := s.create(ctx, user, origin); err != nil || s.Mail == nil || user.Email == "" {
			return err
		}
		return s.mailLink(ctx, user, user.Email)
	})
	if errors.Is(err, store.ErrDuplicate) {
		return nil, ErrAlreadyRegistered
	}
	return user, err
}

// Changes returns what the form says about an account that already exists.
func (signUp SignUp) Changes() Changes {
	given := func(value string) *string {
		if strings.TrimSpace(value) == "" {
			return nil
		}
		return &value
	}
	return Changes{
		FirstName: given(signUp.FirstName), LastName: given(signUp.LastName),
		Phone: given(signUp.Phone), Email: given(signUp.Email), Password: &signUp.Password,
	}
}

func (s *Service) create(ctx context.Context, user *store.User, origin store.Origin) error {
	user.Currency = defaultCurrency
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if err := s.Store.CreateUser(ctx, user, origin.Because("sign-up")); err != nil {
			return err
		}
		return s.Store.Audit(ctx, origin, "account.created", user.ID, string(user.Provider))
	})
}
