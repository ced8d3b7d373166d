// Package seed fills a school with playable courses without ffmpeg, for the
// demo and for tests. Every lesson plays the embedded sample clip.
package seed

import (
	"context"

	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/sample"
	"github.com/darsxona/darsxona/store"
)

// Module is a chapter's title and the titles of its lessons.
type Module struct {
	Title   string
	Lessons []string
	// Notes is the Markdown under each of the lessons.
	Notes string
}

// Course adds a course with its modules, and returns the lessons in order.
func Course(ctx context.Context, s *store.Store, school config.School, course *store.Course, modules ...Module) ([]store.Lesson, error) {
	if err := s.CreateCourse(ctx, course); err != nil {
		return nil, err
	}
	var lessons []store.Lesson
	for position, m := range modules {
		module := store.Module{ID: store.NewID(), CourseID: course.ID, Title: m.Title, Position: position}
		if err := s.CreateModule(ctx, &module); err != nil {
			return nil, err
		}
		for position, title := range m.Lessons {
			id := store.NewID()
			video, err := installVideo(ctx, s, school, id)
			if err != nil {
				return nil, err
			}
			lesson := store.Lesson{
				ID: id, CourseID: course.ID, ModuleID: module.ID, VideoID: &video.ID,
				Title: title, Notes: m.Notes, Position: position,
			}
			if err := s.CreateLesson(ctx, &lesson); err != nil {
				return nil, err
			}
			lessons = append(lessons, lesson)
		}
	}
	return lessons, nil
}

func installVideo(ctx context.Context, s *store.Store, school config.School, lessonID string) (_ *store.Video, err error) {
	video := &store.Video{ID: store.NewID(), LessonID: lessonID, Key: hls.NewKey(), Seconds: sample.Seconds}
	if video.Layout, err = sample.Install(school.VideoDir(video.ID), video.Key); err != nil {
		return nil, err
	}
	return video, s.CreateVideo(ctx, video)
}
