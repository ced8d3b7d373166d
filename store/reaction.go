package store

import (
	"context"
	"time"
)

// ReactionKind is what a learner has said of a lesson or a comment.
type ReactionKind string

// The kinds. Only a lesson can be a favourite.
const (
	Like      ReactionKind = "like"
	Favourite ReactionKind = "favourite"
)

// Reaction is one learner's like or favourite.
type Reaction struct {
	// SubjectID is a lesson's or a comment's.
	SubjectID string       `json:"subjectId" gorm:"primaryKey"`
	Kind      ReactionKind `json:"kind" gorm:"primaryKey"`
	UserID    string       `json:"-" gorm:"primaryKey"`
	CreatedAt time.Time    `json:"createdAt"`
}

// SetReaction gives or takes back a reaction. Repeating either changes nothing.
func (s *Store) SetReaction(ctx context.Context, reaction Reaction, on bool) error {
	if !on {
		return s.write(ctx).Delete(&reaction).Error
	}
	_, err := insertOnce(s.write(ctx), &reaction)
	return err
}

// HasReaction reports whether a learner has given a reaction.
func (s *Store) HasReaction(ctx context.Context, r Reaction) (bool, error) {
	return exists[Reaction](s.read(ctx).Where("subject_id = ? AND kind = ? AND user_id = ?", r.SubjectID, r.Kind, r.UserID))
}

// CountLikes counts the likes of a lesson or a comment.
func (s *Store) CountLikes(ctx context.Context, subjectID string) (int, error) {
	return count[Reaction](s.read(ctx).Where("subject_id = ? AND kind = ?", subjectID, Like))
}

// Reactions returns all of a learner's likes and favourites, oldest first.
func (s *Store) Reactions(ctx context.Context, userID string) ([]Reaction, error) {
	return all[Reaction](s.read(ctx).Where("user_id = ?", userID).Order("created_at, subject_id"))
}
