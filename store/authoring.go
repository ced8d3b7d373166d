package store

import (
	"context"
	"maps"
	"slices"
)

// ArrangeCourses puts the catalogue's courses in the order of ids.
func (s *Store) ArrangeCourses(ctx context.Context, ids []string) error {
	return s.arrange(ctx, &Course{}, ids)
}

// ArrangePlans puts the plans in the order of ids.
func (s *Store) ArrangePlans(ctx context.Context, ids []string) error {
	return s.arrange(ctx, &Plan{}, ids)
}

// ArrangeModules puts a locked course's modules in the order of ids.
func (s *Store) ArrangeModules(ctx context.Context, ids []string) error {
	return s.arrange(ctx, &Module{}, ids)
}

// ArrangeLessons puts the lessons of a locked course's module in the order of ids.
func (s *Store) ArrangeLessons(ctx context.Context, ids []string) error {
	return s.arrange(ctx, &Lesson{}, ids)
}

func (s *Store) arrange(ctx context.Context, table any, ids []string) error {
	positions := make(map[string]int, len(ids))
	for position, id := range ids {
		positions[id] = position
	}
	return s.Tx(ctx, func(ctx context.Context) error {
		// Two admins at once lock the rows in the same order.
		for _, id := range slices.Sorted(maps.Keys(positions)) {
			if err := s.write(ctx).Model(table).Where("id = ?", id).Update("position", positions[id]).Error; err != nil {
				return err
			}
		}
		return nil
	})
}

// Module returns a module that has not been removed.
func (s *Store) Module(ctx context.Context, id string) (*Module, error) {
	return one[Module](s.read(ctx).Where("id = ? AND removed_at IS NULL", id))
}

// LessonLine is a lesson in a course's outline.
type LessonLine struct {
	ID       string
	ModuleID string
	Title    string
	Position int
	// Playable is false until the lesson has a video.
	Playable bool
	Marked   bool
	Seconds  float64
}

// LessonLines returns a course's lessons in order, with or without their videos.
func (s *Store) LessonLines(ctx context.Context, courseID string) ([]LessonLine, error) {
	return all[LessonLine](s.read(ctx).Raw(`
		SELECT l.id, l.module_id, l.title, l.position,
			v.id IS NOT NULL AS playable, COALESCE(length(v.mark_seed), 0) > 0 AS marked, COALESCE(v.seconds, 0) AS seconds
		FROM lessons l JOIN modules m ON m.id = l.module_id LEFT JOIN videos v ON v.id = l.video_id
		WHERE l.course_id = ? AND l.removed_at IS NULL
		ORDER BY m.position, m.id, l.position, l.id`, courseID))
}

// RenameModule changes a module's title.
func (s *Store) RenameModule(ctx context.Context, id, title string) error {
	return s.write(ctx).Model(&Module{ID: id}).Update("title", title).Error
}

// RewriteLesson saves what an author edits. It leaves the video alone, which a
// job may be replacing at the same moment.
func (s *Store) RewriteLesson(ctx context.Context, lesson *Lesson) error {
	return s.write(ctx).Model(lesson).Select("title", "notes", "module_id", "position").Updates(lesson).Error
}

// RemoveModule takes a module out of its course. The row stays.
func (s *Store) RemoveModule(ctx context.Context, id string) error {
	return s.write(ctx).Model(&Module{ID: id}).Update("removed_at", s.clock.Now()).Error
}

// RemoveLesson takes a lesson out of its course. Its comments and everyone's progress stay.
func (s *Store) RemoveLesson(ctx context.Context, id string) error {
	return s.write(ctx).Model(&Lesson{ID: id}).Update("removed_at", s.clock.Now()).Error
}
