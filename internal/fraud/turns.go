package fraud

import (
	"slices"
	"time"

	"github.com/darsxona/darsxona/store"
)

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
	watchers := distinct(distinct(h.withoutReplacedPhone(lessons), h.machine), sighting.model)
	if len(watchers) <= limit {
		return nil
	}
	return &Finding{store.SignalTurns, h.evidence(h.rules.TurnsWindow, watchers...)}
}

// withoutReplacedPhone drops an old phone's lessons. A person carries one phone,
// so where there are just two, and the first has not watched since the second
// appeared, it was replaced. Making room for the new one can push out a laptop,
// whose return is then no turn.
func (h *History) withoutReplacedPhone(lessons []sighting) []sighting {
	phones := distinct(where(lessons, sighting.isPhone), h.machine)
	if len(phones) != 2 {
		return lessons
	}
	isOld := func(s sighting) bool { return h.machine(s) == h.machine(phones[0]) }
	appeared := h.sightingsOf(phones[1])[0].at
	if slices.ContainsFunc(lessons, func(s sighting) bool { return isOld(s) && s.at.After(appeared) }) {
		return lessons
	}
	return where(lessons, func(s sighting) bool { return !isOld(s) })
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
