//go:build linux

package tests

import (
	"context"
	"errors"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

// sized chooses between the everyday size of an ordeal and that of SURVIVAL=full.
func sized[T any](short, full T) T {
	if os.Getenv("SURVIVAL") == "full" {
		return full
	}
	return short
}

// trade keeps learners signing in, buying and asking for refunds. Like people,
// they try a step again until it works.
type trade struct {
	school *process.School
	course process.Course
	// stepping signals that some learner is about to take a step.
	stepping chan struct{}
	closing  atomic.Bool
	learners sync.WaitGroup

	mu      sync.Mutex
	viewers []*process.Learner
	refunds []*tgsim.Charge
}

func startTrade(school *process.School, course process.Course) *trade {
	tr := &trade{school: school, course: course, stepping: make(chan struct{})}
	for _, afterwards := range []func(*process.Learner){tr.refund, tr.watch, tr.watch, func(*process.Learner) {}} {
		tr.learners.Go(func() {
			for first := true; school.T.Context().Err() == nil && (first || !tr.closing.Load()); first = false {
				if learner := school.Learner(); tr.buy(learner) {
					afterwards(learner)
				}
				time.Sleep(300 * time.Millisecond)
			}
		})
	}
	school.T.Cleanup(tr.learners.Wait)
	return tr
}

func (tr *trade) step(take func(context.Context) error) bool {
	t := tr.school.T
	for deadline := time.Now().Add(process.Patience); t.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
		select {
		case tr.stepping <- struct{}{}:
		default:
		}
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		err := take(ctx)
		cancel()
		if !tr.closing.Load() {
			deadline = time.Now().Add(process.Patience) // Patience runs out only once the ordeal is over.
		}
		if err == nil || time.Now().After(deadline) {
			return assert.NoError(t, err)
		}
	}
	return false
}

func (tr *trade) buy(l *process.Learner) bool {
	return tr.step(func(context.Context) error { return l.OpenApp() }) &&
		tr.step(func(context.Context) error { return l.Order(tr.course) }) &&
		tr.step(func(ctx context.Context) error { return l.PayOrder(ctx) }) &&
		tr.step(l.Charge.Update.Wait)
}

func (tr *trade) refund(l *process.Learner) {
	if tr.step(func(context.Context) error { _, err := tr.school.Admin.Send("/refund " + l.OrderID); return err }) {
		tr.mu.Lock()
		defer tr.mu.Unlock()
		tr.refunds = append(tr.refunds, l.Charge)
	}
}

func (tr *trade) watch(l *process.Learner) {
	if tr.step(l.HandOff) && tr.step(func(context.Context) error { return l.Play(tr.course) }) {
		tr.mu.Lock()
		defer tr.mu.Unlock()
		tr.viewers = append(tr.viewers, l)
	}
}

// close lets everyone finish, and checks that all they were promised still holds.
func (tr *trade) close() {
	t := tr.school.T
	tr.closing.Store(true)
	tr.learners.Wait()
	tr.school.CheckBooks()
	for _, charge := range tr.refunds {
		assert.True(t, charge.Refunded(), "a refund was lost")
	}
	for _, viewer := range tr.viewers {
		_, err := viewer.Watch()
		assert.NoError(t, err, "a sign-in was lost")
	}
	t.Logf("%d purchases, %d refunds, %d sign-ins by code", len(tr.school.Telegram.Charges()), len(tr.refunds), len(tr.viewers))
}

func TestSurvivesBeingKilledAtRandomMoments(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"poll", "webhook"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			school := process.NewSchool(t, storetest.New(t))
			school.Settings["TELEGRAM_MODE"] = mode
			server := school.Serve()
			trade := startTrade(school, school.Course())

			for range sized(5, 50) {
				time.Sleep(rand.N(700 * time.Millisecond))
				select {
				case <-trade.stepping:
				case <-time.After(time.Second):
				}
				time.Sleep(rand.N(15 * time.Millisecond))
				server.Kill()
				if sized(true, false) {
					school.DB.Exec(t, "DELETE FROM leases") // instead of waiting for them to lapse
				}
				server.Start()
			}
			trade.close()
		})
	}
}

