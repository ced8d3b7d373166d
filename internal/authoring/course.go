package authoring

import (
	"context"
	"strings"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	maxFeatures = 20
	maxFeature  = 200
)

// CourseForm is a course's sales page as it is typed.
type CourseForm struct {
	Title string `json:"title"`
	// Slug is made from the title if it is empty.
	Slug        string `json:"slug"`
	Description string `json:"description"`
	// Features has one to a line.
	Features string `json:"features"`
	PriceForm
	// Days is how long a purchase lasts; 0 is for life.
	Days Number `json:"days"`
}

// CreateCourse adds a draft.
func (s *Service) CreateCourse(ctx context.Context, typed CourseForm, origin store.Origin) (*store.Course, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.Course, error) {
		course := &store.Course{Status: store.Draft}
		if err := s.fillCourse(ctx, course, typed); err != nil {
			return nil, err
		}
		if err := s.Store.CreateCourse(ctx, course); err != nil {
			return nil, explainDuplicate(err)
		}
		return course, s.Store.Audit(ctx, origin, "course.created", "", course.Slug)
	})
}

// EditCourse rewrites a course's sales page. Orders already placed keep their price.
func (s *Service) EditCourse(ctx context.Context, id string, typed CourseForm, origin store.Origin) error {
	return s.changeCourse(ctx, id, "course.edited", origin, func(ctx context.Context, course *store.Course) error {
		return s.fillCourse(ctx, course, typed)
	})
}

// SetCourseStatus publishes or archives a course. There is no way back to a
// draft, which would take the course from those whose plan covers it.
func (s *Service) SetCourseStatus(ctx context.Context, id string, status store.Status, origin store.Origin) error {
	if status != store.Published && status != store.Archived {
		return fault.Field("status", i18n.M("admin.field.choose"))
	}
	return s.changeCourse(ctx, id, "course."+string(status), origin, func(_ context.Context, course *store.Course) error {
		if course.Status == store.Draft && status == store.Archived {
			// Plans cover archived courses, so this would release it unseen.
			return fault.Field("status", i18n.M("admin.field.archive_draft"))
		}
		course.Status = status
		return nil
	})
}

// MoveCourse moves a course a step through the catalogue.
func (s *Service) MoveCourse(ctx context.Context, id string, direction Direction) error {
	courses, err := s.Store.Courses(ctx)
	if err != nil {
		return err
	}
	ids, err := moved(courses, func(c store.Course) string { return c.ID }, id, direction)
	if err != nil {
		return err
	}
	return s.Store.ArrangeCourses(ctx, ids)
}

func (s *Service) changeCourse(ctx context.Context, id, action string, origin store.Origin, change func(context.Context, *store.Course) error) error {
	return s.withCourse(ctx, id, func(ctx context.Context, course *store.Course) error {
		if err := change(ctx, course); err != nil {
			return err
		}
		if err := s.Store.SaveCourse(ctx, course); err != nil {
			return explainDuplicate(err)
		}
		return s.Store.Audit(ctx, origin, action, "", course.Slug)
	})
}

func (s *Service) withCourse(ctx context.Context, id string, work func(context.Context, *store.Course) error) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		course, err := s.Store.LockCourse(ctx, id)
		if err != nil {
			return err
		}
		return work(ctx, course)
	})
}

func (s *Service) fillCourse(ctx context.Context, course *store.Course, typed CourseForm) (err error) {
	var form fault.Form
	course.Title = cleanTitle(&form, typed.Title)
	course.Description = cleanDescription(&form, typed.Description)
	course.Features = cleanFeatures(&form, typed.Features)
	course.Price = typed.Read(&form)
	course.Days = int(typed.Days.Read(&form, "days", MaxDays))
	if err := form.Err(); err != nil {
		return err
	}
	course.Slug, err = s.chooseSlug(ctx, course.ID, typed.Slug, course.Title)
	return err
}

func cleanFeatures(form *fault.Form, typed string) []string {
	features := []string{}
	for line := range strings.Lines(text.CleanLines(typed)) {
		// A pasted list brings its bullets, and the sales page draws its own.
		for _, bullet := range []string{"•", "- ", "* "} {
			line = strings.TrimPrefix(text.Clean(line), bullet)
		}
		if feature := text.Clean(line); feature != "" {
			form.Limit("features", feature, maxFeature)
			features = append(features, feature)
		}
	}
	if len(features) > maxFeatures {
		form.Reject("features", i18n.M("admin.field.too_many_lines", "Limit", maxFeatures))
	}
	return features
}
