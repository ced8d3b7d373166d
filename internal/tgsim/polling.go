package tgsim

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"
)

const longestPoll = 50 // seconds

func (s *Sim) getUpdates(ctx context.Context, p params) (any, error) {
	poll, err := s.beginPoll(p)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, time.Duration(min(p.int("timeout"), longestPoll))*time.Second)
	defer cancel()

	batch := []json.RawMessage{}
	var refused error
	err = s.awaitLocked(ctx, func() bool {
		var hangs bool
		hangs, refused = s.outageOf("getUpdates")
		switch {
		case hangs:
			return false
		case refused != nil:
		case s.webhook.url != "":
			refused = refuse(http.StatusConflict, "terminated by setWebhook request")
		case s.queue.poll != poll:
			refused = refuse(http.StatusConflict, "terminated by other getUpdates request; make sure that only one bot instance is running")
		default:
			for _, update := range s.queue.pending[:min(len(s.queue.pending), p.bounded("limit", 100, 100))] {
				update.attempts++
				update.unseenRepeat = false
				batch = append(batch, update.JSON())
			}
		}
		return refused != nil || len(batch) > 0
	})
	if err != nil && !errors.Is(err, context.DeadlineExceeded) {
		return nil, err
	}
	return batch, refused
}

// beginPoll confirms what the offset passes and displaces any earlier poll.
func (s *Sim) beginPoll(p params) (poll int, err error) {
	defer s.edit()()
	if s.webhook.url != "" {
		return 0, refuse(http.StatusConflict, "can't use getUpdates method while webhook is active; use deleteWebhook to delete the webhook first")
	}
	q := &s.queue
	if err := p.decode("allowed_updates", &q.allowed); err != nil {
		return 0, err
	}
	if offset := p.int("offset"); offset < 0 {
		q.pending = q.pending[max(int64(len(q.pending))+offset, 0):]
	} else {
		q.acknowledge(func(u *Update) bool { return u.ID < offset && !u.unseenRepeat })
	}
	q.poll++
	return q.poll, nil
}
