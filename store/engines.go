package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/libtnb/sqlite"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"gorm.io/driver/postgres"
)

const (
	postgresConnections    = 20
	postgresConnectTimeout = 5 * time.Second
)

func (s *Store) openPostgres(ctx context.Context, databaseURL string) error {
	config, err := pgx.ParseConfig(databaseURL)
	if err != nil {
		// The parser's message may quote the URL, password included.
		return errors.New("DATABASE_URL is not a valid PostgreSQL URL; special characters in a password must be %-encoded")
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, postgresConnectTimeout)

	db := stdlib.OpenDB(*config, stdlib.OptionAfterConnect(readTimesInUTC))
	db.SetMaxOpenConns(postgresConnections)
	db.SetMaxIdleConns(postgresConnections)
	db.SetConnMaxIdleTime(5 * time.Minute)
	s.engine, s.writer.sql, s.queueDriver = Postgres, db, riverdatabasesql.New(db)

	if err := db.PingContext(ctx); err != nil {
		cause := strings.Join(strings.Fields(err.Error()), " ")
		return fmt.Errorf("cannot reach the database at %s:%d, check DATABASE_URL: %s", config.Host, config.Port, cause)
	}
	s.writer.orm, err = s.openORM(postgres.New(postgres.Config{Conn: db}), false)
	s.reader = s.writer
	return err
}

func readTimesInUTC(_ context.Context, conn *pgx.Conn) error {
	conn.TypeMap().RegisterType(&pgtype.Type{
		Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC},
	})
	return nil
}

func (s *Store) openSQLite(ctx context.Context, path string) (err error) {
	// SQLite would create the file readable by everyone.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return fmt.Errorf("cannot open the database, check DATA_DIR: %w", err)
	}
	if err := file.Close(); err != nil {
		return err
	}
	s.engine, s.sqlitePath = SQLite, path

	// An immediate transaction takes the write lock at its start, which is what
	// stands in for PostgreSQL's row locks, also against another process.
	// FULL makes a commit survive a power cut: payments are acknowledged on it.
	// Without secure_delete, what erase removes would stay in the file's free space.
	s.writer, err = s.openSQLitePool(ctx, path, 1, "immediate", "journal_mode(WAL)", "synchronous(FULL)", "foreign_keys(ON)", "secure_delete(ON)")
	if err != nil {
		return err
	}
	s.queueDriver = riversqlite.New(s.writer.sql)
	s.reader, err = s.openSQLitePool(ctx, path, max(4, 2*runtime.GOMAXPROCS(0)), "deferred", "query_only(ON)")
	return err
}

func (s *Store) openSQLitePool(ctx context.Context, path string, size int, txLock string, pragmas ...string) (p pool, err error) {
	// Times are stored as text in UTC, which sorts in time order.
	options := url.Values{
		"_pragma":      append([]string{"busy_timeout(15000)"}, pragmas...),
		"_txlock":      {txLock},
		"_time_format": {"sqlite"},
		"_timezone":    {"UTC"},
	}
	dsn := "file:" + (&url.URL{Path: path}).EscapedPath() + "?" + options.Encode()
	if p.sql, err = sql.Open(sqlite.DriverName, dsn); err != nil {
		return p, err
	}
	p.sql.SetMaxOpenConns(size)
	p.sql.SetMaxIdleConns(size)
	if err := p.sql.PingContext(ctx); err != nil {
		return p, fmt.Errorf("cannot open the database %s: %w", path, err)
	}
	// Preparing needs a spare connection, which a pool of one never has.
	p.orm, err = s.openORM(sqlite.New(sqlite.Config{Conn: p.sql}), size > 1)
	return p, err
}
