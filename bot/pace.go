package bot

import (
	"maps"
	"slices"
	"time"
)

// Pace is the least time between two messages: in all, to one person, and to one group.
type Pace struct {
	Overall, Person, Group time.Duration
}

// TelegramPace stays just inside 30 messages a second in all, one a second to a
// person, and 20 a minute to a group.
func TelegramPace() Pace {
	return Pace{Overall: 35 * time.Millisecond, Person: time.Second, Group: 3 * time.Second}
}

// pacer decides when the next message may go, and to whom. It does no I/O.
type pacer struct {
	pace    Pace
	next    time.Time
	sending map[int64]bool
	resting map[int64]time.Time
}

func newPacer(pace Pace) *pacer {
	return &pacer{pace: pace, sending: map[int64]bool{}, resting: map[int64]time.Time{}}
}

// occupied returns the chats that may not be written to at the moment. A chat
// has one message on its way at a time, which keeps its messages in order.
func (p *pacer) occupied(now time.Time) []int64 {
	maps.DeleteFunc(p.resting, func(_ int64, until time.Time) bool { return !now.Before(until) })
	return slices.AppendSeq(slices.Collect(maps.Keys(p.sending)), maps.Keys(p.resting))
}

func (p *pacer) started(chatID int64, now time.Time) {
	p.sending[chatID] = true
	p.next = now.Add(p.pace.Overall)
}

// finished rests a chat from the end of its call, since Telegram may have
// counted the message at any moment of it.
func (p *pacer) finished(chatID int64, now time.Time, extra time.Duration) {
	rest := p.pace.Person
	if chatID < 0 {
		rest = p.pace.Group
	}
	delete(p.sending, chatID)
	p.resting[chatID] = now.Add(max(rest, extra))
}

// hold stops all sending until the given time.
func (p *pacer) hold(until time.Time) {
	if until.After(p.next) {
		p.next = until
	}
}

// wake returns how long it is until a resting chat is free, or at most limit.
func (p *pacer) wake(now time.Time, limit time.Duration) time.Duration {
	for _, until := range p.resting {
		limit = min(limit, until.Sub(now))
	}
	return limit
}
