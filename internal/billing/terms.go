package billing

import (
	"cmp"
	"context"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// MaxTerms is the longest that the school's terms may be, in characters.
const MaxTerms = 20_000

// Terms is what a learner accepts before paying.
type Terms struct {
	// Text is plain text: the school's own, or else the built-in one.
	Text string `json:"text"`
	// FairUse states each tier's caps. It follows the settings, so it cannot go stale.
	FairUse []string `json:"fairUse"`
	// Notice is the statement that Telegram requires of whoever sells for Stars.
	Notice string `json:"notice"`
}

// Terms returns the terms in a language. The school's own text, even in another
// language, comes before the built-in one: it is what the school has promised.
func (s *Service) Terms(ctx context.Context, lang i18n.Lang) (Terms, error) {
	terms := Terms{Notice: lang.T("terms.telegram_notice")}
	for _, candidate := range append([]i18n.Lang{lang, s.Config.DefaultLanguage}, i18n.Languages()...) {
		var err error
		if terms.Text, err = s.OwnTerms(ctx, candidate); err != nil {
			return Terms{}, err
		}
		if terms.Text != "" {
			break
		}
	}
	terms.Text = cmp.Or(terms.Text, lang.T("terms.standard", "School", s.Config.SchoolName))
	for t := tier.Free; t <= tier.Ultra; t++ {
		quota, messages := s.Config.AssistantLimits[t], "terms.messages_daily"
		if quota.Monthly {
			messages = "terms.messages_monthly"
		}
		terms.FairUse = append(terms.FairUse, lang.T("terms.tier",
			"Tier", i18n.M("shop.tier."+t.String()), "Video", videoCap(s.Config.VideoLimits[t]),
			"Messages", i18n.M(messages, "Number", quota.Messages), "Devices", s.Config.DeviceLimits[t]))
	}
	return terms, nil
}

func videoCap(limit time.Duration) i18n.Text {
	switch {
	case limit == 0:
		return i18n.M("terms.video_unlimited")
	case limit%time.Hour == 0:
		return i18n.M("terms.video_hours", "Number", int(limit.Hours()))
	default:
		return i18n.M("terms.video_minutes", "Number", i18n.Minutes(limit))
	}
}

// OwnTerms returns what the school has written in a language, which may be nothing.
func (s *Service) OwnTerms(ctx context.Context, lang i18n.Lang) (string, error) {
	return s.Store.Property(ctx, termsProperty(lang))
}

// SetTerms replaces the school's terms in a language. An empty text removes them.
// Each version is also kept under its date, to show what stood on the day of an order.
func (s *Service) SetTerms(ctx context.Context, lang i18n.Lang, terms string, origin store.Origin) error {
	var form fault.Form
	terms = text.CleanLines(terms)
	if form.Limit("terms", terms, MaxTerms); form.Err() != nil {
		return form.Err()
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if current, err := s.OwnTerms(ctx, lang); err != nil || current == terms {
			return err
		}
		if err := s.Store.SetProperty(ctx, termsProperty(lang), terms); err != nil {
			return err
		}
		version := termsProperty(lang) + "@" + s.Clock.Now().Format(time.RFC3339)
		if err := s.Store.SetProperty(ctx, version, terms); err != nil {
			return err
		}
		return s.Store.Audit(ctx, origin, "terms.changed", "", version)
	})
}

func termsProperty(lang i18n.Lang) string { return "terms." + string(lang) }
