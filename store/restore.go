package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"time"

	"github.com/pressly/goose/v3"
)

// Refusals of a restore.
var (
	ErrNotEmpty = errors.New("this school already has data, and a backup restores only into an empty one: " +
		"point DATA_DIR, or DATABASE_URL, somewhere new")
	ErrServing = errors.New("the school is running, or was a moment ago: stop it before restoring")
)

// incidental are the tables that fill merely because a school has been started.
var incidental = []string{
	"properties", "leases", "claims", "attempt_counters", "chats", "outgoing_messages", "sent_messages", "daily_tallies",
}

// Restore makes an empty school the one that load describes, all or nothing.
// The schema is built anew up to version, filled, and migrated from there, so
// a backup of any earlier release ends as if that school had been upgraded.
func (s *Store) Restore(ctx context.Context, version int64, load func(*Loader) error) error {
	newest, err := s.NewestSchema()
	if err != nil {
		return err
	}
	if version > newest {
		return fmt.Errorf("the backup is at version %d, newer than this binary's %d: restore it with the newer darsxona", version, newest)
	}
	// Asked before migrating too, so that a refusal leaves an older school as it was.
	if err := s.withoutForeignKeys(ctx, func(tx *sql.Tx) error { return s.requireEmpty(ctx, tx) }); err != nil {
		return err
	}
	if err := s.Migrate(ctx); err != nil {
		return err
	}
	unlock, err := s.lockSchema(ctx)
	if err != nil {
		return err
	}
	defer unlock()

	return s.withoutForeignKeys(ctx, func(tx *sql.Tx) error {
		if err := s.requireEmpty(ctx, tx); err != nil {
			return err
		}
		if err := s.dropSchema(ctx, tx); err != nil {
			return fmt.Errorf("clear the empty schema: %w", err)
		}
		if err := s.migrateBetween(ctx, tx, 0, version); err != nil {
			return err
		}
		if err := s.fill(ctx, tx, load); err != nil {
			return err
		}
		if err := s.migrateBetween(ctx, tx, version, newest); err != nil {
			return err
		}
		return s.checkLoaded(ctx, tx)
	})
}

// withoutForeignKeys runs a transaction in which SQLite does not enforce
// references, which it can be told only from outside one.
func (s *Store) withoutForeignKeys(ctx context.Context, work func(*sql.Tx) error) (err error) {
	conn, err := s.writer.sql.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	if s.engine == SQLite {
		if _, err := conn.ExecContext(ctx, "PRAGMA foreign_keys = OFF"); err != nil {
			return err
		}
		defer func() {
			_, again := conn.ExecContext(context.WithoutCancel(ctx), "PRAGMA foreign_keys = ON")
			err = errors.Join(err, again)
		}()
	}
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

func (s *Store) requireEmpty(ctx context.Context, tx *sql.Tx) error {
	tables, err := s.tables(ctx, tx)
	if err != nil || len(tables) == 0 {
		return err
	}
	for _, table := range tables {
		if slices.Contains(incidental, table.Name) {
			continue
		}
		rows, err := texts(ctx, tx, "SELECT 'row' FROM "+quoted(table.Name)+" LIMIT 1")
		if err != nil {
			return err
		}
		if len(rows) > 0 {
			return ErrNotEmpty
		}
	}
	holders, err := texts(ctx, tx, "SELECT holder FROM leases WHERE expires_at > $1", time.Now().UTC())
	if len(holders) > 0 {
		return ErrServing
	}
	return err
}

func (s *Store) dropSchema(ctx context.Context, tx *sql.Tx) error {
	tables, err := s.tables(ctx, tx)
	if err != nil {
		return err
	}
	functions, err := migratedNames(functionDefinition)
	if err != nil {
		return err
	}
	statements := []string{"DELETE FROM river_job"}
	for _, table := range tables {
		statements = append(statements, "DROP TABLE "+quoted(table.Name)+map[Engine]string{Postgres: " CASCADE"}[s.engine])
	}
	if s.engine == Postgres {
		statements = append(statements, "DROP FUNCTION IF EXISTS "+quoted(functions...))
	}
	return execAll(ctx, tx, statements)
}

// migrateBetween runs the migrations above one version, up to and including another.
func (s *Store) migrateBetween(ctx context.Context, tx *sql.Tx, above, upTo int64) error {
	names, err := fs.Glob(migrationFiles, "migrations/*.sql")
	if err != nil {
		return err
	}
	for _, name := range names {
		version, err := goose.NumericComponent(path.Base(name))
		if err == nil && above < version && version <= upTo {
			err = s.runMigration(ctx, tx, name)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// checkLoaded has SQLite check the references. PostgreSQL did when they were put back.
func (s *Store) checkLoaded(ctx context.Context, tx *sql.Tx) error {
	if s.engine != SQLite {
		return nil
	}
	broken, err := texts(ctx, tx, `SELECT "table", parent FROM pragma_foreign_key_check LIMIT 1`)
	if len(broken) > 0 {
		return fmt.Errorf("a row of %s refers to a missing row of %s", broken[0][0], broken[0][1])
	}
	return err
}

func execAll(ctx context.Context, tx *sql.Tx, statements []string) error {
	for _, statement := range statements {
		if _, err := tx.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}
