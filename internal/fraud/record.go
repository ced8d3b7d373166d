package fraud

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/store"
)

// Risk is an account with what has been noticed about it.
type Risk struct {
	User *store.User
	// Offences are the person's standing ones, and Notes the account's recent
	// ones. Both are newest first.
	Offences []store.Offence
	Notes    []store.RiskNote
}

// Risk returns what is held against an account.
func (s *Service) Risk(ctx context.Context, user *store.User) (Risk, error) {
	offences, err := s.Store.Offences(ctx, user.PersonID)
	if err != nil {
		return Risk{}, err
	}
	notes, err := s.Store.RiskNotes(ctx, user.ID, s.Clock.Now().Add(-s.Config.EvidenceWindow))
	return Risk{User: user, Offences: s.Standing(offences), Notes: notes}, err
}

// RiskList returns a page of the accounts that have drawn attention of late,
// the worst first, and how many there are.
func (s *Service) RiskList(ctx context.Context, offset, limit int) ([]Risk, int, error) {
	scores, total, err := s.Store.RiskScores(ctx, s.Clock.Now().Add(-s.Config.EvidenceWindow), offset, limit)
	if err != nil {
		return nil, 0, err
	}
	risks := make([]Risk, len(scores))
	for i, score := range scores {
		user, err := s.Store.User(ctx, score.UserID)
		if err != nil {
			return nil, 0, err
		}
		if risks[i], err = s.Risk(ctx, user); err != nil {
			return nil, 0, err
		}
	}
	return risks, total, nil
}

// Export adds a learner's offences and lesson starts to their copy of their data.
func (s *Service) Export(ctx context.Context, export *account.Export) error {
	offences, err := s.Store.Offences(ctx, export.User.PersonID)
	if err != nil {
		return err
	}
	starts, err := s.Store.LessonStarts(ctx, export.User.ID, time.Time{})
	if err != nil {
		return err
	}
	offenceRows, startRows := []map[string]any{}, []map[string]any{}
	for _, o := range offences {
		offenceRows = append(offenceRows, map[string]any{
			"at": o.CreatedAt, "details": Describe(o.Signal, o.Evidence).In(export.User.Language), "dismissedAt": o.DismissedAt,
		})
	}
	for _, start := range starts {
		startRows = append(startRows, map[string]any{"at": start.CreatedAt, "deviceId": start.DeviceID, "address": start.Address})
	}
	export.Sections["offences"], export.Sections["lessonStarts"] = offenceRows, startRows
	return nil
}

// UntoldWarning reports whether a learner has an offence that the bot cannot tell them of.
func (s *Service) UntoldWarning(ctx context.Context, user *store.User) (bool, error) {
	if reached, err := s.Outbox.Reaches(ctx, user); reached || err != nil {
		return false, err
	}
	offences, err := s.Store.Offences(ctx, user.PersonID)
	return len(s.Standing(offences)) > 0, err
}
