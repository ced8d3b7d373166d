// Package storetest gives a test a real, empty database of its own: SQLite, or
// PostgreSQL when TEST_ENGINE=postgres.
package storetest

import (
	"context"
	"database/sql"
	"net/url"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/store"
)

// Engine is the engine that this run of the suite is about.
func Engine() store.Engine {
	if os.Getenv("TEST_ENGINE") == string(store.Postgres) {
		return store.Postgres
	}
	return store.SQLite
}

// Database is where a test's database lives.
type Database struct {
	// URL is the value for DATABASE_URL, which is empty for SQLite.
	URL string
	// DataDir is the value for DATA_DIR.
	DataDir string
}

// New creates a database of the suite's engine, to be dropped after the test.
func New(t testing.TB) Database {
	t.Helper()
	if Engine() == store.Postgres {
		return Empty(t, store.Postgres)
	}
	// Copying a migrated file is many times faster than migrating.
	d := Empty(t, store.SQLite)
	migrated, err := migratedSQLite()
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(d.path(), migrated, 0o600))
	return d
}

// Empty creates a database with no schema at all.
func Empty(t testing.TB, engine store.Engine) Database {
	t.Helper()
	d := Database{DataDir: t.TempDir()}
	if engine == store.SQLite {
		return d
	}
	server, name := Database{URL: need.Postgres(t)}, "darsxona_test_"+store.NewID()
	server.Exec(t, "CREATE DATABASE "+name)
	t.Cleanup(func() { server.Exec(t, "DROP DATABASE "+name+" WITH (FORCE)") })

	address, err := url.Parse(server.URL)
	require.NoError(t, err)
	address.Path = name
	d.URL = address.String()
	return d
}

// Open returns the migrated store, to be closed after the test.
func (d Database) Open(t testing.TB, c clock.Clock) *store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), store.Options{URL: d.URL, SQLitePath: d.path(), Clock: c})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	require.NoError(t, s.Migrate(t.Context()))
	return s
}

func (d Database) path() string { return filepath.Join(d.DataDir, "darsxona.db") }

func (d Database) connect(t testing.TB) *sql.DB {
	t.Helper()
	driver, source := "pgx", d.URL
	if d.URL == "" {
		driver, source = "sqlite", "file:"+d.path()+"?_pragma=busy_timeout(15000)&_time_format=sqlite"
	}
	db, err := sql.Open(driver, source)
	require.NoError(t, err)
	return db
}

var migratedSQLite = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "storetest")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	ctx, path := context.Background(), Database{DataDir: dir}.path()
	s, err := store.Open(ctx, store.Options{SQLitePath: path, Clock: clock.System{}})
	if err != nil {
		return nil, err
	}
	if err := s.Migrate(ctx); err != nil {
		return nil, err
	}
	if err := s.Close(); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
})
