package account

import (
	"context"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

// ErrStepUpRequired refuses a high-risk action until the actor confirms who they are.
var ErrStepUpRequired = fault.New(fault.Forbidden, "STEP_UP_REQUIRED")

// RequireStepUp refuses unless the actor has confirmed who they are in the last
// few minutes, however they signed in.
func (s *Service) RequireStepUp(actor *session.Actor) error {
	confirmed := actor.Session.SteppedUpAt
	if onlyGoogle(actor.User) && actor.Session.Method == store.MethodGoogle {
		// With no bot to write to and no password, signing in again is the only proof.
		confirmed = &actor.Session.CreatedAt
	}
	if confirmed == nil || s.Clock.Now().Sub(*confirmed) >= s.Config.StepUpTTL {
		return ErrStepUpRequired
	}
	return nil
}

// requireStepUpUnlessFirst spares a new learner, who is filling in an empty field.
func (s *Service) requireStepUpUnlessFirst(actor *session.Actor, isFirst bool) error {
	if isFirst && s.Clock.Now().Sub(actor.User.CreatedAt) < s.Config.SignUpGrace {
		return nil
	}
	return s.RequireStepUp(actor)
}

// BeginStepUp asks for a bot code, or for the password when there is no Telegram.
func (s *Service) BeginStepUp(ctx context.Context, actor *session.Actor) (Prompt, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (Prompt, error) {
		user := actor.User
		challenge, err := s.Codes.Open(ctx, otp.Request{
			Purpose: otp.StepUp, Subject: user.ID + ":" + string(actor.Session.Scope), ClientKey: actor.Session.ID,
		})
		if err != nil {
			return Prompt{}, err
		}
		prompt, err := s.Prompt(ctx, challenge, user, actor.Client, !user.HasTelegram() && user.HasPassword())
		if onlyGoogle(user) {
			prompt.Methods = []string{"google"}
		}
		return prompt, err
	})
}

// StepUp takes the answer to BeginStepUp. It holds for the one session that asked.
func (s *Service) StepUp(ctx context.Context, actor *session.Actor, answer Answer) error {
	challenge, err := s.Codes.Find(ctx, otp.StepUp, answer.RequestID, actor.Session.ID, new(any))
	if err != nil {
		return err
	}
	if answer.IsPassword() && actor.User.HasTelegram() {
		return fault.Field("code", i18n.M("field.code_only"))
	}
	return s.Confirm(ctx, challenge, actor.User, answer, func(ctx context.Context) error {
		return s.Store.StepUpSession(ctx, actor.Session.ID)
	})
}

func onlyGoogle(user *store.User) bool { return !user.HasTelegram() && !user.HasPassword() }
