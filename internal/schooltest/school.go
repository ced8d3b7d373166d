// Package schooltest runs a whole school inside a test: the real routes on a
// loopback port, the real bot against the simulated Telegram, a real database,
// and a clock that moves only when the test says so.
package schooltest

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/logging"
	"github.com/darsxona/darsxona/internal/password"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store/storetest"
)

// Patience bounds every wait. It is long because it is only ever spent on a failure.
const Patience = 90 * time.Second

const adminID = 900001

// School is a running school.
type School struct {
	*app.App
	T testing.TB
	// URL is both its address and its PUBLIC_URL.
	URL string
	// Time starts on Monday, 1 March 2027, at 11:00 in Tashkent.
	Time     *clock.Manual
	Telegram *tgsim.Sim
	// Admin is the school's admin on Telegram, who speaks English.
	Admin *Person
	DB    storetest.Database
	// Settings is the school's environment, which the command line can share.
	Settings map[string]string

	setup  setup
	socket *os.File
	log    lockedBuffer
	serial atomic.Int64
	stop   func()
}

type setup struct {
	settings map[string]string
	tune     []func(*app.Options)
	wire     []func(*app.App)
}

// Option adjusts a school before it starts.
type Option func(*setup)

// Set gives a setting. API_RATE_PER_MINUTE and the rates of sign-in start at 0,
// since the clock stands still; all else is as in production.
func Set(name, value string) Option { return func(s *setup) { s.settings[name] = value } }

// Tune changes the options that the school is opened with.
func Tune(tune func(*app.Options)) Option { return func(s *setup) { s.tune = append(s.tune, tune) } }

// Wire adds routes, commands or listeners before the school serves.
func Wire(wire func(*app.App)) Option { return func(s *setup) { s.wire = append(s.wire, wire) } }

// New starts a school, which stops with the test.
func New(t testing.TB, options ...Option) *School {
	t.Helper()
	s := &School{T: t, Time: clock.NewManual(time.Date(2027, 3, 1, 6, 0, 0, 0, time.UTC)), DB: storetest.New(t)}
	s.setup.settings = map[string]string{}
	for _, option := range options {
		option(&s.setup)
	}

	s.Telegram = tgsim.New(tgsim.Options{Clock: s.Time, AllowLoopbackURLs: true, PreCheckoutTimeout: Patience})
	botAPI := httptest.NewServer(s.Telegram)
	t.Cleanup(botAPI.Close)
	t.Cleanup(s.Telegram.Close)
	s.Admin = s.Person(tgsim.Profile{ID: adminID, FirstName: "Admin", Username: "the_admin"})

	s.reservePort()
	s.Settings = map[string]string{
		"BOT_TOKEN": s.Telegram.Token(), "TELEGRAM_API_URL": botAPI.URL, "ADMIN_IDS": strconv.Itoa(adminID),
		"PUBLIC_URL": s.URL, "DATA_DIR": s.DB.DataDir, "DATABASE_URL": s.DB.URL, "TRUSTED_PROXIES": "127.0.0.1",
		"DEFAULT_LANGUAGE": "en", "LOG_LEVEL": "debug",
		"API_RATE_PER_MINUTE": "0", "SIGN_IN_RATE_PER_ADDRESS": "0", "SIGN_IN_RATE_PER_TELEGRAM_ID": "0", "FORM_RATE_PER_ADDRESS": "0",
	}
	maps.Copy(s.Settings, s.setup.settings)

	t.Cleanup(func() {
		if s.stop != nil {
			s.stop()
		}
		if t.Failed() {
			t.Log("the school's warnings and errors:\n" + s.complaints())
		}
	})
	s.start()
	return s
}

// Restart stops the school and starts it again, on the same data and address,
// with Settings as they are now.
func (s *School) Restart() {
	s.T.Helper()
	s.stop()
	s.start()
}

