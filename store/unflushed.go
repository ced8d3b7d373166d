package store

import (
	"context"
	"database/sql"
	"database/sql/driver"

	"gorm.io/gorm"
)

type unflushedKey struct{}

// Unflushed lets a transaction that begins with its result commit without
// waiting for the disk. It survives a crash of the school, but a power cut can
// lose it, whole. This is for what is soon said again, such as a player's
// position, which would otherwise keep payments queueing for a slow disk.
func Unflushed(ctx context.Context) context.Context {
	return context.WithValue(ctx, unflushedKey{}, true)
}

// transact runs work in a database transaction that is as durable as ctx asks.
func (s *Store) transact(ctx context.Context, work func(*gorm.DB) error) error {
	orm := s.writer.orm.WithContext(ctx)
	switch {
	case ctx.Value(unflushedKey{}) == nil:
		return orm.Transaction(work)
	case s.engine == Postgres:
		return orm.Transaction(func(tx *gorm.DB) error {
			if err := tx.Exec("SET LOCAL synchronous_commit = off").Error; err != nil {
				return err
			}
			return work(tx)
		})
	}
	// SQLite's setting belongs to the connection, and cannot change inside a transaction.
	conn, err := s.writer.sql.Conn(ctx)
	if err != nil {
		return err
	}
	defer releaseFlushing(ctx, conn)
	if _, err := conn.ExecContext(ctx, "PRAGMA synchronous = NORMAL"); err != nil {
		return err
	}
	orm.Statement.ConnPool = conn
	return orm.Transaction(work)
}

// releaseFlushing gives a connection back with its commits durable again, or else discards it.
func releaseFlushing(ctx context.Context, conn *sql.Conn) {
	if _, err := conn.ExecContext(context.WithoutCancel(ctx), "PRAGMA synchronous = FULL"); err != nil {
		_ = conn.Raw(func(any) error { return driver.ErrBadConn })
	}
	_ = conn.Close() // It fails only if the connection is gone already.
}
