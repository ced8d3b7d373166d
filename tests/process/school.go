//go:build linux

package process

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"net"
	"net/http/httptest"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store/storetest"
)

// Patience bounds every wait. It is long because it is only ever spent on a failure.
const Patience = 2 * time.Minute

// Settings are environment variables.
type Settings = map[string]string

// School is what outlives a process: the settings, the data and Telegram.
type School struct {
	T testing.TB
	// Settings may be changed before a process starts. The request throttles
	// are off; all else is as in production.
	Settings Settings
	// URL is PUBLIC_URL, where the first server listens.
	URL      string
	DB       storetest.Database
	Telegram *tgsim.Sim
	// Admin is the school's admin on Telegram, who speaks English.
	Admin *tgsim.User

	serial atomic.Int64
}

// NewSchool prepares a school on a database. Nothing runs yet.
func NewSchool(t testing.TB, db storetest.Database) *School {
	t.Helper()
	s := &School{T: t, DB: db}
	s.Telegram = tgsim.New(tgsim.Options{AllowLoopbackURLs: true, WebhookRetryDelay: 100 * time.Millisecond})
	botAPI := httptest.NewServer(s.Telegram)
	t.Cleanup(botAPI.Close)
	t.Cleanup(s.Telegram.Close)
	s.Admin = s.Person()

	address := FreeAddress(t)
	s.URL = "http://" + address
	s.Settings = Settings{
		"BOT_TOKEN": s.Telegram.Token(), "TELEGRAM_API_URL": botAPI.URL, "ADMIN_IDS": strconv.FormatInt(s.Admin.ID(), 10),
		"PUBLIC_URL": s.URL, "LISTEN_ADDR": address, "DATA_DIR": db.DataDir, "DATABASE_URL": db.URL,
		"TRUSTED_PROXIES": "127.0.0.1", "DEFAULT_LANGUAGE": "en",
		"API_RATE_PER_MINUTE": "0", "SIGN_IN_RATE_PER_ADDRESS": "0", "SIGN_IN_RATE_PER_TELEGRAM_ID": "0", "FORM_RATE_PER_ADDRESS": "0",
	}
	return s
}

// Person adds someone to Telegram who has started the bot and speaks English.
func (s *School) Person() *tgsim.User {
	return s.Telegram.NewUser(tgsim.Profile{Language: "en", Started: true})
}

// Result is how a command ended.
type Result struct {
	Code           int
	Stdout, Stderr string
}

// Run runs a command to its end.
func (s *School) Run(args ...string) Result {
	s.T.Helper()
	var stdout, stderr strings.Builder
	cmd := s.command(nil, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	require.NoError(s.T, cmd.Start())
	defer time.AfterFunc(5*Patience, func() { _ = cmd.Process.Kill() }).Stop()
	if err := cmd.Wait(); err != nil {
		require.ErrorAs(s.T, err, new(*exec.ExitError))
	}
	return Result{Code: cmd.ProcessState.ExitCode(), Stdout: stdout.String(), Stderr: stderr.String()}
}

// MustRun runs a command that must succeed, and returns its standard output.
func (s *School) MustRun(args ...string) string {
	s.T.Helper()
	result := s.Run(args...)
	require.Zero(s.T, result.Code, "darsxona %s:\n%s%s", strings.Join(args, " "), result.Stdout, result.Stderr)
	return result.Stdout
}

// command runs in an empty folder, and inherits nothing but PATH.
func (s *School) command(overrides Settings, args ...string) *exec.Cmd {
	s.T.Helper()
	settings := Settings{"PATH": os.Getenv("PATH")}
	maps.Copy(settings, s.Settings)
	maps.Copy(settings, overrides)

	cmd := exec.Command(Binary(s.T), args...)
	cmd.Dir, cmd.SysProcAttr = s.T.TempDir(), &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	for name, value := range settings {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	return cmd
}

// Context returns a context that ends when patience does.
func (s *School) Context() context.Context {
	ctx, cancel := context.WithTimeout(s.T.Context(), Patience)
	s.T.Cleanup(cancel)
	return ctx
}

// WaitUntil waits for something that gives no signal of its own.
func (s *School) WaitUntil(what string, happened func() bool) {
	s.T.Helper()
	for deadline := time.Now().Add(Patience); !happened(); time.Sleep(20 * time.Millisecond) {
		require.True(s.T, time.Now().Before(deadline), "gave up waiting until %s", what)
	}
}

// Settle returns when every update is acknowledged, no job is unfinished and
// every message is delivered.
func (s *School) Settle() {
	s.T.Helper()
	require.NoError(s.T, s.Telegram.Settle(s.Context()), "an update was never acknowledged")
	s.WaitUntil("the jobs and the outbox are done", func() bool {
		return s.DB.Count(s.T, "river_job WHERE finalized_at IS NULL")+s.DB.Count(s.T, "outgoing_messages") == 0
	})
}

var portsGiven sync.Map

// FreeAddress returns a loopback address that nothing listens on. Its port is
// below those that the kernel hands out, so it stays free while its server is down.
func FreeAddress(t testing.TB) string {
	t.Helper()
	for {
		address := "127.0.0.1:" + strconv.Itoa(20000+rand.IntN(12000))
		if _, given := portsGiven.LoadOrStore(address, true); given {
			continue
		}
		listener, err := net.Listen("tcp", address)
		if errors.Is(err, syscall.EADDRINUSE) {
			continue
		}
		require.NoError(t, err)
		require.NoError(t, listener.Close())
		return address
	}
}
