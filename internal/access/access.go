// Package access decides who may watch what. Every charge, admin's gift and
// imported row is one grant, and a learner's access and tier are whatever their
// grants add up to.
package access

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// ErrNoAccess refuses a course that the learner does not have.
var ErrNoAccess = fault.New(fault.Forbidden, "NO_ACCESS")

// Day is the unit in which access is sold.
const Day = 24 * time.Hour

// Service gives, withdraws and checks access.
type Service struct {
	Store *store.Store
	Clock clock.Clock
}

// Offer is a course or a plan, as far as access goes.
type Offer struct {
	Item  store.Item
	Slug  string
	Title string
	Tier  tier.Tier
	// Days is how long a purchase lasts; 0 is for life.
	Days int
}

// CourseOffer describes a course. Only a paid one raises the learner's tier.
func CourseOffer(c *store.Course) Offer {
	offer := Offer{Item: store.CourseItem(c.ID), Slug: c.Slug, Title: c.Title, Tier: tier.Pro, Days: c.Days}
	if c.Price.IsFree() {
		offer.Tier = tier.Free
	}
	return offer
}

// PlanOffer describes a plan.
func PlanOffer(p *store.Plan) Offer {
	return Offer{Item: store.PlanItem(p.ID), Slug: p.Slug, Title: p.Title, Tier: p.Tier, Days: p.Days}
}

// Offer finds a course, or else a plan, by its id or slug.
func (s *Service) Offer(ctx context.Context, idOrSlug string) (Offer, error) {
	course, err := store.Optional(s.Store.Course(ctx, idOrSlug))
	if err != nil {
		return Offer{}, err
	}
	if course != nil {
		return CourseOffer(course), nil
	}
	plan, err := s.Store.Plan(ctx, idOrSlug)
	if err != nil {
		return Offer{}, err
	}
	return PlanOffer(plan), nil
}

// Check refuses a course that is not open to an account at this moment.
// A flagged person has no free tier, so free access does not count for them.
func (s *Service) Check(ctx context.Context, user *store.User, courseID string) error {
	t, open, err := s.Store.CourseTier(ctx, user.ID, courseID)
	if err != nil {
		return err
	}
	if !open || user.Flagged && t == tier.Free {
		return ErrNoAccess
	}
	return nil
}

// Open is Check for a course named by its id or slug, and returns its id. A
// course that does not exist is refused like any other, so drafts stay unknown.
func (s *Service) Open(ctx context.Context, user *store.User, idOrSlug string) (string, error) {
	course, err := store.Optional(s.Store.Course(ctx, idOrSlug))
	if err != nil {
		return "", err
	}
	if course == nil {
		return "", ErrNoAccess
	}
	return course.ID, s.Check(ctx, user, course.ID)
}

// Holding is a course that is open to a learner.
type Holding struct {
	Course store.Course
	// Until is nil for life.
	Until *time.Time
}

// Holdings returns the courses that are open to an account, in the catalogue's order.
func (s *Service) Holdings(ctx context.Context, user *store.User) ([]Holding, error) {
	openings, err := s.Store.Openings(ctx, user.ID)
	if err != nil {
		return nil, err
	}
	ends := map[string]*time.Time{}
	for _, o := range openings {
		if user.Flagged && o.Tier == tier.Free {
			continue
		}
		if end, known := ends[o.CourseID]; !known || end != nil && (o.EndsAt == nil || o.EndsAt.After(*end)) {
			ends[o.CourseID] = o.EndsAt
		}
	}
	courses, err := s.Store.Courses(ctx)
	holdings := []Holding{}
	for _, course := range courses {
		if end, open := ends[course.ID]; open {
			holdings = append(holdings, Holding{Course: course, Until: end})
		}
	}
	return holdings, err
}
