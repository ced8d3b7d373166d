package tgsim

import "time"

// pace allows one message every interval, after a first burst.
type pace struct {
	interval time.Duration
	burst    time.Duration // how far ahead of that pace a sender may run
}

var (
	privatePace = pace{time.Second, 2 * time.Second}      // "about one a second": three at once
	groupPace   = pace{3 * time.Second, 57 * time.Second} // 20 a minute
	overallPace = pace{time.Second / 30, 29 * (time.Second / 30)}
)

// rates holds, for each chat and under 0 for the whole bot, the moment at
// which all messages sent so far will have been earned.
type rates map[int64]time.Time

// spend counts one message to chat, or refuses it with the time to wait.
func (r rates) spend(now time.Time, chat *Chat) error {
	paces := map[int64]pace{0: overallPace, chat.wire.ID: privatePace}
	if chat.isGroup() {
		paces[chat.wire.ID] = groupPace
	}
	var wait time.Duration
	for id, p := range paces {
		if r[id].Before(now) {
			r[id] = now
		}
		wait = max(wait, r[id].Sub(now)-p.burst)
	}
	if wait > 0 {
		return tooManyRequests(wholeSeconds(wait))
	}
	for id, p := range paces {
		r[id] = r[id].Add(p.interval)
	}
	return nil
}
