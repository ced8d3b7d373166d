package account

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/store"
)

// evenReply is how long a request for a reset takes at least. It hides the one
// row more that a known phone costs.
const evenReply = 50 * time.Millisecond

// resetState names the account of a reset, and is empty for an unknown phone.
type resetState struct {
	UserID string
	Epoch  int
}

// Forgot starts a password reset. Every phone gets the same answer, in the same
// time and under the same limits; only a linked Telegram gets a code.
func (s *Service) Forgot(ctx context.Context, typed string, c device.Client) (Prompt, error) {
	number, err := ParsePhone(typed)
	if err != nil {
		return Prompt{}, err
	}
	even := time.After(evenReply)
	defer func() { <-even }()

	user, err := store.Optional(s.Store.UserByPhone(ctx, number))
	if err != nil {
		return Prompt{}, err
	}
	entry := store.ResetAttempt{Outcome: store.ResetUnknownPhone, Address: c.Address.String(), Device: c.Name()}
	if user != nil {
		entry.UserID, entry.Outcome = user.ID, store.ResetRequested
		if !user.HasTelegram() || user.IsDeleted() {
			user, entry.Outcome = nil, store.ResetUnreachable
		}
	}
	requestID, err := s.openReset(ctx, "phone:"+s.mark("phone", number), user, entry)
	if err != nil {
		return Prompt{}, err
	}
	botURL, err := s.Outbox.BotLink(ctx, "reset")
	return Prompt{RequestID: requestID, Methods: []string{"code"}, BotURL: botURL, BotReachable: true}, err
}

// ResetFromBot sends a learner a code and the page to use it on. It has counters
// of its own, which a stranger who knows the phone cannot touch.
func (s *Service) ResetFromBot(ctx context.Context, user *store.User) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		requestID, err := s.openReset(ctx, "bot:"+user.ID, user, store.ResetAttempt{UserID: user.ID, Outcome: store.ResetRequested, Device: "Telegram"})
		if err != nil {
			return err
		}
		lang := user.Language
		message := notify.Say(lang.HTML("notice.reset"), notify.Button{Label: lang.T("notice.reset_button"), URL: s.Config.Link("/reset?request=" + requestID)})
		message.Urgent, message.Private, message.Lifetime = true, true, s.Config.CodeTTL
		return s.Outbox.ToLearner(ctx, user, message)
	})
}

func (s *Service) openReset(ctx context.Context, subject string, recipient *store.User, entry store.ResetAttempt) (requestID string, err error) {
	var state resetState
	if recipient != nil {
		state = resetState{UserID: recipient.ID, Epoch: recipient.Epoch}
	}
	err = s.logReset(ctx, entry, func(ctx context.Context) error {
		challenge, err := s.Codes.Open(ctx, otp.Request{Purpose: otp.Reset, Subject: subject, State: state})
		if err != nil {
			return err
		}
		requestID = challenge.RequestID
		return s.Codes.Send(ctx, challenge, recipient, entry.Device)
	})
	return requestID, err
}

// Reset sets a new password with the bot's code, and ends every session.
func (s *Service) Reset(ctx context.Context, requestID, code, newPassword string, c device.Client) error {
	var f form
	f.Require("code", code)
	f.password("password", newPassword)
	if err := f.Err(); err != nil {
		return err
	}
	entry := store.ResetAttempt{Outcome: store.ResetDone, Address: c.Address.String(), Device: c.Name()}
	var state resetState
	challenge, err := s.Codes.Find(ctx, otp.Reset, requestID, "", &state)
	if err != nil {
		return s.logReset(ctx, entry, func(context.Context) error { return err })
	}
	hash, err := s.Passwords.Hash(ctx, newPassword)
	if err != nil {
		return err
	}
	entry.UserID = state.UserID
	return s.logReset(ctx, entry, func(ctx context.Context) error {
		user, err := store.Optional(s.Store.LockUser(ctx, state.UserID))
		if err != nil {
			return err
		}
		if user == nil || user.Epoch != state.Epoch {
			return s.Codes.Settle(ctx, challenge, false, otp.ErrInvalid)
		}
		if err := s.Codes.Confirm(ctx, challenge, code); err != nil {
			return err
		}
		return s.finishReset(ctx, user, hash, c.Origin().Because("reset"))
	})
}

func (s *Service) finishReset(ctx context.Context, user *store.User, hash string, origin store.Origin) error {
	if _, err := s.Store.UpdateUser(ctx, user.ID, origin, func(u *store.User) { u.PasswordHash = hash }); err != nil {
		return err
	}
	if _, err := s.lockOut(ctx, user.ID); err != nil {
		return err
	}
	// The pause guarded a password that is gone.
	if err := s.Attempts.Forget(ctx, PasswordCounter(user.ID)); err != nil {
		return err
	}
	return s.announce(ctx, user, origin, "password.reset")
}

// logReset runs one step of a reset and logs it, whether or not it is refused.
func (s *Service) logReset(ctx context.Context, entry store.ResetAttempt, step func(context.Context) error) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		refusal := s.Store.Tx(ctx, step)
		switch _, refused := fault.As(refusal); {
		case errors.Is(refusal, otp.ErrInvalid):
			entry.Outcome = store.ResetWrongCode
		case refused:
			entry.Outcome = store.ResetThrottled
		case refusal != nil:
			return refusal
		}
		if err := s.Store.RecordResetAttempt(ctx, &entry); err != nil {
			return err
		}
		return store.Keep(refusal)
	})
}

// Disown answers "Not me": the device goes, every session ends, and the password,
// which a stranger evidently has, stops working until the owner sets a new one.
// It reports false if that has been done already.
func (s *Service) Disown(ctx context.Context, userID, deviceID string, origin store.Origin) (bool, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (bool, error) {
		if _, err := s.Devices.Remove(ctx, userID, deviceID, store.RemovedNotMe, origin); err != nil {
			return false, err
		}
		// An old button, pressed again, must not wipe the new password.
		earlier, err := s.Store.AuditEntries(ctx, userID, -1, "account.secured")
		if err != nil || slices.ContainsFunc(earlier, func(e store.AuditEntry) bool { return e.Reason == deviceID }) {
			return false, err
		}
		if _, err := s.Store.UpdateUser(ctx, userID, origin, func(u *store.User) { u.PasswordHash = "" }); err != nil {
			return false, err
		}
		user, err := s.lockOut(ctx, userID)
		if err != nil {
			return false, err
		}
		if err := s.Store.Audit(ctx, origin.Because(deviceID), "account.secured", userID, ""); err != nil {
			return false, err
		}
		// Being unable to send a code just now must not undo the rest; /reset is still there.
		if err := s.ResetFromBot(ctx, user); !errors.Is(err, attempt.ErrTooMany) {
			return true, err
		}
		return true, nil
	})
}

// lockOut ends every session, and makes every device prove itself again.
func (s *Service) lockOut(ctx context.Context, userID string) (*store.User, error) {
	user, err := s.Sessions.EndAll(ctx, userID, "", store.EndSecured)
	if err != nil {
		return nil, err
	}
	return user, s.Store.SignOutDevices(ctx, userID)
}

// PasswordCounter is the key under which wrong passwords count against a subject.
func PasswordCounter(subject string) string { return "password:" + subject }
