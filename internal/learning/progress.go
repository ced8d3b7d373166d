package learning

import (
	"context"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// longestWatermarkName keeps a long name from covering the lesson.
const longestWatermarkName = 32

// Playback is what a player needs.
type Playback struct {
	PlaylistURL string `json:"playlistUrl"`
	// Position is where the learner stopped, on whichever device.
	Position float64 `json:"position"`
	// Watermark is the viewer's name and account code.
	Watermark string `json:"watermark"`
}

// Play starts a lesson. The viewer is on record before they have its URL, so no
// copy exists whose maker a trace would not consider.
func (s *Service) Play(ctx context.Context, actor *session.Actor, lessonID string) (*Playback, error) {
	user := actor.User
	lesson, err := s.Media.OpenLesson(ctx, user, lessonID)
	if err != nil {
		return nil, err
	}
	watching, err := s.Store.StartWatching(ctx, user.ID, lesson.ID)
	if err != nil {
		return nil, err
	}
	playback := &Playback{
		Position:  min(watching.Position, lesson.Seconds),
		Watermark: text.Truncate(withoutPhone(user.Name(), user.Phone), longestWatermarkName) + " · " + user.Code(),
	}
	playback.PlaylistURL, err = s.Media.Start(ctx, actor, lesson, playback.Position)
	return playback, err
}

// Report is what a player says every few seconds.
type Report struct {
	Position *float64 `json:"position"`
	// Played is what has been played since the last report. It may be left out.
	Played []Span `json:"played"`
}

// Progress is where a learner stands in a lesson.
type Progress struct {
	Position float64 `json:"position"`
	// Percent is how much has been watched, and 100 once the lesson is completed.
	Percent   int  `json:"percent"`
	Completed bool `json:"completed"`
}

func progressOf(position float64, seenSeconds int, completed bool, duration float64) Progress {
	progress := Progress{Position: min(position, duration), Percent: min(99, 100*seenSeconds/wholeSeconds(duration)), Completed: completed}
	if completed {
		progress.Percent = 100
	}
	return progress
}

// Save notes where a learner is. Only what can really have been played counts
// towards completing the lesson: seeking to its end does not.
func (s *Service) Save(ctx context.Context, user *store.User, lessonID string, report Report) (Progress, error) {
	lesson, err := s.Media.OpenLesson(ctx, user, lessonID)
	if err != nil {
		return Progress{}, err
	}
	if report.Position == nil || *report.Position < 0 {
		return Progress{}, fault.Field("position", i18n.M("learn.bad_position"))
	}
	position := min(*report.Position, lesson.Seconds)
	return store.InTx(store.Unflushed(ctx), s.Store, func(ctx context.Context) (Progress, error) {
		w, err := store.Optional(s.Store.LockWatching(ctx, user.ID, lesson.ID))
		if err == nil && w == nil {
			w, err = s.Store.StartWatching(ctx, user.ID, lesson.ID)
		}
		if err != nil {
			return Progress{}, err
		}
		now := s.Clock.Now()
		bits, played := seen(w.Seen).with(believe(report.Played, w.Position, position, now.Sub(w.SavedAt)), lesson.Seconds)
		w.Position, w.Seen, w.SeenSeconds, w.SavedAt = position, bits, bits.count(), now
		if w.CompletedAt == nil && isDone(w.SeenSeconds, lesson.Seconds) {
			w.CompletedAt = &now
		}
		if err = s.Store.SaveWatching(ctx, w); err == nil && played > 0 {
			err = s.Store.AddStudy(ctx, store.StudyDay{UserID: user.ID, Day: clock.Day(now, s.Config.Zone()), Seconds: played})
		}
		return progressOf(w.Position, w.SeenSeconds, w.CompletedAt != nil, lesson.Seconds), err
	})
}
