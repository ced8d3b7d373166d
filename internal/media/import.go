package media

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/transcode"
	"github.com/darsxona/darsxona/store"
)

// Import is a folder of videos to make a course of, or to add to one.
type Import struct {
	Dir   string
	Title string
	// Slug follows from the title unless it is given. A course that has it is added to.
	Slug string
	// Stars and Tiyin, where set, become the price.
	Stars, Tiyin *int64
	// Trace and Publish only ever switch on.
	Trace, Publish bool
	// Observer hears how the work goes.
	Observer ImportObserver
}

// ImportObserver follows an import file by file. Number counts from 1 to total.
type ImportObserver interface {
	Encoding(number, total int, source string, done float64)
	Skipped(source string, why error)
}

// Imported is what an import left.
type Imported struct {
	Course *store.Course
	// Lessons are all of the course's that can be played, old and new.
	Lessons        []store.Lesson
	Added, Skipped int
}

// Import makes modules of a folder's folders and lessons of its videos, in natural
// order, and returns when they can be played. A file that is no video is skipped.
// Each lesson appears whole or not at all, and a file that already is a lesson is
// left alone, so an import that was cut short can simply be run again.
func (s *Service) Import(ctx context.Context, in Import) (*Imported, error) {
	course, err := s.courseFor(ctx, in)
	if err != nil {
		return nil, err
	}
	if err := transcode.Check(); err != nil {
		return nil, err
	}
	files, err := listFolder(in.Dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the folder of videos: %w", err)
	}
	present, err := s.Store.Lessons(ctx, course.ID)
	if err != nil {
		return nil, err
	}
	files = slices.DeleteFunc(files, func(file found) bool {
		return slices.ContainsFunc(present, func(l store.Lesson) bool { return l.Source == file.source })
	})

	result := &Imported{Course: course}
	for i, file := range files {
		progress := func(done float64) { in.Observer.Encoding(i+1, len(files), file.source, done) }
		if file.problem == nil {
			file.problem = s.importFile(ctx, course, file, progress)
			if file.problem != nil && !isFaultOfFile(file.problem) {
				return nil, fmt.Errorf("%s: %w", file.source, file.problem)
			}
		}
		if file.problem == nil {
			result.Added++
		} else {
			result.Skipped++
			in.Observer.Skipped(file.source, file.problem)
		}
	}
	if course.ID == "" {
		return nil, fmt.Errorf("%s holds no video, so no course was made", in.Dir)
	}
	return result, s.finishImport(ctx, in, result)
}

func isFaultOfFile(err error) bool {
	reason, refused := transcode.ReasonOf(err)
	return refused && !reason.Retryable()
}

// courseFor returns the course to add to, or a new one that is not stored yet.
func (s *Service) courseFor(ctx context.Context, in Import) (*store.Course, error) {
	title := text.Clean(in.Title)
	slug := cmp.Or(in.Slug, text.Slug(title))
	switch {
	case title == "" || title != text.Truncate(title, longestTitle):
		return nil, fmt.Errorf("--title must have from 1 to %d characters", longestTitle)
	case slug == "" || slug != text.Slug(slug):
		return nil, errors.New("--slug must be small Latin letters, digits and hyphens, such as python-asoslari")
	}
	course, err := store.Optional(s.Store.Course(ctx, slug))
	switch {
	case err != nil:
		return nil, err
	case course != nil && in.Slug == "" && course.Title != title:
		return nil, fmt.Errorf("the course %q has the slug %s: give that --slug to add to it, or another for a new course", course.Title, slug)
	case course != nil:
		course.Traced = course.Traced || in.Trace
		return course, nil
	}
	plan, err := store.Optional(s.Store.Plan(ctx, slug))
	if plan != nil {
		return nil, fmt.Errorf("the plan %q has the slug %s: give another --slug", plan.Title, slug)
	}
	course = &store.Course{Slug: slug, Title: title, Status: store.Draft, Traced: in.Trace}
	in.setPrice(course)
	return course, err
}