// reservePort keeps a socket for the whole test. A port that was let go during
// a restart could be taken by any outgoing connection.
func (s *School) reservePort() {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(s.T, err)
	defer listener.Close()
	s.URL = "http://" + listener.Addr().String()
	s.socket, err = listener.File()
	require.NoError(s.T, err)
	s.T.Cleanup(func() { require.NoError(s.T, s.socket.Close()) })
}

func (s *School) start() {
	s.T.Helper()
	listener, err := net.FileListener(s.socket)
	require.NoError(s.T, err)
	cfg, err := config.Load(s.Settings)
	require.NoError(s.T, err)
	// Nothing is given to the logger to mask, so a test sees what the code logs.
	options := app.Production(cfg, logging.New(&s.log, logging.Options{Level: slog.LevelDebug}))
	options.Clock, options.Passwords, options.Cron = s.Time, password.NewHasher(password.Cheap()), false
	options.Pace, options.RetryDelay, options.PollJobsEvery = bot.Pace{}, 20*time.Millisecond, 100*time.Millisecond
	for _, tune := range s.setup.tune {
		tune(&options)
	}
	school, err := app.Open(s.T.Context(), options)
	require.NoError(s.T, err)
	require.NoError(s.T, school.Outbox.SetBotName(s.T.Context(), s.Telegram.BotUsername()))
	for _, wire := range s.setup.wire {
		wire(school)
	}

	ctx, cancel := context.WithCancel(context.WithoutCancel(s.T.Context()))
	served := make(chan error, 1)
	go func() { served <- school.Serve(ctx, listener) }()
	s.App = school
	s.stop = func() {
		s.stop = nil
		transport.CloseIdleConnections()
		cancel()
		require.NoError(s.T, errors.Join(<-served, school.Close()))
	}
}

// Context returns a context that ends when patience does.
func (s *School) Context() context.Context {
	ctx, cancel := context.WithTimeout(s.T.Context(), Patience)
	s.T.Cleanup(cancel)
	return ctx
}

// Settle returns when every update is acknowledged, every due job is done and
// every message delivered. After it, a test may assert what is absent.
func (s *School) Settle() {
	s.T.Helper()
	ctx := s.Context()
	require.NoError(s.T, s.Telegram.Settle(ctx), "an update was never acknowledged")
	s.WaitUntil("the jobs and the outbox are done", func() bool {
		jobs, jobsErr := s.Store.CountActiveJobs(ctx)
		messages, messagesErr := s.Store.CountQueuedMessages(ctx)
		return errors.Join(jobsErr, messagesErr) == nil && jobs+messages == 0
	})
}

// WaitUntil waits for something that gives no signal of its own.
func (s *School) WaitUntil(what string, happened func() bool) {
	s.T.Helper()
	if !happened() {
		require.Eventually(s.T, happened, Patience, 2*time.Millisecond, "waiting until %s", what)
	}
}

// RunJob does a scheduled job's work now, and settles.
func (s *School) RunJob(name string) {
	s.T.Helper()
	require.NoError(s.T, s.Jobs.RunNow(s.Context(), name))
	s.Settle()
}

// Logged returns all that the school has logged, down to debug level.
func (s *School) Logged() string {
	s.log.Lock()
	defer s.log.Unlock()
	return s.log.buffer.String()
}

func (s *School) complaints() string {
	var complaints strings.Builder
	for line := range strings.Lines(s.Logged()) {
		if strings.Contains(line, "level=WARN") || strings.Contains(line, "level=ERROR") {
			complaints.WriteString(line)
		}
	}
	return complaints.String()
}

// Parallel runs n calls of do as nearly at once as it can, and returns their results.
func Parallel[T any](n int, do func(i int) T) []T {
	results, gate := make([]T, n), make(chan struct{})
	var calls sync.WaitGroup
	for i := range n {
		calls.Go(func() {
			<-gate
			results[i] = do(i)
		})
	}
	close(gate)
	calls.Wait()
	return results
}

type lockedBuffer struct {
	sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.buffer.Write(p)
}
