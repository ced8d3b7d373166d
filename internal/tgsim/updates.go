package tgsim

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
)

// Update is one event on its way to the bot.
type Update struct {
	ID int64

	sim     *Sim
	kind    string
	payload json.RawMessage
	lane    string // a webhook gets the updates of one lane in order

	unseenRepeat bool // a redelivery that no poll has returned yet
	attempts     int
	acknowledged bool
}

type updateQueue struct {
	lastID  int64
	pending []*Update
	allowed []string // empty allows every kind
	poll    int      // counts polls, so that each can tell when a newer one arrives
}

func (q *updateQueue) acknowledge(confirmed func(*Update) bool) {
	q.pending = slices.DeleteFunc(q.pending, func(u *Update) bool {
		u.acknowledged = confirmed(u)
		return u.acknowledged
	})
}

// emit queues an update of the given kind, caused in the chat with id origin.
func (s *Sim) emit(kind string, origin int64, payload object) *Update {
	raw, err := json.Marshal(payload)
	if err != nil {
		panic(err) // Only this package's own plain values get here.
	}
	return s.enqueue(s.nextUpdateID(), kind, fmt.Sprint(kind, origin), raw)
}

func (s *Sim) nextUpdateID() int64 {
	s.queue.lastID++
	return s.queue.lastID
}

// enqueue drops a kind that the bot did not ask for, which is therefore never acknowledged.
func (s *Sim) enqueue(id int64, kind, lane string, payload json.RawMessage) *Update {
	update := &Update{ID: id, sim: s, kind: kind, lane: lane, payload: payload}
	if covers(s.queue.allowed, kind) {
		s.queue.pending = append(s.queue.pending, update)
	}
	return update
}

// Inject queues an update whose field kind, such as "message", holds any JSON
// at all, whether or not Telegram would send it.
func (s *Sim) Inject(kind, payload string) (*Update, error) {
	if !json.Valid([]byte(payload)) {
		return nil, fmt.Errorf("tgsim: the %s to inject is not JSON", kind)
	}
	defer s.edit()()
	id := s.nextUpdateID()
	return s.enqueue(id, kind, fmt.Sprint(id), json.RawMessage(payload)), nil
}

// Redeliver sends the update again under the same id, as Telegram does when an
// acknowledgement is lost. A poll returns it once whatever its offset.
func (u *Update) Redeliver() *Update {
	defer u.sim.edit()()
	repeat := u.sim.enqueue(u.ID, u.kind, u.lane, u.payload)
	repeat.unseenRepeat = true
	return repeat
}

// Duplicate sends the same event again under a new id.
func (u *Update) Duplicate() *Update {
	defer u.sim.edit()()
	return u.sim.enqueue(u.sim.nextUpdateID(), u.kind, u.lane, u.payload)
}

// JSON returns the update as the bot receives it.
func (u *Update) JSON() json.RawMessage {
	kind, _ := json.Marshal(u.kind) // A string always marshals.
	return fmt.Appendf(nil, `{"update_id":%d,%s:%s}`, u.ID, kind, u.payload)
}

// Acknowledged reports whether the bot has polled past the update or answered
// its webhook call with 2xx.
func (u *Update) Acknowledged() bool {
	defer u.sim.view()()
	return u.acknowledged
}

// Wait returns once the update is acknowledged.
func (u *Update) Wait(ctx context.Context) error {
	if err := u.sim.await(ctx, u.Acknowledged); err != nil {
		return fmt.Errorf("tgsim: the bot did not acknowledge the %s update: %w", u.kind, err)
	}
	return nil
}

// WaitForAttempts returns once the update has been handed to the bot n times.
// A second attempt shows that the bot did not acknowledge the first.
func (u *Update) WaitForAttempts(ctx context.Context, n int) error {
	if err := u.sim.awaitLocked(ctx, func() bool { return u.attempts >= n }); err != nil {
		return fmt.Errorf("tgsim: the %s update was not delivered %d times: %w", u.kind, n, err)
	}
	return nil
}

// Pending counts the updates that the bot has not acknowledged.
func (s *Sim) Pending() int {
	defer s.view()()
	return len(s.queue.pending)
}

// Settle returns once the bot has acknowledged every update.
func (s *Sim) Settle(ctx context.Context) error {
	if err := s.await(ctx, func() bool { return s.Pending() == 0 }); err != nil {
		return fmt.Errorf("tgsim: %d updates are not acknowledged: %w", s.Pending(), err)
	}
	return nil
}