func (in Import) setPrice(course *store.Course) {
	if in.Stars != nil {
		course.Price.Stars = *in.Stars
	}
	if in.Tiyin != nil {
		course.Price.Tiyin = *in.Tiyin
	}
}

func (s *Service) importFile(ctx context.Context, course *store.Course, file found, progress func(float64)) error {
	encoding := newEncoding(store.NewID(), store.ForUpload)
	job := s.jobFor(encoding, course.Traced)
	job.Progress = progress
	layout, err := transcode.Encode(ctx, file.path, job)
	if err != nil {
		return err
	}
	// An interruption now must not leave the files without their lesson.
	ctx = context.WithoutCancel(ctx)
	err = s.Store.Tx(ctx, func(ctx context.Context) error { return s.addLesson(ctx, course, file, videoOf(encoding, layout)) })
	if errors.Is(err, store.ErrDuplicate) {
		err = errors.New("another import of this course is running")
	}
	if err != nil {
		return errors.Join(err, hls.Remove(job.Dir))
	}
	return nil
}

// addLesson puts a file's lesson where it belongs among those imported before.
// The course itself comes into being with its first lesson.
func (s *Service) addLesson(ctx context.Context, course *store.Course, file found, video *store.Video) error {
	if course.ID == "" {
		if err := s.Store.CreateCourse(ctx, course); err != nil {
			return err
		}
	}
	locked, err := s.Store.LockCourse(ctx, course.ID)
	if err != nil {
		return err
	}
	module, err := s.moduleFor(ctx, locked, file.folder())
	if err != nil {
		return err
	}
	siblings, err := s.Store.Lessons(ctx, course.ID)
	if err != nil {
		return err
	}
	lesson := &store.Lesson{ID: video.LessonID, CourseID: course.ID, ModuleID: module.ID, Title: file.title(), Source: file.source}
	for _, sibling := range slices.DeleteFunc(siblings, func(l store.Lesson) bool { return l.ModuleID != module.ID }) {
		if sibling.Source != "" && compareFiles(sibling.Source, file.source) > 0 {
			break
		}
		lesson.Position = sibling.Position + 1
	}
	if err := s.Store.InsertLesson(ctx, lesson); err != nil {
		return err
	}
	if err := s.Store.ReplaceVideo(ctx, video); err != nil {
		return err
	}
	return s.markIfTraced(ctx, locked, lesson.ID, video.Layout)
}

// moduleFor finds or makes a folder's module. The top folder's is named after the course.
func (s *Service) moduleFor(ctx context.Context, course *store.Course, folder string) (*store.Module, error) {
	modules, err := s.Store.Modules(ctx, course.ID)
	if err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(modules, func(m store.Module) bool { return m.Source == folder }); at >= 0 {
		return &modules[at], nil
	}
	module := &store.Module{ID: store.NewID(), CourseID: course.ID, Title: titleOf(folder), Source: folder}
	if folder == "." {
		module.Title = course.Title
	}
	for _, sibling := range modules {
		if sibling.Source != "" && compareFolders(sibling.Source, folder) > 0 {
			break
		}
		module.Position = sibling.Position + 1
	}
	return module, s.Store.InsertModule(ctx, module)
}

// finishImport applies the price and the switches, last, so that a new course is never sold half made.
func (s *Service) finishImport(ctx context.Context, in Import, result *Imported) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if in.Trace {
			if err := s.SetTracing(ctx, store.ByOperator(), result.Course.ID, true); err != nil {
				return err
			}
		}
		course, err := s.Store.LockCourse(ctx, result.Course.ID)
		if err != nil {
			return err
		}
		in.setPrice(course)
		if in.Publish {
			course.Status = store.Published
		}
		if err := s.Store.SaveCourse(ctx, course); err != nil {
			return err
		}
		lessons, err := s.Store.Lessons(ctx, course.ID)
		if err != nil {
			return err
		}
		result.Course, result.Lessons = course, slices.DeleteFunc(lessons, func(l store.Lesson) bool { return l.VideoID == nil })
		return s.Store.Audit(ctx, store.ByOperator(), "course.imported", "", fmt.Sprintf("%s +%d", course.Slug, result.Added))
	})
}
