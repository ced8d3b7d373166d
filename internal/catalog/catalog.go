// Package catalog is what the school sells, as the shop may see it. No type
// here has a field for a lesson or a module, so the shop cannot leak one.
package catalog

import (
	"context"
	"math"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// CoversPath is the URL path under which covers are served.
const CoversPath = "/covers/"

// Service reads the catalogue.
type Service struct {
	Store *store.Store
}

// Course is a course's sales page.
type Course struct {
	ID          string      `json:"id"`
	Slug        string      `json:"slug"`
	Title       string      `json:"title"`
	Description string      `json:"description"`
	Features    []string    `json:"features"`
	CoverURL    string      `json:"coverUrl"`
	Price       store.Price `json:"price"`
	Free        bool        `json:"free"`
	// Days is how long a purchase lasts; 0 is for life.
	Days        int `json:"days"`
	ModuleCount int `json:"moduleCount"`
	LessonCount int `json:"lessonCount"`
	Minutes     int `json:"minutes"`
}

// Plan is a subscription on offer.
type Plan struct {
	ID          string      `json:"id"`
	Slug        string      `json:"slug"`
	Title       string      `json:"title"`
	Description string      `json:"description"`
	Tier        tier.Tier   `json:"tier"`
	Price       store.Price `json:"price"`
	Days        int         `json:"days"`
	Recurring   bool        `json:"recurring"`
	AllCourses  bool        `json:"allCourses"`
	CourseIDs   []string    `json:"courseIds"`
}

// Courses returns the courses on sale.
func (s *Service) Courses(ctx context.Context) ([]Course, error) {
	courses, err := s.Store.Courses(ctx, store.Published)
	if err != nil {
		return nil, err
	}
	return s.Describe(ctx, courses...)
}

// Course returns a course that is on sale, by its id or slug.
func (s *Service) Course(ctx context.Context, idOrSlug string) (Course, error) {
	course, err := s.Store.Course(ctx, idOrSlug)
	if err != nil {
		return Course{}, err
	}
	if course.Status != store.Published {
		return Course{}, fault.ErrNotFound
	}
	described, err := s.Describe(ctx, *course)
	if err != nil {
		return Course{}, err
	}
	return described[0], nil
}

// Describe returns the sales pages of courses, whether or not they are on sale.
func (s *Service) Describe(ctx context.Context, courses ...store.Course) ([]Course, error) {
	sizes, err := s.Store.CourseSizes(ctx)
	described := make([]Course, len(courses))
	for i, c := range courses {
		size := sizes[c.ID]
		described[i] = Course{
			ID: c.ID, Slug: c.Slug, Title: c.Title, Description: c.Description, Features: c.Features,
			CoverURL: CoverURL(&c), Price: c.Price, Free: c.Price.IsFree(), Days: c.Days,
			ModuleCount: size.Modules, LessonCount: size.Lessons, Minutes: int(math.Ceil(size.Seconds / 60)),
		}
	}
	return described, err
}

// Plans returns the plans on sale.
func (s *Service) Plans(ctx context.Context) ([]Plan, error) {
	plans, err := s.Store.Plans(ctx, store.Published)
	if err != nil {
		return nil, err
	}
	described := make([]Plan, len(plans))
	for i, p := range plans {
		courseIDs, err := s.Store.PlanCourseIDs(ctx, p.ID)
		if err != nil {
			return nil, err
		}
		described[i] = Plan{
			ID: p.ID, Slug: p.Slug, Title: p.Title, Description: p.Description, Tier: p.Tier, Price: p.Price,
			Days: p.Days, Recurring: p.Recurring, AllCourses: p.AllCourses, CourseIDs: courseIDs,
		}
	}
	return described, nil
}

// CoverURL returns the path of a course's cover, or "" if it has none.
func CoverURL(course *store.Course) string {
	if course.Cover == "" {
		return ""
	}
	return CoversPath + course.Cover
}
