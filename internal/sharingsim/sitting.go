package sharingsim

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

const (
	lessons = 20
	// bufferSegments is how far ahead a player fetches, at a start and after a seek.
	bufferSegments = 15
	// seekChance, for each segment, comes to a seek every seven minutes or so.
	seekChance = 0.005
)

// sit gets somebody in, if they can be, and starts their lesson.
func (s *simulation) sit(ctx context.Context, a *account, one sitting) error {
	a.visits++
	a.outcome.Sittings++
	if one.browser.private {
		one.browser.forget()
	}
	actor, err := s.enter(ctx, a, one)
	if err == nil {
		p := &player{simulation: s, account: a, sitting: one, visits: a.visits, began: s.elapsed(), buffer: bufferSegments}
		p.viewing = media.Viewing{Actor: actor, LessonID: strconv.Itoa(a.IntN(lessons))}
		if err = s.school.Media.Started.Fire(ctx, p.viewing); err == nil {
			one.browser.playing = p
			return p.fetch(ctx)
		}
	}
	a.outcome.ShutOut++
	return unlessRefusal(err)
}

// enter uses the browser's session while it lives, and otherwise gets a new one.
func (s *simulation) enter(ctx context.Context, a *account, one sitting) (*session.Actor, error) {
	actor, err := s.resume(ctx, a, one)
	if unlessRefusal(err) != nil || err == nil {
		return actor, err
	}
	if owner := one.copiesFrom; owner != nil {
		if _, err = s.enter(ctx, a, *owner); err == nil {
			one.browser.cookie, one.browser.tokens = owner.browser.cookie, owner.browser.tokens
		}
	} else {
		err = s.signIn(ctx, a, one)
	}
	if err != nil {
		return nil, err
	}
	return s.resume(ctx, a, one)
}

// resume does what the web server does with a browser's cookies.
func (s *simulation) resume(ctx context.Context, a *account, one sitting) (*session.Actor, error) {
	b := one.browser
	if b.tokens == nil {
		return nil, session.ErrMissing
	}
	client, err := s.client(one)
	if err != nil {
		return nil, err
	}
	actor, err := s.school.Sessions.Authenticate(ctx, b.tokens.Access, client)
	if session.IsStale(err) {
		actor, b.tokens, err = s.school.Sessions.Refresh(ctx, b.tokens.Refresh, client)
		if refusal, refused := fault.As(err); refused && refusal.Details["reason"] == store.EndTokenReused {
			a.outcome.Refused.mark(s.elapsed())
		}
	}
	return actor, err
}

func (s *simulation) client(one sitting) (device.Client, error) {
	b := one.browser
	client, err := s.school.Devices.Identify("", b.cookie)
	client.UserAgent, client.Address, client.Hints = fmt.Sprintf(b.userAgent, b.version), one.route(0), b.hints
	return client, err
}

// player fetches a lesson's segments in real time.
type player struct {
	*simulation
	account *account
	sitting sitting
	viewing media.Viewing
	began   time.Duration
	// buffer is how many segments it wants at once.
	buffer int
	// visits is the account's count when the session was last checked. The school
	// checks on every segment, but the answer changes only when somebody comes.
	visits int
}

func (p *player) fetch(ctx context.Context) error {
	if p.sitting.browser.playing != p {
		return nil
	}
	actor, played := p.viewing.Actor, p.elapsed()-p.began
	if p.visits != p.account.visits {
		p.visits = p.account.visits
		if _, err := p.school.Sessions.Check(ctx, actor.Session.ID, actor.Client); err != nil {
			return unlessRefusal(err)
		}
	}
	for ; p.buffer > 0; p.buffer-- {
		actor.Client.Address = p.sitting.route(int(played.Seconds()))
		if err := p.school.Media.Fetched.Fire(ctx, p.viewing); err != nil {
			return err
		}
		p.viewing.Position += hls.SegmentSeconds
	}
	if p.buffer = 1; p.account.chance(seekChance) {
		p.viewing.Position, p.buffer = float64(p.account.IntN(900)*hls.SegmentSeconds), bufferSegments
	}
	if played < time.Duration(p.sitting.minutes)*time.Minute {
		p.plan(p.elapsed()+hls.SegmentSeconds*time.Second, p.fetch)
	}
	return nil
}

// unlessRefusal keeps the errors that are failures. A refusal is an outcome.
func unlessRefusal(err error) error {
	if _, refused := fault.As(err); refused {
		return nil
	}
	return err
}
