package store

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/darsxona/darsxona/internal/tier"
)

// Status is where a course or plan stands in the shop.
type Status string

// The statuses.
const (
	// Draft is seen by staff, and by learners whom staff have granted it.
	Draft     Status = "draft"
	Published Status = "published"
	// Archived is no longer sold; those who have it keep it.
	Archived Status = "archived"
)

// Price is what something costs in each currency. Zero means that it is not
// sold for that currency; zero in both, that it is free.
type Price struct {
	Stars int64 `json:"stars" gorm:"column:price_stars"`
	Tiyin int64 `json:"tiyin" gorm:"column:price_tiyin"`
}

// IsFree reports whether nothing is asked in either currency.
func (p Price) IsFree() bool { return p == Price{} }

// Course is a course as it is sold. It holds nothing of its lessons.
type Course struct {
	ID          string
	Slug        string
	Title       string
	Description string
	Features    []string `gorm:"serializer:json"`
	// Cover is the name of an image in the covers folder, or empty.
	Cover string
	Price Price `gorm:"embedded"`
	// Days is how long a purchase lasts; 0 is for life.
	Days   int
	Status Status
	// Traced says that its videos carry the tracing mark.
	Traced    bool
	Position  int
	CreatedAt time.Time
}

// CreateCourse adds a course at the end of the catalogue. It returns
// ErrDuplicate if the slug is taken.
func (s *Store) CreateCourse(ctx context.Context, course *Course) error {
	position, err := count[Course](s.read(ctx))
	if err != nil {
		return err
	}
	course.ID, course.Position = NewID(), position
	if course.Features == nil {
		course.Features = []string{}
	}
	return s.write(ctx).Create(course).Error
}

// SaveCourse rewrites a course. It returns ErrDuplicate if the slug is taken.
func (s *Store) SaveCourse(ctx context.Context, course *Course) error {
	return s.write(ctx).Save(course).Error
}

// Course returns a course by its id or its slug.
func (s *Store) Course(ctx context.Context, idOrSlug string) (*Course, error) {
	return one[Course](s.read(ctx).Where("id = ? OR slug = ?", idOrSlug, idOrSlug))
}

// LockCourse returns a course and holds it, and so its outline, until the transaction ends.
func (s *Store) LockCourse(ctx context.Context, id string) (*Course, error) {
	return one[Course](s.locking(ctx).Where("id = ?", id))
}

// Courses returns the courses with any of the statuses, or all, in the catalogue's order.
func (s *Store) Courses(ctx context.Context, statuses ...Status) ([]Course, error) {
	return all[Course](withStatus(s.read(ctx), statuses))
}

// CourseSize is how much a course holds: the only thing that the shop may know of its lessons.
type CourseSize struct {
	CourseID string
	Modules  int
	Lessons  int
	Seconds  float64
}

// CourseSizes counts the playable lessons of each course that has any, by course id.
func (s *Store) CourseSizes(ctx context.Context) (map[string]CourseSize, error) {
	rows, err := all[CourseSize](s.read(ctx).Raw(`
		SELECT l.course_id, COUNT(DISTINCT l.module_id) AS modules, COUNT(*) AS lessons, SUM(v.seconds) AS seconds
		FROM lessons l JOIN videos v ON v.id = l.video_id
		WHERE l.removed_at IS NULL GROUP BY l.course_id`))
	sizes := make(map[string]CourseSize, len(rows))
	for _, row := range rows {
		sizes[row.CourseID] = row
	}
	return sizes, err
}

// Plan is a subscription to some or all courses.
type Plan struct {
	ID          string
	Slug        string
	Title       string
	Description string
	Tier        tier.Tier
	// AllCourses covers every course that is not a draft, present and future.
	AllCourses bool
	Price      Price `gorm:"embedded"`
	Days       int
	// Recurring says that a Stars payment renews by itself.
	Recurring bool
	Status    Status
	Position  int
	CreatedAt time.Time
}

// PlanCourse puts a course in a plan.
type PlanCourse struct {
	PlanID   string
	CourseID string
}

// SavePlan adds a plan, if it has no id yet, or rewrites it, along with its
// list of courses. It returns ErrDuplicate if the slug is taken.
func (s *Store) SavePlan(ctx context.Context, plan *Plan, courseIDs []string) error {
	return s.Tx(ctx, func(ctx context.Context) error {
		if err := s.putPlan(ctx, plan); err != nil {
			return err
		}
		if err := s.write(ctx).Where("plan_id = ?", plan.ID).Delete(&PlanCourse{}).Error; err != nil {
			return err
		}
		for _, courseID := range courseIDs {
			if _, err := insertOnce(s.write(ctx), &PlanCourse{PlanID: plan.ID, CourseID: courseID}); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Store) putPlan(ctx context.Context, plan *Plan) (err error) {
	if plan.ID != "" {
		return s.write(ctx).Save(plan).Error
	}
	if plan.Position, err = count[Plan](s.read(ctx)); err != nil {
		return err
	}
	plan.ID = NewID()
	return s.write(ctx).Create(plan).Error
}

// Plan returns a plan by its id or its slug.
func (s *Store) Plan(ctx context.Context, idOrSlug string) (*Plan, error) {
	return one[Plan](s.read(ctx).Where("id = ? OR slug = ?", idOrSlug, idOrSlug))
}

// Plans returns the plans with any of the statuses, or all, in the catalogue's order.
func (s *Store) Plans(ctx context.Context, statuses ...Status) ([]Plan, error) {
	return all[Plan](withStatus(s.read(ctx), statuses))
}

// PlanCourseIDs returns the courses that a plan lists by name.
func (s *Store) PlanCourseIDs(ctx context.Context, planID string) ([]string, error) {
	ids := []string{}
	err := s.read(ctx).Model(&PlanCourse{}).Where("plan_id = ?", planID).Order("course_id").Pluck("course_id", &ids).Error
	return ids, err
}

func withStatus(query *gorm.DB, statuses []Status) *gorm.DB {
	if len(statuses) > 0 {
		query = query.Where("status IN ?", statuses)
	}
	return query.Order("position, id")
}
