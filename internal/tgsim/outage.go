package tgsim

import (
	"context"
	"math"
	"net/http"
	"slices"
	"time"
)

// Outage is a failure of the Bot API that lasts until it is lifted. Webhook
// deliveries carry on through it.
type Outage struct {
	sim     *Sim
	methods []string
	answer  error // nil hangs
}

// Fail answers 500 to the given methods, or to all.
func (s *Sim) Fail(methods ...string) *Outage {
	return s.beginOutage(methods, bare(http.StatusInternalServerError))
}

// Throttle answers 429 to the given methods, or to all. retryAfter is rounded
// up to whole seconds.
func (s *Sim) Throttle(retryAfter time.Duration, methods ...string) *Outage {
	return s.beginOutage(methods, tooManyRequests(wholeSeconds(retryAfter)))
}

// Hang leaves the given methods, or all, unanswered. A call whose caller gives
// up has no effect; one that is still waiting at the lift goes through.
func (s *Sim) Hang(methods ...string) *Outage { return s.beginOutage(methods, nil) }

// Lift ends the outage. Lifting it again does nothing.
func (o *Outage) Lift() {
	defer o.sim.edit()()
	o.sim.outages = slices.DeleteFunc(o.sim.outages, func(other *Outage) bool { return other == o })
}

func (s *Sim) beginOutage(methods []string, answer error) *Outage {
	defer s.edit()()
	outage := &Outage{sim: s, methods: slices.Clone(methods), answer: answer}
	s.outages = append(s.outages, outage)
	return outage
}

// outageOf reports whether method hangs, or else the error that it must answer.
func (s *Sim) outageOf(method string) (hangs bool, answer error) {
	for _, outage := range s.outages {
		if covers(outage.methods, method) {
			return outage.answer == nil, outage.answer
		}
	}
	return false, nil
}

func (s *Sim) sufferOutage(ctx context.Context, method string) error {
	var answer error
	if err := s.awaitLocked(ctx, func() bool {
		var hangs bool
		hangs, answer = s.outageOf(method)
		return !hangs
	}); err != nil {
		return err
	}
	return answer
}

func wholeSeconds(d time.Duration) int { return max(int(math.Ceil(d.Seconds())), 1) }
