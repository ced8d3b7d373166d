package auth

import (
	"context"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/store"
)

// reverification is a sign-in that waits for more proof.
type reverification struct {
	device.Passage
	// PasswordWillDo is false where the point is to stop those who have only the password.
	PasswordWillDo bool
}

// challenge sends a code, and returns the refusal that asks for it. Tries are
// counted apart for each method, so that someone with a leaked password or link
// cannot use up those of the owner's Telegram sign-in.
func (s *Service) challenge(ctx context.Context, user *store.User, state reverification, c device.Client) error {
	challenge, err := s.Codes.Open(ctx, otp.Request{
		Purpose: otp.SignIn, Subject: user.ID + ":" + string(state.Method), ClientKey: c.Key, State: state,
	})
	if err != nil {
		return err
	}
	prompt, err := s.Accounts.Prompt(ctx, challenge, user, c, state.PasswordWillDo)
	if err != nil {
		return err
	}
	return ErrReverify.With("requestId", prompt.RequestID).With("methods", prompt.Methods).
		With("botUrl", prompt.BotURL).With("botReachable", prompt.BotReachable)
}

// Reverify completes a sign-in with the bot's code or, where allowed, the password.
func (s *Service) Reverify(ctx context.Context, answer account.Answer, c device.Client) (*Result, error) {
	challenge, state, user, err := s.findReverification(ctx, answer.RequestID, c)
	if err != nil {
		return nil, err
	}
	if answer.IsPassword() && !state.PasswordWillDo {
		return nil, fault.Field("code", i18n.M("field.code_only"))
	}
	state.Proof.BotCode = state.Proof.BotCode || !answer.IsPassword()

	var result *Result
	err = s.Accounts.Confirm(ctx, challenge, user, answer, func(ctx context.Context) (err error) {
		result, err = s.enter(ctx, state.Passage, c, false)
		return err
	})
	return result, err
}

// ResendCode sends a new code for a sign-in that is waiting for one.
func (s *Service) ResendCode(ctx context.Context, requestID string, c device.Client) (account.Prompt, error) {
	challenge, state, user, err := s.findReverification(ctx, requestID, c)
	if err != nil {
		return account.Prompt{}, err
	}
	challenge.RequestID = requestID
	return s.Accounts.Prompt(ctx, challenge, user, c, state.PasswordWillDo)
}

func (s *Service) findReverification(ctx context.Context, requestID string, c device.Client) (*otp.Challenge, reverification, *store.User, error) {
	var state reverification
	challenge, err := s.Codes.Find(ctx, otp.SignIn, requestID, c.Key, &state)
	if err != nil {
		return nil, state, nil, err
	}
	user, err := s.Store.User(ctx, state.UserID)
	if err == nil && user.Epoch != state.Epoch {
		err = otp.ErrInvalid
	}
	return challenge, state, user, err
}
