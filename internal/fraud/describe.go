package fraud

import (
	"cmp"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// PlacesCredit is the line that DB-IP's licence asks for under any list of places.
const PlacesCredit i18n.Markup = `<a href="` + geo.CreditURL + `">` + geo.CreditText + `</a>`

const (
	absent = "—"
	// listedSightings keeps an alert within one message.
	listedSightings = 8
)

// Describe puts evidence into words.
func Describe(signal store.Signal, e store.Evidence) i18n.Text {
	return i18n.M("fraud.details."+string(signal),
		"Number", e.Count, "Span", span(e.Minutes), "Km", i18n.Number(int64(e.Km)),
		"Phone", cmp.Or(e.OldPhone, absent), "Account", cmp.Or(e.TakenBy, absent))
}

func span(minutes int) i18n.Text {
	const hour = 60
	switch {
	case minutes > 24*hour && minutes%(24*hour) == 0:
		return i18n.M("fraud.span.days", "Count", minutes/(24*hour))
	case minutes > 0 && minutes%hour == 0:
		return i18n.M("fraud.span.hours", "Count", minutes/hour)
	default:
		return i18n.M("fraud.span.minutes", "Count", max(minutes, 1))
	}
}

// Status says in a few words where an account stands.
func (s *Service) Status(user *store.User) i18n.Text {
	switch {
	case user.Banned:
		return i18n.M("fraud.status.banned")
	case user.IsBlocked(s.Clock.Now()):
		return i18n.M("fraud.status.blocked", "Until", i18n.DateTime(*user.BlockedUntil, s.Config.Zone()))
	case user.Flagged:
		return i18n.M("fraud.status.flagged")
	case user.IsDeleted():
		return i18n.M("fraud.status.deleted")
	case user.Trusted:
		return i18n.M("fraud.status.trusted")
	default:
		return i18n.M("fraud.status.active")
	}
}

// Username is an account's @username on Telegram, or a dash.
func Username(user *store.User) string {
	if user.TelegramUsername == "" {
		return absent
	}
	return "@" + user.TelegramUsername
}

func (s *Service) seenLines(seen []store.Seen) (lines []i18n.Markup) {
	seen = seen[max(0, len(seen)-listedSightings):]
	for _, one := range seen {
		parts := []string{i18n.DateTime(one.At, s.Config.Zone()), one.Device, one.Address, one.Place}
		lines = append(lines, i18n.Escape("• "+strings.TrimSuffix(strings.Join(parts, " · "), " · ")))
	}
	if slices.ContainsFunc(seen, func(one store.Seen) bool { return one.Place != "" }) {
		lines = append(lines, PlacesCredit)
	}
	return lines
}
