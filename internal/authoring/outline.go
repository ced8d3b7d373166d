package authoring

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// MaxNotes is the limit on a lesson's notes, in characters.
const MaxNotes = 20_000

var errModuleNotEmpty = fault.New(fault.Conflict, "MODULE_NOT_EMPTY")

// Chapter is a module with its lessons.
type Chapter struct {
	store.Module
	Lessons []store.LessonLine
}

// Outline returns a course as its author sees it: with empty modules, and with
// lessons that have no video yet.
func (s *Service) Outline(ctx context.Context, courseID string) ([]Chapter, error) {
	modules, err := s.Store.Modules(ctx, courseID)
	if err != nil {
		return nil, err
	}
	lessons, err := s.Store.LessonLines(ctx, courseID)
	chapters := make([]Chapter, len(modules))
	for i, module := range modules {
		chapters[i] = Chapter{Module: module, Lessons: inModule(lessons, module.ID)}
	}
	return chapters, err
}

// AddModule adds a module at the end of a course.
func (s *Service) AddModule(ctx context.Context, courseID, title string, origin store.Origin) (*store.Module, error) {
	var form fault.Form
	module := &store.Module{ID: store.NewID(), CourseID: courseID, Title: cleanTitle(&form, title)}
	if err := form.Err(); err != nil {
		return nil, err
	}
	return module, s.withCourse(ctx, courseID, func(ctx context.Context, course *store.Course) error {
		modules, err := s.Store.Modules(ctx, courseID)
		if err != nil {
			return err
		}
		if len(modules) > 0 {
			module.Position = modules[len(modules)-1].Position + 1
		}
		if err := s.Store.CreateModule(ctx, module); err != nil {
			return err
		}
		return s.auditPart(ctx, origin, "module.added", course, module.Title)
	})
}

// RenameModule changes a module's title.
func (s *Service) RenameModule(ctx context.Context, id, title string, origin store.Origin) error {
	var form fault.Form
	title = cleanTitle(&form, title)
	if err := form.Err(); err != nil {
		return err
	}
	return s.withModule(ctx, id, func(ctx context.Context, course *store.Course, _ []store.LessonLine) error {
		if err := s.Store.RenameModule(ctx, id, title); err != nil {
			return err
		}
		return s.auditPart(ctx, origin, "module.renamed", course, title)
	})
}

// MoveModule moves a module a step through its course.
func (s *Service) MoveModule(ctx context.Context, id string, direction Direction) error {
	return s.withModule(ctx, id, func(ctx context.Context, course *store.Course, _ []store.LessonLine) error {
		modules, err := s.Store.Modules(ctx, course.ID)
		if err != nil {
			return err
		}
		ids, err := moved(modules, func(m store.Module) string { return m.ID }, id, direction)
		if err != nil {
			return err
		}
		return s.Store.ArrangeModules(ctx, ids)
	})
}

// RemoveModule takes an empty module out of its course.
func (s *Service) RemoveModule(ctx context.Context, id string, origin store.Origin) error {
	return s.withModule(ctx, id, func(ctx context.Context, course *store.Course, lessons []store.LessonLine) error {
		if len(lessons) > 0 {
			return errModuleNotEmpty
		}
		if err := s.Store.RemoveModule(ctx, id); err != nil {
			return err
		}
		return s.Store.Audit(ctx, origin, "module.removed", "", course.Slug)
	})
}

// LessonForm is a lesson as it is typed.
type LessonForm struct {
	Title string `json:"title"`
	// Notes are Markdown.
	Notes string `json:"notes"`
	// ModuleID, if it is not the lesson's own, moves it to the end of that module.
	ModuleID string `json:"moduleId"`
}

func (f LessonForm) clean() (title, notes string, err error) {
	var form fault.Form
	title, notes = cleanTitle(&form, f.Title), text.CleanLines(f.Notes)
	form.Limit("notes", notes, MaxNotes)
	return title, notes, form.Err()
}

// TitleOfFile is the title of a lesson that is made from a file.
func TitleOfFile(name string) string {
	title := text.Clean(strings.ReplaceAll(strings.TrimSuffix(name, path.Ext(name)), "_", " "))
	return text.Truncate(cmp.Or(title, name, "—"), maxTitle)
}

