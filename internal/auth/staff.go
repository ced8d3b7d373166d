package auth

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

const staffPurpose = "staff link"

var staleStaffLink = i18n.M("error.staff_link")

// staffLink is an admin on the way to the back office.
type staffLink struct {
	UserID     string    `json:"u"`
	TelegramID int64     `json:"t"`
	Epoch      int       `json:"e"`
	ExpiresAt  time.Time `json:"x"`
}

// StaffURL returns an admin's link to the back office, and gives them an account
// if they have none. The link works once, and only earns a code from the bot.
func (s *Service) StaffURL(ctx context.Context, admin tgauth.User) (string, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (string, error) {
		user, _, err := s.Accounts.ForTelegram(ctx, admin, store.ByAdmin(admin.ID, ""))
		if err != nil {
			return "", err
		}
		if err := s.standing(user); err != nil {
			return "", err
		}
		token, err := s.Keys.Seal(staffPurpose, staffLink{
			UserID: user.ID, TelegramID: admin.ID, Epoch: user.Epoch, ExpiresAt: s.Clock.Now().Add(s.Config.HandoffTTL),
		})
		return s.Config.Link("/admin/enter?token=" + token), err
	})
}

// OpenStaffLink spends an admin's link, and has the bot send the code that this
// client must answer with.
func (s *Service) OpenStaffLink(ctx context.Context, token string, c device.Client) (account.Prompt, error) {
	var link staffLink
	if s.Keys.Open(staffPurpose, token, &link) != nil {
		return account.Prompt{}, errBadSignature.Saying(staleStaffLink)
	}
	if !s.Clock.Now().Before(link.ExpiresAt) {
		return account.Prompt{}, ErrExpired.Saying(staleStaffLink)
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (account.Prompt, error) {
		user, err := s.lockAdmin(ctx, link)
		if err != nil {
			return account.Prompt{}, err
		}
		first, err := s.Store.Claim(ctx, s.Keys.Hash(staffPurpose, token), c.Key, link.ExpiresAt)
		if err != nil {
			return account.Prompt{}, err
		}
		if !first {
			return account.Prompt{}, ErrReplayed.Saying(staleStaffLink)
		}
		challenge, err := s.Codes.Open(ctx, otp.Request{Purpose: otp.Staff, Subject: user.ID, ClientKey: c.Key, State: link})
		if err != nil {
			return account.Prompt{}, err
		}
		return s.Accounts.Prompt(ctx, challenge, user, c, false)
	})
}

// EnterAsStaff starts a staff session for whoever has both the link and the code.
// The session takes no device slot and displaces no other.
func (s *Service) EnterAsStaff(ctx context.Context, requestID, code string, c device.Client) (*session.Tokens, error) {
	var link staffLink
	challenge, err := s.Codes.Find(ctx, otp.Staff, requestID, c.Key, &link)
	if err != nil {
		return nil, err
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*session.Tokens, error) {
		user, err := s.lockAdmin(ctx, link)
		if err != nil {
			return nil, err
		}
		if err := s.Codes.Confirm(ctx, challenge, code); err != nil {
			return nil, err
		}
		if err := s.Store.Audit(ctx, store.ByAdmin(user.TelegramID, c.Address.String()), "staff.entered", user.ID, c.Name()); err != nil {
			return nil, err
		}
		return s.Sessions.Start(ctx, user, session.Opening{Scope: store.ScopeStaff, Method: store.MethodBotLink, Client: c})
	})
}

// LeaveAsStaff ends a staff session. The admin's sessions as a learner go on.
func (s *Service) LeaveAsStaff(ctx context.Context, actor *session.Actor) error {
	return s.Store.EndSession(ctx, actor.Session.ID, store.EndSignedOut)
}

// lockAdmin returns a link's account, if it is still the same admin's.
func (s *Service) lockAdmin(ctx context.Context, link staffLink) (*store.User, error) {
	user, err := s.Store.LockUser(ctx, link.UserID)
	if err != nil {
		return nil, err
	}
	if user.Epoch != link.Epoch || user.TelegramID != link.TelegramID || !s.Config.IsAdmin(user.TelegramID) {
		return nil, ErrExpired.Saying(staleStaffLink)
	}
	return user, s.standing(user)
}
