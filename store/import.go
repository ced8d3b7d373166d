package store

import (
	"context"
	"time"
)

// Tally is what became of an import's rows.
type Tally struct {
	// Granted have a proven phone, and have access now.
	Granted int
	// Waiting get access when they prove their phone.
	Waiting int
	// Known had been imported before.
	Known int
}

// Done is how many rows have been dealt with.
func (t Tally) Done() int { return t.Granted + t.Waiting + t.Known }

// Plus adds two tallies.
func (t Tally) Plus(other Tally) Tally {
	return Tally{Granted: t.Granted + other.Granted, Waiting: t.Waiting + other.Waiting, Known: t.Known + other.Known}
}

// Import is an uploaded file of learners that a job works through.
type Import struct {
	// ID is the upload's.
	ID       string
	FileName string
	// OfferID is the course or plan that is granted.
	OfferID  string
	Total    int
	Rejected int
	Tally
	Origin
	CreatedAt  time.Time
	FinishedAt *time.Time
}

// AddImport adds an import, and reports false if its upload already has one.
func (s *Store) AddImport(ctx context.Context, imported *Import) (bool, error) {
	return insertOnce(s.write(ctx), imported)
}

// Import returns an import.
func (s *Store) Import(ctx context.Context, id string) (*Import, error) {
	return one[Import](s.read(ctx).Where("id = ?", id))
}

// LockImport returns an import and holds it until the transaction ends.
func (s *Store) LockImport(ctx context.Context, id string) (*Import, error) {
	return one[Import](s.locking(ctx).Where("id = ?", id))
}

// SaveImport rewrites a locked import.
func (s *Store) SaveImport(ctx context.Context, imported *Import) error {
	return s.write(ctx).Save(imported).Error
}

// Imports returns the latest imports, newest first.
func (s *Store) Imports(ctx context.Context, limit int) ([]Import, error) {
	return all[Import](s.read(ctx).Order("created_at DESC, id").Limit(limit))
}

// WaitingList returns a page of the grants that still wait, under one contact or under any.
func (s *Store) WaitingList(ctx context.Context, contact string, page int) (Page[WaitingGrant], error) {
	query := s.read(ctx).Where("settled_at IS NULL").Order("contact, id")
	if contact != "" {
		query = query.Where("contact = ?", contact)
	}
	return paged[WaitingGrant](query, page)
}

// UsersAfter returns the next accounts in the order of their ids. An export
// reads them so, without holding a connection while its reader is slow.
func (s *Store) UsersAfter(ctx context.Context, id string, limit int) ([]User, error) {
	return all[User](s.read(ctx).Where("id > ?", id).Order("id").Limit(limit))
}

// HeldSlugs returns, by account, the courses and plans that are in force or yet to start.
func (s *Store) HeldSlugs(ctx context.Context, userIDs []string) (map[string][]string, error) {
	type holding struct{ UserID, Slug string }
	rows, err := all[holding](s.read(ctx).Raw(`
		SELECT DISTINCT g.user_id, COALESCE(c.slug, p.slug) AS slug
		FROM grants g LEFT JOIN courses c ON c.id = g.course_id LEFT JOIN plans p ON p.id = g.plan_id
		WHERE g.user_id IN ? AND g.revoked_at IS NULL AND (g.ends_at IS NULL OR g.ends_at > ?)
		ORDER BY 1, 2`, userIDs, s.clock.Now()))
	held := map[string][]string{}
	for _, row := range rows {
		held[row.UserID] = append(held[row.UserID], row.Slug)
	}
	return held, err
}
