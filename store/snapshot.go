package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// ErrNoSchool reports a database that was never migrated.
var ErrNoSchool = errors.New("the database holds no school: check DATA_DIR and DATABASE_URL")

// Snapshot is the whole database as it stood at one instant. Reading it holds nobody up.
type Snapshot struct {
	// Version is the schema's, which may be older than this binary's.
	Version int64
	Tables  []Table

	engine Engine
	tx     *sql.Tx
}

// PendingJob is a job that has yet to succeed, in a form that belongs to neither engine.
type PendingJob struct {
	Kind        string          `json:"kind"`
	Args        json.RawMessage `json:"args"`
	Queue       string          `json:"queue"`
	Priority    int             `json:"priority"`
	MaxAttempts int             `json:"maxAttempts"`
	ScheduledAt time.Time       `json:"scheduledAt"`
}

// Snapshot calls read with a snapshot, which lasts until it returns. It does not migrate.
func (s *Store) Snapshot(ctx context.Context, read func(*Snapshot) error) error {
	var options sql.TxOptions // SQLite's readers always see one instant
	if s.engine == Postgres {
		options = sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}
	}
	tx, err := s.reader.sql.BeginTx(ctx, &options)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()

	tables, err := s.tables(ctx, tx)
	if err != nil {
		return err
	}
	// Leases are about processes that will not be there.
	tables = slices.DeleteFunc(tables, func(t Table) bool { return t.Name == "leases" })
	snapshot := &Snapshot{Tables: tables, engine: s.engine, tx: tx}
	if snapshot.Version, err = s.schemaVersion(ctx, tx); err != nil {
		return err
	}
	if snapshot.Version == 0 {
		return ErrNoSchool
	}
	newest, err := s.NewestSchema()
	if err != nil {
		return err
	}
	if snapshot.Version > newest {
		return fmt.Errorf("the database is at version %d, newer than this binary's %d: run the newer darsxona", snapshot.Version, newest)
	}
	return read(snapshot)
}

// Rows calls each with every row of one of the snapshot's tables, one at a time.
func (s *Snapshot) Rows(ctx context.Context, table Table, each func(Row) error) error {
	rows, err := s.tx.QueryContext(ctx, "SELECT "+quoted(table.Columns...)+" FROM "+quoted(table.Name))
	if err != nil {
		return err
	}
	defer rows.Close()

	targets, readers := make([]any, len(table.kinds)), make([]func() *string, len(table.kinds))
	for i, kind := range table.kinds {
		targets[i], readers[i] = kind.receiver()
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		row := make(Row, len(readers))
		for i, text := range readers {
			row[i] = text()
		}
		if err := each(row); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Jobs calls each with every job that is waiting or running, oldest first.
func (s *Snapshot) Jobs(ctx context.Context, each func(PendingJob) error) error {
	args := map[Engine]string{Postgres: "CAST(args AS TEXT)", SQLite: "json(args)"}[s.engine]
	rows, err := s.tx.QueryContext(ctx, `
		SELECT kind, `+args+`, queue, priority, max_attempts, scheduled_at
		FROM river_job WHERE finalized_at IS NULL ORDER BY id`)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var job PendingJob
		if err := rows.Scan(&job.Kind, (*[]byte)(&job.Args), &job.Queue, &job.Priority, &job.MaxAttempts, &job.ScheduledAt); err != nil {
			return err
		}
		if err := each(job); err != nil {
			return err
		}
	}
	return rows.Err()
}
