package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/darsxona/darsxona/internal/tier"
)

// Item is what access is to: exactly one of a course and a plan.
type Item struct {
	CourseID *string
	PlanID   *string
}

// CourseItem names a course.
func CourseItem(id string) Item { return Item{CourseID: &id} }

// PlanItem names a plan.
func PlanItem(id string) Item { return Item{PlanID: &id} }

// ID returns the id of the course or plan.
func (i Item) ID() string {
	if i.CourseID != nil {
		return *i.CourseID
	}
	return *i.PlanID
}

// Source is what gave a grant.
type Source string

// The sources.
const (
	SourcePurchase Source = "purchase"
	SourceFree     Source = "free"
	SourceStaff    Source = "staff"
	SourceImport   Source = "import"
)

// Grant is a span of access that one charge, admin or import gave.
type Grant struct {
	ID     string
	UserID string
	Item   Item `gorm:"embedded"`
	Tier   tier.Tier
	Source Source
	// Reference names the cause, which can give access only once.
	Reference string
	StartsAt  time.Time
	// EndsAt is nil for life.
	EndsAt *time.Time
	// GraceUntil keeps it open past its end while a renewal is awaited. That time
	// is not paid for, so no later grant queues behind it.
	GraceUntil *time.Time
	RevokedAt  *time.Time
	CreatedAt  time.Time
}

// Outlasts reports whether the grant's own term covers t or any time after.
func (g *Grant) Outlasts(t time.Time) bool {
	return g.RevokedAt == nil && (g.EndsAt == nil || g.EndsAt.After(t))
}

// HasGraceAt reports whether the grant has a grace that is not over by t.
func (g *Grant) HasGraceAt(t time.Time) bool {
	return g.RevokedAt == nil && g.GraceUntil != nil && g.GraceUntil.After(t)
}

// CreateGrant adds a grant to a locked account.
func (s *Store) CreateGrant(ctx context.Context, grant *Grant) error {
	return s.write(ctx).Create(grant).Error
}

// SaveGrant rewrites a grant of a locked account.
func (s *Store) SaveGrant(ctx context.Context, grant *Grant) error {
	return s.write(ctx).Save(grant).Error
}

// GrantByReference returns the grant that a cause gave.
func (s *Store) GrantByReference(ctx context.Context, reference string) (*Grant, error) {
	return one[Grant](s.read(ctx).Where("reference = ?", reference))
}

// Grants returns all of an account's grants, past and revoked too, in the order of their start.
func (s *Store) Grants(ctx context.Context, userID string) ([]Grant, error) {
	return all[Grant](s.read(ctx).Where("user_id = ?", userID).Order("starts_at, id"))
}

// inForce matches the grants g that give access at time $2.
const inForce = `g.revoked_at IS NULL AND g.starts_at <= $2 AND (g.ends_at IS NULL OR COALESCE(g.grace_until, g.ends_at) > $2)`

// covers matches when grant g opens course c, by itself or through a plan.
const covers = `(g.course_id = c.id
	OR EXISTS (SELECT 1 FROM plans p WHERE p.id = g.plan_id AND p.all_courses AND c.status <> 'draft')
	OR EXISTS (SELECT 1 FROM plan_courses pc WHERE pc.plan_id = g.plan_id AND pc.course_id = c.id AND c.status <> 'draft'))`

// Tier returns an account's tier at this moment.
func (s *Store) Tier(ctx context.Context, userID string) (tier.Tier, error) {
	var t tier.Tier
	err := s.queryRow(ctx, `SELECT COALESCE(MAX(g.tier), 0) FROM grants g WHERE g.user_id = $1 AND `+inForce, userID, s.clock.Now()).Scan(&t)
	return t, err
}

// CourseTier returns the highest tier among the grants that open a course to an
// account at this moment, and whether there is any.
func (s *Store) CourseTier(ctx context.Context, userID, courseID string) (t tier.Tier, open bool, err error) {
	highest, err := s.courseTiers.get(ctx, s.loadCourseTiers, userID, courseID)
	if err != nil {
		return tier.Free, false, err
	}
	return highest.V, highest.Valid, nil
}

func (s *Store) loadCourseTiers(ctx context.Context, keys [][]string) ([]*sql.Null[tier.Tier], error) {
	query := `SELECT asked.key, (SELECT MAX(g.tier) FROM grants g, courses c
		WHERE g.user_id = asked.value ->> 0 AND c.id = asked.value ->> 1 AND ` + inForce + ` AND ` + covers + `) FROM `
	return queryBatch(ctx, s, query+asked[s.engine], keys, func(highest *sql.Null[tier.Tier]) []any { return []any{highest} })
}

// Opening says that a grant, current or yet to start, covers a course.
type Opening struct {
	CourseID string
	Tier     tier.Tier
	EndsAt   *time.Time
}

// Openings returns what an account's current and coming grants cover.
func (s *Store) Openings(ctx context.Context, userID string) ([]Opening, error) {
	return all[Opening](s.read(ctx).Raw(`
		SELECT c.id AS course_id, g.tier, g.ends_at FROM grants g, courses c
		WHERE g.user_id = ? AND g.revoked_at IS NULL AND (g.ends_at IS NULL OR COALESCE(g.grace_until, g.ends_at) > ?) AND `+covers,
		userID, s.clock.Now()))
}

// HasEverPaid reports whether any account of a person was ever given paid access.
func (s *Store) HasEverPaid(ctx context.Context, personID string) (bool, error) {
	return exists[Grant](s.read(ctx).Where(ofPerson, personID).Where("tier > ?", tier.Free))
}

// WaitingGrant is access that waits for someone to prove a phone or an e-mail.
type WaitingGrant struct {
	ID      string
	Contact string
	Name    string
	Item    Item `gorm:"embedded"`
	// Days is 0 for life.
	Days      int
	Source    Source
	Actor     string
	CreatedAt time.Time
	// SettledAt is when it was handed over or withdrawn.
	SettledAt *time.Time
}

// AddWaitingGrant adds a grant, and reports false if the same one already waits.
func (s *Store) AddWaitingGrant(ctx context.Context, grant *WaitingGrant) (bool, error) {
	return insertOnce(s.write(ctx), grant)
}

// WaitingGrants returns what waits under a phone or an e-mail.
func (s *Store) WaitingGrants(ctx context.Context, contact string) ([]WaitingGrant, error) {
	return all[WaitingGrant](s.read(ctx).Where("contact = ? AND settled_at IS NULL", contact).Order("created_at, id"))
}

// SettleWaitingGrant ends a grant's wait, and reports whether this call was the one that did.
func (s *Store) SettleWaitingGrant(ctx context.Context, id string) (bool, error) {
	return changed(s.write(ctx).Model(&WaitingGrant{ID: id}).Where("settled_at IS NULL").Update("settled_at", s.clock.Now()))
}