// AddLesson adds a lesson at the end of a module. Learners see it once it has a video.
func (s *Service) AddLesson(ctx context.Context, moduleID string, typed LessonForm, origin store.Origin) (*store.Lesson, error) {
	title, notes, err := typed.clean()
	if err != nil {
		return nil, err
	}
	lesson := &store.Lesson{ID: store.NewID(), ModuleID: moduleID, Title: title, Notes: notes}
	return lesson, s.withModule(ctx, moduleID, func(ctx context.Context, course *store.Course, lessons []store.LessonLine) error {
		lesson.CourseID, lesson.Position = course.ID, nextPosition(lessons)
		if err := s.Store.CreateLesson(ctx, lesson); err != nil {
			return err
		}
		return s.auditPart(ctx, origin, "lesson.added", course, title)
	})
}

// EditLesson rewrites a lesson's title and notes, and may move it to another module.
func (s *Service) EditLesson(ctx context.Context, id string, typed LessonForm, origin store.Origin) error {
	title, notes, err := typed.clean()
	if err != nil {
		return err
	}
	return s.withLesson(ctx, id, func(ctx context.Context, course *store.Course, lesson *store.Lesson) error {
		lesson.Title, lesson.Notes = title, notes
		if moduleID := cmp.Or(typed.ModuleID, lesson.ModuleID); moduleID != lesson.ModuleID {
			chapters, err := s.Outline(ctx, course.ID)
			if err != nil {
				return err
			}
			at := slices.IndexFunc(chapters, func(c Chapter) bool { return c.ID == moduleID })
			if at < 0 {
				return fault.Field("moduleId", i18n.M("admin.field.choose"))
			}
			lesson.ModuleID, lesson.Position = moduleID, nextPosition(chapters[at].Lessons)
		}
		if err := s.Store.RewriteLesson(ctx, lesson); err != nil {
			return err
		}
		return s.auditPart(ctx, origin, "lesson.edited", course, title)
	})
}

// MoveLesson moves a lesson a step through its module.
func (s *Service) MoveLesson(ctx context.Context, id string, direction Direction) error {
	return s.withLesson(ctx, id, func(ctx context.Context, course *store.Course, lesson *store.Lesson) error {
		lessons, err := s.Store.LessonLines(ctx, course.ID)
		if err != nil {
			return err
		}
		ids, err := moved(inModule(lessons, lesson.ModuleID), func(l store.LessonLine) string { return l.ID }, id, direction)
		if err != nil {
			return err
		}
		return s.Store.ArrangeLessons(ctx, ids)
	})
}

// RemoveLesson takes a lesson out of its course.
func (s *Service) RemoveLesson(ctx context.Context, id string, origin store.Origin) error {
	return s.withLesson(ctx, id, func(ctx context.Context, course *store.Course, lesson *store.Lesson) error {
		if err := s.Store.RemoveLesson(ctx, id); err != nil {
			return err
		}
		return s.auditPart(ctx, origin, "lesson.removed", course, lesson.Title)
	})
}

// withModule gives work a module's locked course and its lessons.
func (s *Service) withModule(ctx context.Context, id string, work func(context.Context, *store.Course, []store.LessonLine) error) error {
	module, err := s.Store.Module(ctx, id)
	if err != nil {
		return err
	}
	return s.withCourse(ctx, module.CourseID, func(ctx context.Context, course *store.Course) error {
		// It may have been removed during the wait for the lock.
		if _, err := s.Store.Module(ctx, id); err != nil {
			return err
		}
		lessons, err := s.Store.LessonLines(ctx, course.ID)
		if err != nil {
			return err
		}
		return work(ctx, course, inModule(lessons, id))
	})
}

// withLesson gives work a lesson as it is once its course is locked.
func (s *Service) withLesson(ctx context.Context, id string, work func(context.Context, *store.Course, *store.Lesson) error) error {
	lesson, err := s.Store.Lesson(ctx, id)
	if err != nil {
		return err
	}
	return s.withCourse(ctx, lesson.CourseID, func(ctx context.Context, course *store.Course) error {
		if lesson, err = s.Store.Lesson(ctx, id); err != nil {
			return err
		}
		return work(ctx, course, lesson)
	})
}

func (s *Service) auditPart(ctx context.Context, origin store.Origin, action string, course *store.Course, title string) error {
	return s.Store.Audit(ctx, origin, action, "", course.Slug+": "+title)
}

func inModule(lessons []store.LessonLine, moduleID string) []store.LessonLine {
	return slices.DeleteFunc(slices.Clone(lessons), func(l store.LessonLine) bool { return l.ModuleID != moduleID })
}

func nextPosition(lessons []store.LessonLine) int {
	if len(lessons) == 0 {
		return 0
	}
	return lessons[len(lessons)-1].Position + 1
}
