// Package insight works out the figures on the back office's dashboard.
package insight

import (
	"context"
	"errors"
	"sort"
	"strconv"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/store"
)

// Service reads the school's figures.
type Service struct {
	Store *store.Store
	Clock clock.Clock
	// Zone is where the school's days begin and end.
	Zone *time.Location
}

// Point is one bar of a chart.
type Point struct {
	Label string `json:"label"`
	Value int64  `json:"value"`
}

// Series is a chart's bars.
type Series []Point

// Total adds the bars up.
func (s Series) Total() (total int64) {
	for _, point := range s {
		total += point.Value
	}
	return total
}

// Dashboard is the school over its last days, today included.
type Dashboard struct {
	store.Headcount
	// Stars and Tiyin are the sales that have not been refunded.
	Stars, Tiyin                     Series
	SignUps, Deletions, Restorations Series
	// Devices counts accounts by their number of devices.
	Devices Series
	Churn   store.Churn
}

// DeletionRate is the percentage of people who have ever deleted an account.
func (d *Dashboard) DeletionRate() int64 { return percent(d.Churn.Left, d.Churn.People) }

// ReturnRate is the percentage of those who came back.
func (d *Dashboard) ReturnRate() int64 { return percent(d.Churn.Returned, d.Churn.Left) }

// Dashboard returns the figures for a number of days.
func (s *Service) Dashboard(ctx context.Context, days int) (*Dashboard, error) {
	var errs []error
	starts := s.dayStarts(days)
	daily := func(events []store.Dated, err error) Series {
		errs = append(errs, err)
		return byDay(starts, events)
	}
	d := &Dashboard{
		Stars:        daily(s.Store.SalesSince(ctx, "XTR", starts[0])),
		Tiyin:        daily(s.Store.SalesSince(ctx, "UZS", starts[0])),
		SignUps:      daily(s.Store.SignUpsSince(ctx, starts[0])),
		Deletions:    daily(s.Store.DeletionsSince(ctx, starts[0])),
		Restorations: daily(s.Store.RestorationsSince(ctx, starts[0])),
	}
	err := errors.Join(errs...)
	if err != nil {
		return nil, err
	}
	if d.Headcount, err = s.Store.Headcount(ctx); err != nil {
		return nil, err
	}
	if d.Churn, err = s.Store.Churn(ctx); err != nil {
		return nil, err
	}
	spreads, err := s.Store.DeviceSpreads(ctx)
	d.Devices = byDevices(spreads)
	return d, err
}

// DropOff is how a course's audience thins out, lesson by lesson.
type DropOff struct {
	Started, Completed Series
}

// DropOff counts, for each lesson of a course, who began it and who finished it.
func (s *Service) DropOff(ctx context.Context, courseID string) (DropOff, error) {
	reaches, err := s.Store.LessonReaches(ctx, courseID)
	drop := DropOff{Started: Series{}, Completed: Series{}}
	for i, reach := range reaches {
		label := strconv.Itoa(i+1) + ". " + reach.Title
		drop.Started = append(drop.Started, Point{Label: label, Value: reach.Started})
		drop.Completed = append(drop.Completed, Point{Label: label, Value: reach.Completed})
	}
	return drop, err
}

func (s *Service) dayStarts(days int) []time.Time {
	year, month, today := s.Clock.Now().In(s.Zone).Date()
	starts := make([]time.Time, days)
	for i := range starts {
		starts[i] = time.Date(year, month, today-days+1+i, 0, 0, 0, 0, s.Zone)
	}
	return starts
}

// byDay takes events from the first day's start on.
func byDay(starts []time.Time, events []store.Dated) Series {
	series := make(Series, len(starts))
	for i, start := range starts {
		series[i].Label = start.Format("02.01")
	}
	for _, event := range events {
		next := sort.Search(len(starts), func(i int) bool { return starts[i].After(event.CreatedAt) })
		series[max(0, next-1)].Value += event.Amount
	}
	return series
}

func byDevices(spreads []store.DeviceSpread) Series {
	series := Series{{Label: "1"}, {Label: "2"}, {Label: "3"}, {Label: "4"}, {Label: "5+"}}
	for _, spread := range spreads {
		series[min(spread.Devices, len(series))-1].Value += spread.Accounts
	}
	return series
}

func percent(part, whole int64) int64 {
	if whole == 0 {
		return 0
	}
	return (100*part + whole/2) / whole
}
