package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/logging"
	"github.com/darsxona/darsxona/internal/ops"
	"github.com/darsxona/darsxona/store"
)

// settingsHint follows an error whose usual cause is the wrong working directory.
const settingsHint = "Settings come from the environment, and from .env in the current folder."

// environment is what the commands share.
type environment struct {
	settings func() (map[string]string, error)
	stderr   io.Writer
	secrets  []string
}

// config loads the settings, of which those named must be present.
func (e *environment) config(required ...string) (*config.Config, error) {
	values, err := e.settings()
	if err != nil {
		return nil, err
	}
	cfg, err := config.Load(values, required...)
	if err != nil {
		if len(required) > 0 && !slices.ContainsFunc(required, func(name string) bool { return values[name] != "" }) {
			err = fmt.Errorf("%w\n%s", err, settingsHint)
		}
		return nil, err
	}
	e.secrets = cfg.Secrets()
	return cfg, nil
}

func (e *environment) logger(cfg *config.Config) *slog.Logger {
	return logging.New(e.stderr, logging.Options{Level: cfg.LogLevel, JSON: cfg.LogFormat == "json", Secrets: cfg.Secrets()})
}

// withSchool opens the school for the length of a command, without serving it.
// It makes one where there is none.
func (e *environment) withSchool(ctx context.Context, work func(*app.App) error, required ...string) error {
	cfg, err := e.config(required...)
	if err != nil {
		return err
	}
	school, err := app.Open(ctx, app.Production(cfg, e.logger(cfg)))
	if err != nil {
		return err
	}
	return errors.Join(work(school), school.Close())
}

// withExistingSchool is withSchool for a command that looks something up. In
// the wrong folder, a new school would answer that there is no such thing.
func (e *environment) withExistingSchool(ctx context.Context, work func(*app.App) error) error {
	if err := e.findSchool(ctx); err != nil {
		return err
	}
	return e.withSchool(ctx, work)
}

// findSchool returns [store.ErrNoSchool] if the settings lead to none.
func (e *environment) findSchool(ctx context.Context) error {
	return e.withDatabase(ctx, ops.OpenExisting, func(school *backup.School) error {
		version, err := school.Store.CurrentSchema(ctx)
		if err == nil && version == 0 {
			return store.ErrNoSchool
		}
		return err
	})
}

// withDatabase opens the database without migrating it or asking for its key.
func (e *environment) withDatabase(
	ctx context.Context, open func(context.Context, *config.Config) (*store.Store, error), work func(*backup.School) error,
) error {
	cfg, err := e.config()
	if err != nil {
		return err
	}
	database, err := open(ctx, cfg)
	if err != nil {
		return err
	}
	return errors.Join(work(&backup.School{Store: database, Config: cfg, Clock: clock.System{}}), database.Close())
}
