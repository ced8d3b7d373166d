// Package assistant answers questions about what the school sells. A language
// model answers where one is set up, knowing the sales catalogue and the
// school's notes, and neither a lesson nor who is asking. Otherwise the staff do.
package assistant

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	// MaxQuestion is the longest question, in characters.
	MaxQuestion = 2000
	// MaxNotes is the longest that the school's notes may be, in characters.
	MaxNotes = 8000

	shownMessages = 50
	notesProperty = "assistant.notes"
	// bookkeeping is the time to store an answer, or give a unit back, after the request's own has run out.
	bookkeeping = 10 * time.Second
)

// Service keeps the chats.
type Service struct {
	Store    *store.Store
	Clock    clock.Clock
	Config   *config.Config
	Log      *slog.Logger
	Outbox   *notify.Outbox
	Attempts *attempt.Limiter
	Catalog  *catalog.Service
	// Model is nil when the staff answer.
	Model *Model
}

// Answer is what a question got.
type Answer struct {
	// Reply is nil when the question went to the staff.
	Reply     *string `json:"reply"`
	Remaining int     `json:"remaining"`
}

// Chat is a learner's recent conversation.
type Chat struct {
	Messages  []store.ChatMessage `json:"messages"`
	Remaining int                 `json:"remaining"`
	ByStaff   bool                `json:"byStaff"`
}

// Chat returns a learner's recent conversation.
func (s *Service) Chat(ctx context.Context, actor *session.Actor) (chat Chat, err error) {
	chat.ByStaff = s.Model == nil
	if chat.Messages, err = s.Store.ChatMessages(ctx, actor.User.ID, shownMessages); err != nil {
		return chat, err
	}
	chat.Remaining, err = s.remaining(ctx, actor.User, actor.Tier)
	return chat, err
}

// Ask spends a unit of the learner's quota on a question. One that gets no answer costs nothing.
func (s *Service) Ask(ctx context.Context, actor *session.Actor, question string) (Answer, error) {
	var form fault.Form
	question = text.CleanLines(question)
	form.Require("message", question)
	if form.Limit("message", question, MaxQuestion); form.Err() != nil {
		return Answer{}, form.Err()
	}
	if s.Model == nil {
		return s.askStaff(ctx, actor, question)
	}

	unit, err := s.spend(ctx, actor.User.ID, actor.Tier)
	if err != nil {
		return Answer{}, err
	}
	reply, failure := s.askModel(ctx, actor, question)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), bookkeeping)
	defer cancel()
	if failure == nil {
		failure = s.Store.AddChatMessages(ctx,
			store.ChatMessage{UserID: actor.User.ID, Role: store.ChatLearner, Text: question},
			store.ChatMessage{UserID: actor.User.ID, Role: store.ChatAssistant, Text: reply})
	}
	if failure != nil {
		s.Log.ErrorContext(ctx, "the assistant did not answer", "error", failure)
		return Answer{}, errors.Join(fault.ErrUnavailable.Saying(i18n.M("error.assistant_down")), s.giveBack(ctx, unit))
	}
	return Answer{Reply: &reply, Remaining: unit.remaining}, nil
}

// Notes returns what the school has written for the model.
func (s *Service) Notes(ctx context.Context) (string, error) {
	return s.Store.Property(ctx, notesProperty)
}

// SetNotes replaces what the school tells the model, beside the catalogue.
func (s *Service) SetNotes(ctx context.Context, notes string, origin store.Origin) error {
	var form fault.Form
	notes = text.CleanLines(notes)
	if form.Limit("text", notes, MaxNotes); form.Err() != nil {
		return form.Err()
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if current, err := s.Notes(ctx); err != nil || current == notes {
			return err
		}
		if err := s.Store.SetProperty(ctx, notesProperty, notes); err != nil {
			return err
		}
		return s.Store.Audit(ctx, origin, "assistant.notes_changed", "", "")
	})
}
