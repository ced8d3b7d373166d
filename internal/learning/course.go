package learning

import (
	"context"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// Course is a course that a learner has, and how far they are through it.
type Course struct {
	ID       string `json:"id"`
	Slug     string `json:"slug"`
	Title    string `json:"title"`
	CoverURL string `json:"coverUrl"`
	// Until is when the access ends, or nil for life.
	Until       *time.Time `json:"until"`
	Modules     []Module   `json:"modules"`
	LessonCount int        `json:"lessonCount"`
	DoneCount   int        `json:"doneCount"`
	// Percent is the share watched, each lesson counting alike.
	Percent int `json:"percent"`
	// Resume is the lesson to go on with. It is nil in a course without lessons.
	Resume *Lesson `json:"resume"`
	// WatchedAt is nil until the course is begun.
	WatchedAt *time.Time `json:"watchedAt"`

	lessons []*Lesson
}

// Module is a chapter that has something to watch.
type Module struct {
	ID      string    `json:"id"`
	Title   string    `json:"title"`
	Lessons []*Lesson `json:"lessons"`
}

// Lesson is a line of a course's outline.
type Lesson struct {
	ID string `json:"id"`
	// Number counts through the whole course, from 1.
	Number  int     `json:"number"`
	Title   string  `json:"title"`
	Seconds float64 `json:"seconds"`
	Progress
	Favourite bool `json:"favourite"`
}

// MinutesLeft is how long the rest of the lesson takes.
func (l *Lesson) MinutesLeft() int {
	return max(1, i18n.Minutes(time.Duration(l.Seconds-l.Position)*time.Second))
}

// Finished reports whether every lesson is completed.
func (c *Course) Finished() bool { return c.LessonCount > 0 && c.DoneCount == c.LessonCount }

// Lesson returns one of the course's lessons, or nil.
func (c *Course) Lesson(id string) *Lesson {
	if at := slices.IndexFunc(c.lessons, func(l *Lesson) bool { return l.ID == id }); at >= 0 {
		return c.lessons[at]
	}
	return nil
}

// Favourites returns the lessons that the learner has saved, in order.
func (c *Course) Favourites() []*Lesson {
	return slices.DeleteFunc(slices.Clone(c.lessons), func(l *Lesson) bool { return !l.Favourite })
}

// Courses returns a learner's courses: those begun, the latest first, and then the rest.
func (s *Service) Courses(ctx context.Context, user *store.User) ([]*Course, error) {
	holdings, err := s.Access.Holdings(ctx, user)
	if err != nil {
		return nil, err
	}
	courses, err := s.outline(ctx, user, holdings)
	watched := func(c *Course) (at time.Time) {
		if c.WatchedAt != nil {
			at = *c.WatchedAt
		}
		return at
	}
	slices.SortStableFunc(courses, func(a, b *Course) int { return watched(b).Compare(watched(a)) })
	return courses, err
}

// Course returns a course, by its id or slug, if it is open to the learner.
func (s *Service) Course(ctx context.Context, user *store.User, idOrSlug string) (*Course, error) {
	course, err := s.Store.Course(ctx, idOrSlug)
	if err != nil {
		return nil, err
	}
	if err := s.Access.Check(ctx, user, course.ID); err != nil {
		return nil, err
	}
	holdings, err := s.Access.Holdings(ctx, user)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(holdings, func(h access.Holding) bool { return h.Course.ID == course.ID })
	if at < 0 {
		return nil, access.ErrNoAccess
	}
	courses, err := s.outline(ctx, user, holdings[at:at+1])
	if err != nil {
		return nil, err
	}
	return courses[0], nil
}

func (s *Service) outline(ctx context.Context, user *store.User, holdings []access.Holding) ([]*Course, error) {
	courses, ids, byID := make([]*Course, len(holdings)), make([]string, len(holdings)), map[string]*Course{}
	for i, h := range holdings {
		c := h.Course
		courses[i] = &Course{ID: c.ID, Slug: c.Slug, Title: c.Title, CoverURL: catalog.CoverURL(&c), Until: h.Until, Modules: []Module{}}
		ids[i], byID[c.ID] = c.ID, courses[i]
	}
	standings, err := s.Store.LessonStandings(ctx, user.ID, ids...)
	for _, standing := range standings {
		byID[standing.CourseID].add(standing)
	}
	for _, course := range courses {
		course.sumUp()
	}
	return courses, err
}

// add appends the next lesson, and leaves Resume at the one watched last.
func (c *Course) add(s store.LessonStanding) {
	lesson := &Lesson{
		ID: s.ID, Number: len(c.lessons) + 1, Title: s.Title, Seconds: s.Seconds, Favourite: s.Favourite,
		Progress: progressOf(s.Position, s.SeenSeconds, s.CompletedAt != nil, s.Seconds),
	}
	if len(c.Modules) == 0 || c.Modules[len(c.Modules)-1].ID != s.ModuleID {
		c.Modules = append(c.Modules, Module{ID: s.ModuleID, Title: s.ModuleTitle})
	}
	module := &c.Modules[len(c.Modules)-1]
	module.Lessons, c.lessons = append(module.Lessons, lesson), append(c.lessons, lesson)
	if s.SavedAt != nil && (c.WatchedAt == nil || !s.SavedAt.Before(*c.WatchedAt)) {
		c.WatchedAt, c.Resume = s.SavedAt, lesson
	}
}

// sumUp counts the lessons, and moves Resume on to the first that is not completed,
// going round to those that were skipped.
func (c *Course) sumUp() {
	if c.LessonCount = len(c.lessons); c.LessonCount == 0 {
		return
	}
	var percents int
	for _, lesson := range c.lessons {
		percents += lesson.Percent
		if lesson.Completed {
			c.DoneCount++
		}
	}
	c.Percent = percents / c.LessonCount

	last := max(0, slices.Index(c.lessons, c.Resume))
	onward := slices.Concat(c.lessons[last:], c.lessons[:last])
	c.Resume = onward[max(0, slices.IndexFunc(onward, func(l *Lesson) bool { return !l.Completed }))]
}
