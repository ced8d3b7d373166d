package bot

import (
	"context"
	"slices"
	"sync"
	"time"
)

// repollEvery is how soon a new update is seen while an earlier one is still
// being handled. Telegram does not hold a poll that has unconfirmed updates.
const repollEvery = 200 * time.Millisecond

// poller confirms to Telegram only the updates before the first unfinished one.
// Each chat's updates are handled in order, and different chats side by side.
type poller struct {
	bot      *Bot
	tasks    []*task // unconfirmed, in order of id
	finished chan struct{}
	running  sync.WaitGroup
}

type task struct {
	id     int64
	chatID int64
	done   chan struct{}
}

func (t *task) isDone() bool {
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}

// poll receives updates until ctx ends, and waits for their handlers.
func (b *Bot) poll(ctx context.Context) {
	p := &poller{bot: b, finished: make(chan struct{}, 1)}
	defer p.running.Wait()

	for failures := 0; ctx.Err() == nil; {
		offset, settled := p.offset()
		wait := longPoll
		if !settled {
			wait = 0
		}
		updates, err := b.Client.getUpdates(ctx, offset, wait)
		if err != nil {
			failures++
			b.waitOut(ctx, "cannot get updates from Telegram", err, failures)
			continue
		}
		failures = 0
		// Forgetting confirmed ids leaves no high-water mark: after a quiet week
		// Telegram's ids start again, perhaps lower.
		p.tasks = slices.DeleteFunc(p.tasks, func(t *task) bool { return t.id < offset })
		for _, raw := range updates {
			p.start(ctx, raw)
		}
		if _, settled := p.offset(); !settled {
			select {
			case <-p.finished:
			case <-time.After(repollEvery):
			}
		}
	}
}

// offset returns the id to ask from, and whether every known update is finished.
func (p *poller) offset() (offset int64, settled bool) {
	for _, t := range p.tasks {
		if !t.isDone() {
			return t.id, false
		}
		offset = t.id + 1
	}
	return offset, true
}

func (p *poller) start(ctx context.Context, raw []byte) {
	in, err := decode(raw)
	if err != nil {
		p.bot.Log.WarnContext(ctx, "Telegram sent something that is not an update")
		return
	}
	at, known := slices.BinarySearchFunc(p.tasks, in.id, func(t *task, id int64) int { return int(t.id - id) })
	if known {
		return
	}
	t := &task{id: in.id, done: make(chan struct{})}
	var previous *task
	if in.update != nil && !in.isCheckout() {
		_, t.chatID = participants(in.update)
		for _, earlier := range p.tasks[:at] {
			if earlier.chatID == t.chatID {
				previous = earlier
			}
		}
	}
	p.tasks = slices.Insert(p.tasks, at, t)
	p.running.Go(func() { p.work(ctx, in, t, previous) })
}

// work finishes a task, unless shutdown comes first and leaves it unconfirmed.
func (p *poller) work(ctx context.Context, in incoming, t, previous *task) {
	if previous != nil {
		select {
		case <-previous.done:
		case <-ctx.Done():
			return
		}
	}
	for failures := 1; p.bot.receive(ctx, in) != nil; failures++ {
		if !pause(ctx, backoff(failures, p.bot.RetryDelay, 8*p.bot.RetryDelay)) {
			return
		}
	}
	close(t.done)
	select {
	case p.finished <- struct{}{}:
	default:
	}
}
