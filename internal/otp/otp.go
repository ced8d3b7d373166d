// Package otp asks people to prove themselves with a six-digit code from the bot.
//
// A code has one purpose, works once, and only for the request and the client
// that asked. It is stored as a keyed hash. Wrong tries count against the
// subject, so asking for a new code does not buy new tries.
package otp

import (
	"context"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// ErrInvalid refuses a code that is wrong, expired, used or not this client's. They read alike.
var ErrInvalid = fault.New(fault.NotFound, "INVALID_CODE")

// Purpose is what a code is for. The sentence "code.purpose.<purpose>" tells the learner.
type Purpose string

// The purposes.
const (
	SignIn Purpose = "sign_in"
	Reset  Purpose = "reset"
	StepUp Purpose = "step_up"
	Phone  Purpose = "phone"
	Staff  Purpose = "staff"
)

const (
	codeLength   = 6
	statePurpose = "challenge state"
)

// sending limits how many unanswered codes a subject is sent.
var sending = attempt.Rule{Max: 5, Window: 15 * time.Minute, Block: 15 * time.Minute}

// Service issues and checks codes.
type Service struct {
	Store    *store.Store
	Keys     *secret.Keyring
	Clock    clock.Clock
	Config   *config.Config
	Attempts *attempt.Limiter
	Outbox   *notify.Outbox
}

// Request describes a challenge to open.
type Request struct {
	Purpose Purpose
	// Subject is whom tries count against. It must not be a raw phone or e-mail.
	Subject string
	// ClientKey must be shown along with the answer: a client's key, or a session's id.
	ClientKey string
	// State is kept, sealed, for whoever answers.
	State any
}

// Challenge is an open request for proof.
type Challenge struct {
	// RequestID is what the client sends back. Only [Service.Open] knows it.
	RequestID string
	row       store.Challenge
}

// Open starts a challenge. No code exists until [Service.Send].
func (s *Service) Open(ctx context.Context, request Request) (*Challenge, error) {
	sealed, err := s.Keys.Seal(statePurpose, request.State)
	if err != nil {
		return nil, err
	}
	requestID := secret.Token()
	c := &Challenge{RequestID: requestID, row: store.Challenge{
		ID:        s.rowID(requestID),
		Purpose:   string(request.Purpose),
		Subject:   request.Subject,
		ClientKey: request.ClientKey,
		Sealed:    sealed,
		ExpiresAt: s.Clock.Now().Add(s.Config.CodeTTL),
	}}
	if err := s.Attempts.Check(ctx, c.key("tries")); err != nil {
		return nil, err
	}
	return c, s.Store.SaveChallenge(ctx, &c.row)
}

// Send gives the challenge a new code, replacing any earlier one, and has the
// bot deliver it. A nil recipient is limited alike and is sent nothing, so that
// an unknown phone cannot be told from a known one.
func (s *Service) Send(ctx context.Context, c *Challenge, recipient *store.User, deviceName string) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if _, err := s.Attempts.Record(ctx, c.key("tries"), s.Guessing(), false); err != nil {
			return err
		}
		// With the tries locked, this tells for certain that the challenge is unspent.
		if _, err := s.Store.Challenge(ctx, c.row.ID); err != nil {
			return invalidIfMissing(err)
		}
		if _, err := s.Attempts.Record(ctx, c.key("sent"), sending, true); err != nil {
			return err
		}
		code := secret.Pick("0123456789", codeLength)
		c.row.CodeHash, c.row.ExpiresAt = s.codeHash(c, code), s.Clock.Now().Add(s.Config.CodeTTL)
		if err := s.Store.SaveChallenge(ctx, &c.row); err != nil || recipient == nil {
			return err
		}
		return s.Outbox.ToLearner(ctx, recipient, s.message(recipient.Language, c.row.Purpose, code, deviceName))
	})
}

// Find returns the challenge that a client is answering, and decodes its state.
func (s *Service) Find(ctx context.Context, purpose Purpose, requestID, clientKey string, state any) (*Challenge, error) {
	row, err := s.Store.Challenge(ctx, s.rowID(requestID))
	if err != nil {
		return nil, invalidIfMissing(err)
	}
	if row.Purpose != string(purpose) || row.ClientKey != clientKey {
		return nil, ErrInvalid
	}
	return &Challenge{row: *row}, s.Keys.Open(statePurpose, row.Sealed, state)
}

// Pending is an open challenge with its state.
type Pending[S any] struct {
	Challenge *Challenge
	State     S
}

// Waiting returns a subject's open challenges, newest first.
func Waiting[S any](ctx context.Context, s *Service, purpose Purpose, subject string) ([]Pending[S], error) {
	rows, err := s.Store.OpenChallenges(ctx, string(purpose), subject)
	pending := make([]Pending[S], len(rows))
	for i, row := range rows {
		pending[i].Challenge = &Challenge{row: row}
		if err := s.Keys.Open(statePurpose, row.Sealed, &pending[i].State); err != nil {
			return nil, err
		}
	}
	return pending, err
}

// HasCode reports whether a code has been sent.
func (c *Challenge) HasCode() bool { return c.row.CodeHash != "" }

// Confirm spends the challenge if the code, as typed or pasted, is right.
func (s *Service) Confirm(ctx context.Context, c *Challenge, code string) error {
	return s.Settle(ctx, c, secret.Equal(c.row.CodeHash, s.codeHash(c, text.Code(code))), ErrInvalid)
}

// Settle takes an answer that the caller has judged, such as a password. A right
// one spends the challenge; a wrong one is counted, and refused with wrong.
func (s *Service) Settle(ctx context.Context, c *Challenge, right bool, wrong error) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if _, err := s.Attempts.Record(ctx, c.key("tries"), s.Guessing(), !right); err != nil {
			return err
		}
		if !right {
			return store.Keep(wrong)
		}
		spent, err := s.Store.SpendChallenge(ctx, c.row.ID)
		if err != nil {
			return err
		}
		if !spent {
			return ErrInvalid
		}
		return s.Attempts.Forget(ctx, c.key("sent"))
	})
}

// Guessing is the rule for wrong codes of every kind.
func (s *Service) Guessing() attempt.Rule {
	return attempt.Rule{Max: int(s.Config.CodeTries), Window: s.Config.CodeTriesWindow, Block: s.Config.CodeBlock}
}

func (s *Service) message(lang i18n.Lang, purpose, code, deviceName string) notify.Message {
	message := notify.Say(
		lang.HTML("code.message", "Code", code, "Purpose", i18n.M("code.purpose."+purpose),
			"Device", deviceName, "Minutes", i18n.Minutes(s.Config.CodeTTL)),
		notify.Button{Label: lang.T("code.copy"), Copy: code},
	)
	message.Urgent, message.Private, message.Lifetime = true, true, s.Config.CodeTTL
	return message
}

func (s *Service) rowID(requestID string) string { return s.Keys.Hash("challenge id", requestID) }

func (s *Service) codeHash(c *Challenge, code string) string {
	return s.Keys.Hash("code", c.row.ID, code)
}

func (c *Challenge) key(counter string) string {
	return "code:" + counter + ":" + c.row.Purpose + ":" + c.row.Subject
}

func invalidIfMissing(err error) error {
	if errors.Is(err, store.ErrNotFound) {
		return ErrInvalid
	}
	return err
}
