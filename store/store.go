// Package store is the only package that knows SQL. One Store serves
// PostgreSQL and SQLite alike.
//
// A transaction travels in the context: inside [Store.Tx], every method called
// with that context joins it, so a change, its history and its message commit
// together without being passed from hand to hand.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/tier"
)

// Engine is a kind of database.
type Engine string

// The engines.
const (
	Postgres Engine = "postgres"
	SQLite   Engine = "sqlite"
)

// Options say which database to open.
type Options struct {
	// URL names a PostgreSQL database. When it is empty, SQLitePath is used.
	URL        string
	SQLitePath string
	Clock      clock.Clock
}

// Store is the school's database. It is safe for concurrent use.
type Store struct {
	engine     Engine
	sqlitePath string
	clock      clock.Clock
	// On SQLite the writer is a single connection and the reader a pool. On
	// PostgreSQL they are one pool.
	writer, reader pool
	queueDriver    riverdriver.Driver[*sql.Tx]
	queue          *river.Client[*sql.Tx]

	presences   batcher[Presence]
	courseTiers batcher[sql.Null[tier.Tier]]
}

type pool struct {
	sql *sql.DB
	orm *gorm.DB
}

// Open connects to the database. Call [Store.Migrate] before using it.
func Open(ctx context.Context, options Options) (*Store, error) {
	s := &Store{clock: options.Clock}
	var err error
	if options.URL != "" {
		err = s.openPostgres(ctx, options.URL)
	} else {
		err = s.openSQLite(ctx, options.SQLitePath)
	}
	if err == nil {
		s.queue, err = river.NewClient(s.queueDriver, &river.Config{})
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Engine reports which kind of database is open.
func (s *Store) Engine() Engine { return s.engine }

// Ping checks that the database answers.
func (s *Store) Ping(ctx context.Context) error { return s.reader.sql.PingContext(ctx) }

// Close releases the connections.
func (s *Store) Close() error {
	var errs []error
	for _, db := range []*sql.DB{s.reader.sql, s.writer.sql} {
		if db != nil {
			errs = append(errs, db.Close())
		}
	}
	return errors.Join(errs...)
}

func (s *Store) openORM(dialector gorm.Dialector, prepare bool) (*gorm.DB, error) {
	orm, err := gorm.Open(dialector, &gorm.Config{
		Logger:                 logger.Discard, // statements hold people's data
		NowFunc:                s.clock.Now,
		SkipDefaultTransaction: true,
		TranslateError:         true,
		DisableAutomaticPing:   true,
		PrepareStmt:            prepare,
		PrepareStmtMaxSize:     256,
	})
	if err != nil {
		return nil, fmt.Errorf("open the database: %w", err)
	}
	return orm, nil
}

// idAlphabet leaves out the letters that people misread: i, l, o and u.
const idAlphabet = "0123456789abcdefghjkmnpqrstvwxyz"

// NewID returns a random id of 80 bits.
func NewID() string { return secret.Pick(idAlphabet, 16) }
