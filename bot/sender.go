package bot

import (
	"context"
	"errors"
	"log/slog"
	"time"

	telegram "github.com/go-telegram/bot"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

const (
	// lookEvery is how soon a message queued by another process is noticed.
	lookEvery   = 500 * time.Millisecond
	sendsAtOnce = 30
	// Only the holder of this lease sends, so two processes keep one pace.
	senderLease = "sender"
	leaseTerm   = 5 * time.Second
)

// Sender delivers the outbox. A message leaves it only when Telegram has taken
// it, has refused it for good, or its lifetime has run out. After a timeout
// nobody can tell whether it went, so it is sent again: at least once.
type Sender struct {
	Store  *store.Store
	Clock  clock.Clock
	Log    *slog.Logger
	Outbox *notify.Outbox
	Client *Client
	Pace   Pace
	// RetryDelay is the wait after a first failure. It doubles with each further one.
	RetryDelay time.Duration

	pacer      *pacer
	results    chan delivery
	failures   map[int64]int // in a row, by chat
	holder     string
	leaseUntil time.Time
}

// delivery is the outcome of one try. A nil error means that the message has left the outbox.
type delivery struct {
	chatID int64
	err    error
}

// Run delivers until ctx ends, and then waits for the calls under way.
func (s *Sender) Run(ctx context.Context) {
	s.pacer, s.results, s.failures, s.holder = newPacer(s.Pace), make(chan delivery), map[int64]int{}, store.NewID()
	for ctx.Err() == nil {
		wait, err := s.sendNext(ctx)
		if err != nil && ctx.Err() == nil {
			s.Log.WarnContext(ctx, "cannot read the outbox", "error", err)
		}
		select {
		case <-ctx.Done():
		case <-s.Outbox.Queued():
		case result := <-s.results:
			s.note(ctx, result)
		case <-time.After(wait):
		}
	}
	for len(s.pacer.sending) > 0 {
		s.note(ctx, <-s.results)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_ = s.Store.ReleaseLease(ctx, senderLease, s.holder) // it lapses by itself otherwise
}

// sendNext starts the next message if it may, and says how long to wait before asking again.
func (s *Sender) sendNext(ctx context.Context) (time.Duration, error) {
	now, underWay := time.Now(), len(s.pacer.sending)
	if underWay > 0 {
		if held, err := s.holdLease(ctx); !held {
			return lookEvery, err
		}
	}
	if wait := s.pacer.next.Sub(now); wait > 0 || underWay >= sendsAtOnce {
		return min(max(wait, s.Pace.Overall, time.Millisecond), lookEvery), nil
	}
	next, err := s.Store.NextMessages(ctx, s.pacer.occupied(now), 1)
	if len(next) == 0 {
		return s.pacer.wake(now, lookEvery), err
	}
	if !now.Before(s.leaseUntil) {
		// The outbox is read again once the lease is ours: the last holder may
		// have sent this message in between.
		if held, err := s.holdLease(ctx); !held {
			return lookEvery, err
		}
		return 0, nil
	}
	s.pacer.started(next[0].ChatID, time.Now())
	go func() { s.results <- delivery{chatID: next[0].ChatID, err: s.deliver(ctx, next[0])} }()
	return s.Pace.Overall, nil
}

// holdLease renews the lease halfway through its term. An idle school writes nothing.
func (s *Sender) holdLease(ctx context.Context) (bool, error) {
	now := time.Now()
	if now.Before(s.leaseUntil) {
		return true, nil
	}
	held, err := s.Store.HoldLease(ctx, senderLease, s.holder, leaseTerm)
	if held {
		s.leaseUntil = now.Add(leaseTerm / 2)
	}
	return held, err
}

func (s *Sender) note(ctx context.Context, result delivery) {
	now := time.Now()
	if result.err == nil {
		delete(s.failures, result.chatID)
		s.pacer.finished(result.chatID, now, 0)
		return
	}
	s.failures[result.chatID]++
	wait, asked := retryAfter(result.err)
	if asked {
		s.pacer.hold(now.Add(wait))
	} else {
		wait = backoff(s.failures[result.chatID], s.RetryDelay, 16*s.RetryDelay)
		s.pacer.hold(now.Add(s.RetryDelay))
	}
	s.pacer.finished(result.chatID, now, wait)
	s.Log.WarnContext(ctx, "cannot send a message; it stays queued", "error", result.err, "retry_in", wait)
}

func (s *Sender) deliver(ctx context.Context, row store.OutgoingMessage) error {
	remove := func(ctx context.Context) error { return s.Store.DeleteMessage(ctx, row.ID) }
	if row.ExpiresAt != nil && !s.Clock.Now().Before(*row.ExpiresAt) {
		return s.settle(ctx, remove)
	}
	message, err := s.Outbox.Open(row)
	if err != nil {
		s.Log.ErrorContext(ctx, "a queued message was sealed with another key, and is dropped")
		return s.settle(ctx, remove)
	}

	messageID, err := s.Client.send(context.WithoutCancel(ctx), row.ChatID, message)
	_, moved := errors.AsType[*telegram.MigrateError](err)
	switch {
	case isUnreachable(err):
		return s.settle(ctx, func(ctx context.Context) error {
			return errors.Join(s.Store.SetChatUnreachable(ctx, row.ChatID, true), s.Store.DeleteChatMessages(ctx, row.ChatID))
		})
	case moved || errors.Is(err, telegram.ErrorBadRequest):
		s.Log.ErrorContext(ctx, "Telegram refused a message, and it is dropped", "error", err)
		return s.settle(ctx, remove)
	case err != nil:
		return err
	case message.Tag == "":
		return s.settle(ctx, remove)
	}
	return s.settle(ctx, func(ctx context.Context) error {
		return errors.Join(s.Store.RecordSentMessage(ctx, &store.SentMessage{ChatID: row.ChatID, MessageID: messageID, Tag: message.Tag}), remove(ctx))
	})
}

// settle records a message's fate. It insists, since giving up would send the message twice.
func (s *Sender) settle(ctx context.Context, record func(context.Context) error) error {
	for {
		attempt, cancel := context.WithTimeout(context.WithoutCancel(ctx), callTimeout)
		err := s.Store.Tx(attempt, record)
		cancel()
		if err == nil || !pause(ctx, s.RetryDelay) {
			return err
		}
	}
}
