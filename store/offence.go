package store

import (
	"context"
	"time"
)

// Offence is one incident of sharing.
type Offence struct {
	ID       string
	UserID   string
	Signal   Signal
	Evidence Evidence `gorm:"serializer:json"`
	// Step is the rung of the ladder that it put the person on, from 1.
	Step        int
	CreatedAt   time.Time
	DismissedAt *time.Time
	DismissedBy string
}

// CreateOffence adds an offence to a locked account.
func (s *Store) CreateOffence(ctx context.Context, offence *Offence) error {
	offence.ID = NewID()
	return s.write(ctx).Create(offence).Error
}

// Offence returns one offence.
func (s *Store) Offence(ctx context.Context, id string) (*Offence, error) {
	return one[Offence](s.read(ctx).Where("id = ?", id))
}

// Offences returns those of all of a person's accounts, lapsed and dismissed too, newest first.
func (s *Store) Offences(ctx context.Context, personID string) ([]Offence, error) {
	return all[Offence](s.read(ctx).Where(ofPerson, personID).Order("created_at DESC, step DESC"))
}

// DismissOffence withdraws an offence, and reports whether this call was the one that did.
func (s *Store) DismissOffence(ctx context.Context, id, actor string) (bool, error) {
	return changed(s.write(ctx).Model(&Offence{}).Where("id = ? AND dismissed_at IS NULL", id).
		Updates(map[string]any{"dismissed_at": s.clock.Now(), "dismissed_by": actor}))
}

// RiskNote is a weak signal. An account gets at most one of a kind in a day.
type RiskNote struct {
	UserID    string
	Signal    Signal
	Day       string
	Evidence  Evidence `gorm:"serializer:json"`
	CreatedAt time.Time
}

// AddRiskNote adds a note, unless the day has one like it.
func (s *Store) AddRiskNote(ctx context.Context, note *RiskNote) error {
	_, err := insertOnce(s.write(ctx), note)
	return err
}

// RiskNotes returns an account's notes from the given time on, newest first.
func (s *Store) RiskNotes(ctx context.Context, userID string, since time.Time) ([]RiskNote, error) {
	return all[RiskNote](s.read(ctx).Where("user_id = ? AND created_at >= ?", userID, since).Order("created_at DESC, signal"))
}

// RiskScore is what has been noted against an account.
type RiskScore struct {
	UserID   string
	Offences int
	Notes    int
}

// RiskScores returns a page of the accounts, trusted ones aside, that have
// offences or notes from the given time on, the worst first, and their number.
func (s *Store) RiskScores(ctx context.Context, since time.Time, offset, limit int) (scores []RiskScore, total int, err error) {
	const marks = ` FROM (
			SELECT user_id, 1 AS offence, 0 AS note FROM offences WHERE created_at >= ? AND dismissed_at IS NULL
			UNION ALL SELECT user_id, 0, 1 FROM risk_notes WHERE created_at >= ?
		) marks JOIN users ON users.id = marks.user_id WHERE NOT users.trusted`
	if err := s.read(ctx).Raw(`SELECT COUNT(DISTINCT user_id)`+marks, since, since).Scan(&total).Error; err != nil {
		return nil, 0, err
	}
	scores, err = all[RiskScore](s.read(ctx).Raw(`SELECT user_id, SUM(offence) AS offences, SUM(note) AS notes`+marks+`
		GROUP BY user_id ORDER BY 2 DESC, 3 DESC, user_id LIMIT ? OFFSET ?`, since, since, limit, offset))
	return scores, total, err
}
