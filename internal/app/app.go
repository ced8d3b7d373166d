// Package app puts the school together. It holds no rules: each file wires one
// subject's services to the routes, commands and jobs that reach them.
package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"time"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/attempt"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/password"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/store"
)

// Options are what differs between production, the demo and a test.
type Options struct {
	Config    *config.Config
	Log       *slog.Logger
	Clock     clock.Clock
	Passwords *password.Hasher
	Scripts   web.TelegramScripts
	Pace      bot.Pace
	// RetryDelay is the first wait after a failure to reach Telegram or to handle an update.
	RetryDelay time.Duration
	// PollJobsEvery is how soon a queued job is noticed.
	PollJobsEvery time.Duration
	// Cron runs the schedules by the wall clock.
	Cron bool
}

// Production returns the options of a real school.
func Production(cfg *config.Config, log *slog.Logger) Options {
	return Options{
		Config:        cfg,
		Log:           log,
		Clock:         clock.System{},
		Passwords:     password.NewHasher(),
		Scripts:       web.LiveTelegram(),
		Pace:          bot.TelegramPace(),
		RetryDelay:    500 * time.Millisecond,
		PollJobsEvery: time.Second,
		Cron:          true,
	}
}

// App is a whole school, wired and idle until [App.Serve].
type App struct {
	Options
	Store    *store.Store
	Keys     *secret.Keyring
	Outbox   *notify.Outbox
	Attempts *attempt.Limiter

	Web  *web.Server
	Bot  *bot.Bot
	Jobs *jobs.Runner

	identity
	selling
	teaching
	guarding
	backOffice
	operations

	// background runs beside the web server until its context ends.
	background []func(context.Context) error
	closers    []func() error
}

// Open prepares the data folder, opens and migrates the database, and wires the school.
func Open(ctx context.Context, options Options) (*App, error) {
	a := &App{Options: options}
	if err := a.open(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

func (a *App) open(ctx context.Context) (err error) {
	if err := os.MkdirAll(a.Config.MediaDir(), 0o700); err != nil {
		return fmt.Errorf("DATA_DIR cannot be used: %w", err)
	}
	key := a.Config.SecretKey
	if key == "" {
		if key, err = secret.LoadKey(a.Config.KeyPath()); err != nil {
			return err
		}
	}
	a.Keys = secret.NewKeyring(key)

	if a.Store, err = store.Open(ctx, store.Options{URL: a.Config.DatabaseURL, SQLitePath: a.Config.SQLitePath(), Clock: a.Clock}); err != nil {
		return err
	}
	a.closers = append(a.closers, a.Store.Close)
	if err := a.Store.Migrate(ctx); err != nil {
		return err
	}
	if err := a.Store.BindKey(ctx, a.Keys); err != nil {
		return err
	}
	a.Outbox = notify.NewOutbox(a.Store, a.Keys, a.Clock, a.Config)
	a.Attempts = &attempt.Limiter{Store: a.Store, Clock: a.Clock}

	for _, wire := range []func() error{
		a.wireIdentity, a.wireTransports, a.wireAccounts,
		a.wireSelling, a.wireTeaching, a.wireGuarding, a.wirePanel, a.wireBackOffice, a.wireOperations,
	} {
		if err := wire(); err != nil {
			return err
		}
	}
	return nil
}

// Close releases what Open took, in the reverse order.
func (a *App) Close() error {
	var errs []error
	for _, release := range slices.Backward(a.closers) {
		errs = append(errs, release())
	}
	return errors.Join(errs...)
}
