// Package tgsim is a simulated Telegram for tests and the demo.
//
// A [Sim] is an http.Handler that speaks the Bot API, so the real bot reaches
// it as it reaches Telegram, and it refuses what Telegram is known to refuse.
// The other side of the conversation is a Go API:
//
//	sim := tgsim.New(tgsim.Options{})
//	defer sim.Close()
//	api := httptest.NewServer(sim) // give api.URL and sim.Token() to the bot
//
//	aziza := sim.NewUser(tgsim.Profile{FirstName: "Aziza"})
//	welcome, err := aziza.Ask(ctx, "/start")
//	callback, err := aziza.Tap(welcome, "Courses")
//	answer, err := callback.Answer(ctx)
//
// Everything is safe for concurrent use, and every wait ends with its context.
//
// The simulator follows Telegram's documentation and was never compared with
// the live service. It differs on purpose in three ways: updates never expire,
// the only parse mode is HTML, and the only currency is Stars.
package tgsim

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
)

// DefaultToken is the bot token of a simulator that was given none.
const DefaultToken = "7000000001:AAsimulated-token-not-a-real-one-000" //nolint:gosec // Opens nothing but the simulator.

// ErrClosed ends every wait on a closed simulator.
var ErrClosed = errors.New("tgsim: the simulator is closed")

// Options configure a simulator. The zero value works.
type Options struct {
	Token       string      // DefaultToken if empty
	BotUsername string      // "darsxona_bot" if empty
	BotName     string      // "Darsxona" if empty
	Clock       clock.Clock // dates everything; the wall clock if nil

	// RateClock, when set, turns on Telegram's sending rates, measured by it.
	// It is apart from Clock because a sender paces itself in real time even
	// while a test holds the school's date still.
	RateClock clock.Clock

	// AllowLoopbackURLs accepts http://127.0.0.1 URLs in buttons and as the
	// webhook, which Telegram would refuse.
	AllowLoopbackURLs bool

	WebhookRetryDelay  time.Duration // between attempts at one update; 20 ms if zero
	PreCheckoutTimeout time.Duration // in real time; Telegram's 10 s if zero
	MaxInvoiceStars    int           // of a one-off invoice; 100,000 if zero, as Telegram publishes no figure
}

// Sim is one bot's Telegram: its chats, its updates and its Stars.
type Sim struct {
	opts Options
	bot  wireUser

	life    context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu      sync.Mutex
	changed chan struct{} // closed and replaced whenever anything below changes

	users     map[int64]*User
	chats     map[int64]*Chat
	callbacks map[string]*Callback
	commands  map[commandScope][]Command
	menus     map[int64]MenuButton // by chat; 0 holds the default

	queue   updateQueue
	webhook webhook
	stars   ledger
	rates   rates
	outages []*Outage
	calls   []Call
}

// New returns a simulator with no users. Close it when done.
func New(opts Options) *Sim {
	opts.Token = cmp.Or(opts.Token, DefaultToken)
	opts.BotUsername = cmp.Or(opts.BotUsername, "darsxona_bot")
	opts.BotName = cmp.Or(opts.BotName, "Darsxona")
	opts.WebhookRetryDelay = cmp.Or(opts.WebhookRetryDelay, 20*time.Millisecond)
	opts.PreCheckoutTimeout = cmp.Or(opts.PreCheckoutTimeout, 10*time.Second)
	opts.MaxInvoiceStars = cmp.Or(opts.MaxInvoiceStars, 100_000)
	if opts.Clock == nil {
		opts.Clock = clock.System{}
	}
	digits, _, _ := strings.Cut(opts.Token, ":")
	botID, _ := strconv.ParseInt(digits, 10, 64)

	s := &Sim{
		opts:      opts,
		bot:       wireUser{ID: botID, IsBot: true, FirstName: opts.BotName, Username: opts.BotUsername},
		changed:   make(chan struct{}),
		users:     map[int64]*User{},
		chats:     map[int64]*Chat{},
		callbacks: map[string]*Callback{},
		commands:  map[commandScope][]Command{},
		menus:     map[int64]MenuButton{},
		// As on Telegram, ids start anywhere, so a bot that outlives one
		// simulator does not take the next one's updates for repeats.
		queue:   updateQueue{lastID: rand.Int64N(1 << 30)}, //nolint:gosec // Not a secret.
		webhook: webhook{routes: map[string]string{}, busyLanes: map[string]bool{}},
		stars:   ledger{invoices: map[string]Invoice{}, checkouts: map[string]*checkout{}, charges: map[string]*Charge{}},
		rates:   rates{},
	}
	s.life, s.stop = context.WithCancel(context.Background())
	s.workers.Go(s.dispatchWebhooks)
	return s
}

// Close ends long polls, hanging calls, waits and webhook deliveries. Call it
// before closing the HTTP server, which would otherwise wait for them.
func (s *Sim) Close() {
	s.stop()
	s.workers.Wait()
}

// Token returns the only bot token that the simulator accepts.
func (s *Sim) Token() string { return s.opts.Token }

// BotUsername returns the bot's username, without the @.
func (s *Sim) BotUsername() string { return s.opts.BotUsername }

// BotName returns the name that heads the bot's chats.
func (s *Sim) BotName() string { return s.opts.BotName }

func (s *Sim) now() time.Time { return s.opts.Clock.Now() }

// edit takes the lock and returns the function that wakes all waiters and
// releases it: defer s.edit()().
func (s *Sim) edit() (done func()) {
	s.mu.Lock()
	return func() {
		s.wake()
		s.mu.Unlock()
	}
}

// view is edit for code that changes nothing.
func (s *Sim) view() (done func()) {
	s.mu.Lock()
	return s.mu.Unlock
}

func (s *Sim) wake() {
	close(s.changed)
	s.changed = make(chan struct{})
}

// await returns once ready reports true, asking again after every change.
// ready runs without the lock, so it may call a caller's predicate.
func (s *Sim) await(ctx context.Context, ready func() bool) error {
	for {
		s.mu.Lock()
		changed := s.changed
		s.mu.Unlock()
		if ready() {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		case <-s.life.Done():
			return ErrClosed
		}
	}
}

// awaitLocked is await for a condition that reads the simulator's state.
func (s *Sim) awaitLocked(ctx context.Context, ready func() bool) error {
	return s.await(ctx, func() bool {
		defer s.view()()
		return ready()
	})
}
