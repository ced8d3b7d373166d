package fraud

import (
	"context"
	"net/netip"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/store"
)

// History is what the signals know of one account.
type History struct {
	rules  config.Sharing
	locate func(netip.Addr) (geo.Place, bool)
	// sightings are oldest first, and the last is the one being weighed.
	sightings []sighting
	devices   []store.Device
	machines  machines
	// afresh is the end of the last block, and judged the time of the last
	// offence. What came before them can excuse, but no longer accuse.
	afresh, judged time.Time
}

// sighting is a sign-in or a lesson start.
type sighting struct {
	store.Traits
	at       time.Time
	watching bool
	// byOwner says that it took the owner's Telegram, and not just the password.
	byOwner bool
}

// history reads an account's recent past, just after a lesson start (watching)
// or a sign-in has been added to it.
func (s *Service) history(ctx context.Context, user *store.User, watching bool) (*History, error) {
	rules, now := s.Config.Sharing, s.Clock.Now()
	since := now.Add(-max(rules.EvidenceWindow, rules.TurnsWindow, rules.BlockAtDevicesIn))
	signIns, err := s.Store.SignIns(ctx, user.ID, since)
	if err != nil {
		return nil, err
	}
	starts, err := s.Store.LessonStarts(ctx, user.ID, since)
	if err != nil {
		return nil, err
	}
	devices, err := s.Store.Devices(ctx, user.ID)
	if err != nil {
		return nil, err
	}
	offences, err := s.Store.Offences(ctx, user.PersonID)
	if err != nil {
		return nil, err
	}

	h := &History{rules: rules, locate: remembering(s.Places), devices: devices}
	earlier, latest := signInSightings(signIns), lessonSightings(starts, devices)
	if !watching {
		earlier, latest = latest, earlier
	}
	h.sightings = slices.Concat(earlier, latest)
	slices.SortStableFunc(h.sightings, func(a, b sighting) int { return a.at.Compare(b.at) })
	h.machines = groupMachines(devices, signIns)
	for _, end := range []*time.Time{user.EvidenceSince, user.BlockedUntil} {
		if end != nil && end.After(h.afresh) {
			h.afresh = *end
		}
	}
	if h.judged = h.afresh; len(offences) > 0 && offences[0].CreatedAt.After(h.judged) {
		h.judged = offences[0].CreatedAt
	}
	return h, nil
}

func signInSightings(signIns []store.SignIn) []sighting {
	sightings := make([]sighting, len(signIns))
	for i, in := range signIns {
		byOwner := in.Method == store.MethodTelegram || in.Method == store.MethodHandoff
		sightings[i] = sighting{Traits: in.Traits, at: in.CreatedAt, byOwner: byOwner}
	}
	return sightings
}

func lessonSightings(starts []store.LessonStart, devices []store.Device) (sightings []sighting) {
	for _, start := range starts {
		if i := slices.IndexFunc(devices, func(d store.Device) bool { return d.ID == start.DeviceID }); i >= 0 {
			seen := sighting{Traits: devices[i].Traits, at: start.CreatedAt, watching: true}
			seen.Address = start.Address
			seen.Network = geo.Network(seen.addr())
			sightings = append(sightings, seen)
		}
	}
	return sightings
}

// addr is the zero address, which is nowhere, once a row has been anonymised.
func (s sighting) addr() netip.Addr {
	addr, _ := netip.ParseAddr(s.Address)
	return addr
}

// remembering looks each address up once.
func remembering(locator *geo.Locator) func(netip.Addr) (geo.Place, bool) {
	places := map[netip.Addr]geo.Place{}
	return func(addr netip.Addr) (geo.Place, bool) {
		place, asked := places[addr]
		if !asked {
			place, _ = locator.Lookup(addr)
			places[addr] = place
		}
		return place, place != geo.Place{}
	}
}

func (h *History) latest() sighting { return h.sightings[len(h.sightings)-1] }

func (h *History) machine(s sighting) string { return h.machines[s.ClientKey] }

// recent returns the sightings of the last span of time that may be held against the account.
func (h *History) recent(span time.Duration) []sighting {
	start := h.latest().at.Add(-span)
	return where(h.sightings, func(s sighting) bool { return s.at.After(start) && s.at.After(h.afresh) })
}

// place is where a sighting was. The place of a listed VPN says nothing of its user.
func (h *History) place(s sighting) (geo.Place, bool) {
	if h.rules.VPNRanges.Contains(s.addr()) {
		return geo.Place{}, false
	}
	return h.locate(s.addr())
}

// evidence cites sightings, and counts them.
func (h *History) evidence(span time.Duration, sightings ...sighting) store.Evidence {
	evidence := store.Evidence{Count: len(sightings), Minutes: int(span / time.Minute)}
	for _, s := range sightings {
		place, _ := h.locate(s.addr())
		evidence.Seen = append(evidence.Seen, store.Seen{Device: s.Name, Address: s.Address, Place: place.String(), At: s.at})
	}
	return evidence
}

func where[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// distinct returns the first sighting with each key, passing over the empty key.
func distinct(sightings []sighting, key func(sighting) string) []sighting {
	met := map[string]bool{"": true}
	return where(sightings, func(s sighting) bool {
		k := key(s)
		first := !met[k]
		met[k] = true
		return first
	})
}
