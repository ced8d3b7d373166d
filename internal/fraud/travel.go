package fraud

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/store"
)

// maxClockError is how many hours a place's official time may be from its sun's.
const maxClockError = 2

// Travel finds two devices further apart than anyone could have travelled. One
// device may jump as it likes: that is a VPN being switched on.
func (h *History) Travel() *Finding {
	now := h.latest()
	here, known := h.place(now)
	if !known {
		return nil
	}
	var doubtful *Finding
	for _, then := range slices.Backward(h.recent(day)) {
		there, known := h.place(then)
		if !known || !then.at.After(h.judged) || h.machine(then) == h.machine(now) {
			continue
		}
		km, took := geo.DistanceKm(here, there), now.at.Sub(then.at)
		if h.isNear(here, there) || km <= took.Hours()*float64(h.rules.TravelKmPerHour) || h.haveMet(now, then) {
			continue
		}
		nowOff, thenOff := mayBeMisplaced(now, here, there), mayBeMisplaced(then, there, here)
		if nowOff && h.isOwners(now) || thenOff && h.isOwners(then) {
			continue
		}
		found := &Finding{store.SignalTravel, h.evidence(took, then, now)}
		found.Evidence.Km, found.Evidence.Doubtful = int(math.Round(km)), nowOff || thenOff
		found.Evidence.WrongClock = hasWrongClock(now, here) || hasWrongClock(then, there)
		if !found.Evidence.Doubtful {
			return found
		}
		if doubtful == nil {
			doubtful = found
		}
	}
	return doubtful
}

func (h *History) isNear(a, b geo.Place) bool {
	return geo.DistanceKm(a, b) <= float64(h.rules.TravelKm)
}

// haveMet reports whether two machines have ever been on one network or in one
// region, like a phone and the laptop at its home. If they seem far apart now,
// one of them is on a VPN, or was left behind and is reached remotely.
func (h *History) haveMet(a, b sighting) bool {
	haunts := func(of sighting) []sighting {
		return distinct(h.sightingsOf(of), func(s sighting) string { return s.Network })
	}
	others := haunts(b)
	for _, one := range haunts(a) {
		for _, other := range others {
			here, known := h.place(one)
			there, alsoKnown := h.place(other)
			if one.Network == other.Network || known && alsoKnown && h.isNear(here, there) {
				return true
			}
		}
	}
	return false
}

// isOwners reports whether a machine has signed in through the owner's Telegram.
func (h *History) isOwners(machine sighting) bool {
	return slices.ContainsFunc(h.sightingsOf(machine), func(s sighting) bool { return s.byOwner })
}

func (h *History) sightingsOf(machine sighting) []sighting {
	return where(h.sightings, func(s sighting) bool { return h.machine(s) == h.machine(machine) })
}

// mayBeMisplaced reports whether a device may not be where its address is. A
// clock that disagrees with the place suggests a VPN, and a mobile carrier puts
// a whole country's phones in the city of its gateway.
func mayBeMisplaced(s sighting, place, other geo.Place) bool {
	return place.Country == other.Country && strings.Contains(s.UserAgent, "Mobile") || hasWrongClock(s, place)
}

func hasWrongClock(s sighting, place geo.Place) bool {
	zone, err := time.LoadLocation(s.Timezone)
	if s.Timezone == "" || err != nil {
		return false
	}
	const degreesPerHour = 15
	_, offset := s.at.In(zone).Zone()
	return math.Abs(math.Remainder(float64(offset)/3600-place.Lon/degreesPerHour, 24)) > maxClockError
}
