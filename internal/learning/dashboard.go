package learning

import (
	"context"
	"math"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/store"
)

// chartDays is how far back the charts go, today included.
const chartDays = 14

// Dashboard is a learner's own figures.
type Dashboard struct {
	// Days are oldest first and end with today.
	Days []Day `json:"days"`
	// WeekMinutes covers the last seven days, and TotalMinutes all.
	WeekMinutes  int `json:"weekMinutes"`
	TotalMinutes int `json:"totalMinutes"`
	LessonsDone  int `json:"lessonsDone"`
	// Streak is the run of daily check-ins.
	Streak  int       `json:"streak"`
	Courses []*Course `json:"courses"`
}

// Day is what a learner did on one of the school's days.
type Day struct {
	Day         string  `json:"day"`
	Minutes     float64 `json:"minutes"`
	LessonsDone int     `json:"lessonsDone"`
}

// Dashboard sums up a learner's study.
func (s *Service) Dashboard(ctx context.Context, user *store.User) (*Dashboard, error) {
	studied, err := s.Store.StudyDays(ctx, user.ID)
	if err != nil {
		return nil, err
	}
	watchings, err := s.Store.Watchings(ctx, user.ID)
	if err != nil {
		return nil, err
	}
	diary, err := s.Checkins.Diary(ctx, user.ID, "")
	if err != nil {
		return nil, err
	}
	board := tally(studied, watchings, s.Clock.Now().In(s.Config.Zone()))
	board.Streak = diary.Streak
	board.Courses, err = s.Courses(ctx, user)
	return board, err
}

func tally(studied []store.StudyDay, watchings []store.Watching, today time.Time) *Dashboard {
	board, seconds, done := &Dashboard{}, map[string]int{}, map[string]int{}
	var total, week int
	for _, day := range studied {
		seconds[day.Day] = day.Seconds
		total += day.Seconds
	}
	for _, w := range watchings {
		if w.CompletedAt != nil {
			done[clock.Day(*w.CompletedAt, today.Location())]++
			board.LessonsDone++
		}
	}
	for ago := chartDays - 1; ago >= 0; ago-- {
		day := today.AddDate(0, 0, -ago).Format(time.DateOnly)
		board.Days = append(board.Days, Day{Day: day, Minutes: math.Ceil(float64(seconds[day])/6) / 10, LessonsDone: done[day]})
		if ago < 7 {
			week += seconds[day]
		}
	}
	board.WeekMinutes, board.TotalMinutes = (week+59)/60, (total+59)/60
	return board
}
