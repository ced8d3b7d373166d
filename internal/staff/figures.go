package staff

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

const (
	statsDays = 30
	// fewRefusals is the number of 401s in a day under which a rise is only noise.
	fewRefusals = 20
)

// Figures is what happened in a span of time.
type Figures struct {
	store.Happenings
	store.Takings
}

// Stats is the school at a glance.
type Stats struct {
	store.Headcount
	Today, Month Figures
}

// Stats counts the school now, today and in the last 30 days.
func (s *Service) Stats(ctx context.Context) (stats Stats, err error) {
	now, zone := s.Clock.Now(), s.Config.Zone()
	end := clock.StartOfNextDay(now, zone)
	if stats.Headcount, err = s.Store.Headcount(ctx); err != nil {
		return stats, err
	}
	if stats.Today, err = s.figures(ctx, clock.StartOfDay(now, zone), end); err != nil {
		return stats, err
	}
	stats.Month, err = s.figures(ctx, end.In(zone).AddDate(0, 0, -statsDays).UTC(), end)
	return stats, err
}

func (s *Service) figures(ctx context.Context, from, to time.Time) (f Figures, err error) {
	if f.Happenings, err = s.Store.Happenings(ctx, from, to); err != nil {
		return f, err
	}
	f.Takings, err = s.Store.Takings(ctx, from, to)
	return f, err
}

// Markup lists the figures, one to a line.
func (f Figures) Markup(lang i18n.Lang) i18n.Markup {
	return lang.HTML("digest.figures", "SignUps", i18n.Number(f.SignUps),
		"Sales", i18n.Number(f.Sales), "Stars", i18n.Stars(f.Stars), "Som", lang.Som(f.Tiyin),
		"Displaced", i18n.Number(f.Displaced), "LimitHits", i18n.Number(f.LimitHits),
		"Offences", i18n.Number(f.Offences), "Deletions", i18n.Number(f.Deletions))
}

// SendDigest reports yesterday to the admins, once however often it is called.
func (s *Service) SendDigest(ctx context.Context) error {
	now, zone := s.Clock.Now(), s.Config.Zone()
	to := clock.StartOfDay(now, zone)
	from := clock.StartOfDay(to.Add(-time.Second), zone)
	figures, err := s.figures(ctx, from, to)
	if err != nil {
		return err
	}
	concerns, err := s.concerns(ctx, figures, from)
	if err != nil {
		return err
	}
	waiting, err := s.Store.Headcount(ctx)
	if err != nil {
		return err
	}
	if waiting.OpenAlerts+waiting.OpenAppeals > 0 {
		concerns = append(concerns, i18n.M("digest.waiting", "Alerts", waiting.OpenAlerts, "Appeals", waiting.OpenAppeals))
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		first, err := s.Store.Claim(ctx, "digest:"+clock.Day(from, zone), "digest", clock.StartOfNextDay(now, zone))
		if !first {
			return err
		}
		return s.Outbox.ToAdmins(ctx, func(lang i18n.Lang) notify.Message {
			lines := []i18n.Markup{lang.HTML("digest.title", "Date", i18n.Date(from, zone)), figures.Markup(lang), ""}
			for _, concern := range concerns {
				lines = append(lines, lang.HTML(concern.ID, concern.Args...))
			}
			return notify.Say(i18n.Lines(lines...))
		})
	})
}

// concerns are the signs that the rules are hurting honest learners, or that sign-in is broken.
func (s *Service) concerns(ctx context.Context, f Figures, day time.Time) (concerns []i18n.Text, err error) {
	if limit := int64(s.Config.DigestDisplaced); f.Displaced > limit {
		concerns = append(concerns, i18n.M("digest.many_displaced", "Limit", i18n.Number(limit)))
	}
	if limit := int64(s.Config.DigestLimitHits); f.LimitHits > limit {
		concerns = append(concerns, i18n.M("digest.many_limit_hits", "Limit", i18n.Number(limit)))
	}
	refusals, err := s.Store.Tally(ctx, refusalsTally, clock.Day(day, s.Config.Zone()))
	if err != nil {
		return nil, err
	}
	before, err := s.Store.Tally(ctx, refusalsTally, clock.Day(day.Add(-time.Second), s.Config.Zone()))
	if refusals >= fewRefusals && (refusals-before)*100 > before*int64(s.Config.DigestRefusalsRise) {
		concerns = append(concerns, i18n.M("digest.many_refusals", "Before", i18n.Number(before), "After", i18n.Number(refusals)))
	}
	return concerns, err
}