func TestSurvivesRestartsOfPostgreSQL(t *testing.T) {
	t.Parallel()
	postgres := process.StartPostgres(t)
	school := process.NewSchool(t, postgres.DB)
	server, course := school.Serve(), school.Course()
	viewer, signedOut := school.Viewer(course), school.Viewer(course)
	_, err := signedOut.Panel.Post("/api/auth/logout", process.JSON{})
	require.NoError(t, err)

	// Zero stands for anything but an answer.
	watch := func(l *process.Learner) int {
		_, err := l.Watch()
		if refusal, ok := errors.AsType[*process.Refusal](err); ok {
			return refusal.Status
		}
		return map[bool]int{true: http.StatusOK}[err == nil]
	}
	load, stopLoad := context.WithCancel(t.Context())
	var players sync.WaitGroup
	t.Cleanup(players.Wait)
	for learner, usual := range map[*process.Learner]int{viewer: http.StatusOK, signedOut: http.StatusUnauthorized} {
		for range 4 {
			players.Go(func() {
				for load.Err() == nil && assert.Contains(t, []int{usual, http.StatusServiceUnavailable}, watch(learner)) {
					time.Sleep(10 * time.Millisecond)
				}
			})
		}
	}
	trade := startTrade(school, course)

	for _, stop := range []func(){postgres.Stop, postgres.Crash} {
		time.Sleep(sized(500*time.Millisecond, 3*time.Second))
		stop()
		assert.Equal(t, http.StatusServiceUnavailable, watch(viewer))
		assert.False(t, server.Ready())
		time.Sleep(sized(time.Second, time.Minute))
		postgres.Start()
		school.WaitUntil("the viewer watches again", func() bool { return watch(viewer) == http.StatusOK })
	}
	stopLoad()
	players.Wait()
	trade.close()
	assert.True(t, server.Running())
}

func TestSurvivesAnOutageOfTelegram(t *testing.T) {
	t.Parallel()
	for name, begin := range map[string]func(*tgsim.Sim) *tgsim.Outage{
		"429":  func(sim *tgsim.Sim) *tgsim.Outage { return sim.Throttle(2 * time.Second) },
		"500":  func(sim *tgsim.Sim) *tgsim.Outage { return sim.Fail() },
		"hang": func(sim *tgsim.Sim) *tgsim.Outage { return sim.Hang() },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			school := process.NewSchool(t, storetest.New(t))
			// By webhook, updates keep coming while nothing can go out.
			school.Settings["TELEGRAM_MODE"], school.Settings["CODE_TTL"] = "webhook", sized("2s", "20s")
			school.Serve()
			buyer, ctx := school.Learner(), school.Context()
			require.NoError(t, buyer.OpenApp())
			require.NoError(t, buyer.Order(school.Course()))
			school.Settle()
			_, err := buyer.Ask(ctx, "/help")
			require.NoError(t, err)

			outage := begin(school.Telegram)
			mark := buyer.Mark()
			require.NoError(t, buyer.PayOrder(ctx, tgsim.WithoutPreCheckout()))
			readers := make([]*tgsim.User, sized(5, 40))
			for i := range readers {
				readers[i] = school.Person()
				_, err := readers[i].Send("/help")
				require.NoError(t, err)
			}
			require.NoError(t, school.Telegram.Settle(ctx))
			// On a busy machine so brief a code can expire before it is queued.
			school.WaitUntil("a code is queued", func() bool {
				requestID, _ := buyer.AskForCode()
				return requestID != ""
			})
			time.Sleep(sized(2*time.Second, time.Minute))
			require.Empty(t, readers[0].Received())
			outage.Lift()

			school.Settle()
			for _, reader := range readers {
				assert.Len(t, reader.Received(), 1)
			}
			_, err = buyer.WaitAfter(school.Context(), mark, func(m tgsim.Message) bool { return !process.HasCode(m) })
			assert.NoError(t, err, "the receipt arrives")
			// A short hang may still hold the call that took the code while it was fresh.
			if name != "hang" || sized(false, true) {
				assert.False(t, slices.ContainsFunc(buyer.Received(), process.HasCode), "an expired code is not sent")
			}
			school.CheckBooks()
		})
	}
}
