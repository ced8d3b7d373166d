package account

import (
	"context"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/store"
)

var errWrongPassword = ErrInvalidCredentials.Saying(i18n.M("error.wrong_password"))

// Prompt tells a client how to answer a challenge.
type Prompt struct {
	RequestID string `json:"requestId"`
	// Methods holds "code", "password" or both.
	Methods []string `json:"methods"`
	// BotURL opens the bot, for a learner whom it cannot write to.
	BotURL       string `json:"botUrl"`
	BotReachable bool   `json:"botReachable"`
}

// Answer is a reply to a challenge: the bot's code, or else the password.
type Answer struct {
	RequestID string `json:"requestId"`
	Code      string `json:"code"`
	Password  string `json:"password"`
}

// IsPassword reports whether the answer is a password.
func (a Answer) IsPassword() bool { return a.Code == "" && a.Password != "" }

// Prompt sends a challenge's code, if the account has Telegram, and says how to answer.
func (s *Service) Prompt(ctx context.Context, challenge *otp.Challenge, user *store.User, c device.Client, passwordWillDo bool) (Prompt, error) {
	methods := []string{}
	if user.HasTelegram() {
		methods = append(methods, "code")
		if err := s.Codes.Send(ctx, challenge, user, c.Name()); err != nil {
			return Prompt{}, err
		}
	}
	if passwordWillDo {
		methods = append(methods, "password")
	}
	return s.describe(ctx, challenge, user, methods...)
}

func (s *Service) describe(ctx context.Context, challenge *otp.Challenge, user *store.User, methods ...string) (p Prompt, err error) {
	p = Prompt{RequestID: challenge.RequestID, Methods: methods}
	if p.BotURL, err = s.Outbox.BotLink(ctx, "code"); err != nil {
		return p, err
	}
	p.BotReachable, err = s.Outbox.Reaches(ctx, user)
	return p, err
}

// Confirm judges an answer and, if it is right, runs then in the transaction
// that spends the challenge. The caller decides whether a password may answer.
func (s *Service) Confirm(ctx context.Context, challenge *otp.Challenge, user *store.User, answer Answer, then func(context.Context) error) error {
	if answer.Code == "" && answer.Password == "" {
		return fault.Field("code", i18n.M("field.required"))
	}
	settle := func(ctx context.Context) error { return s.Codes.Confirm(ctx, challenge, answer.Code) }
	if answer.IsPassword() {
		right, err := s.Passwords.Verify(ctx, user.PasswordHash, answer.Password)
		if err != nil {
			return err
		}
		settle = func(ctx context.Context) error { return s.Codes.Settle(ctx, challenge, right, errWrongPassword) }
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		// The account is locked before its counters, as when a code is sent.
		if _, err := s.Store.LockUser(ctx, user.ID); err != nil {
			return err
		}
		if err := settle(ctx); err != nil {
			return err
		}
		return then(ctx)
	})
}
