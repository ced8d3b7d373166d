package fraud

import (
	"slices"
	"time"

	"github.com/darsxona/darsxona/store"
)

const day = 24 * time.Hour

// ManyDevices finds too many devices at the door, admitted or not. A tier that
// is sold with that many is given room for them, and for one refusal.
func (h *History) ManyDevices(limit int) *Finding {
	threshold := int(h.rules.BlockAtDevices)
	if limit >= threshold {
		threshold = limit + 2
	}
	signIns := where(h.recent(h.rules.BlockAtDevicesIn), func(s sighting) bool { return !s.watching })
	devices := distinct(signIns, h.machine)
	if len(devices) < threshold {
		return nil
	}
	return &Finding{store.SignalManyDevices, h.evidence(h.rules.BlockAtDevicesIn, devices...)}
}

// Turns finds more devices than the limit taking turns at the lessons: the one
// now watching had been removed, and has come back. A device that was given up
// before that, such as an old phone, is not taking turns.
func (h *History) Turns(limit int) *Finding {
	now, own := h.latest(), h.machine(h.latest())
	left, back, returned := h.absence(own)
	if !returned || !back.After(h.judged) || now.at.Sub(left) >= h.rules.TurnsWindow {
		return nil
	}
	heldSlot := map[string]bool{}
	for _, d := range h.devices {
		if d.RemovedAt == nil || d.RemovedAt.After(left) {
			heldSlot[h.machines[d.ClientKey]] = true
		}
	}
	lessons := where(h.recent(h.rules.TurnsWindow), func(s sighting) bool { return s.watching && heldSlot[h.machine(s)] })
	watchers := distinct(distinct(lessons, h.machine), sighting.model)
	if len(watchers) <= limit {
		return nil
	}
	return &Finding{store.SignalTurns, h.evidence(h.rules.TurnsWindow, watchers...)}
}

// absence returns when the learner last left a machine without any slot, and
// when it took one again.
func (h *History) absence(machine string) (left, back time.Time, returned bool) {
	var last *store.Device // of its rows so far, the one that lasted longest
	for _, d := range h.devices {
		if h.machines[d.ClientKey] != machine {
			continue
		}
		if last != nil && last.Removal == store.RemovedByLearner && h.anotherJoined(machine, *last.RemovedAt, d.CreatedAt) {
			left, back, returned = *last.RemovedAt, d.CreatedAt, true
		}
		if last == nil || last.RemovedAt != nil && (d.RemovedAt == nil || !d.RemovedAt.Before(*last.RemovedAt)) {
			last = &d
		}
	}
	return left, back, returned
}

// anotherJoined reports whether another machine took a slot between two times.
// Without one, a machine has only replaced its own entry, as after clearing cookies.
func (h *History) anotherJoined(machine string, from, to time.Time) bool {
	return slices.ContainsFunc(h.devices, func(d store.Device) bool {
		return h.machines[d.ClientKey] != machine && !d.CreatedAt.Before(from) && d.CreatedAt.Before(to)
	})
}

// ManyNetworks finds many networks in a day across several devices. One phone
// on the move passes through any number.
func (h *History) ManyNetworks() *Finding {
	today := h.recent(day)
	networks := distinct(today, func(s sighting) string { return s.Network })
	if len(networks) < int(h.rules.RiskNetworks) || len(distinct(today, h.machine)) < 2 {
		return nil
	}
	return &Finding{store.SignalManyNetworks, h.evidence(day, networks...)}
}

// ManyCities finds several cities in a day.
func (h *History) ManyCities() *Finding {
	cities := distinct(h.recent(day), func(s sighting) string {
		place, _ := h.place(s)
		return place.City
	})
	if len(cities) < int(h.rules.RiskCities) {
		return nil
	}
	return &Finding{store.SignalManyCities, h.evidence(day, cities...)}
}

// VPN finds an address in the operator's list of VPNs.
func (h *History) VPN() *Finding {
	if !h.rules.VPNRanges.Contains(h.latest().addr()) {
		return nil
	}
	return &Finding{store.SignalVPN, h.evidence(0, h.latest())}
}
