package storetest

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Exec runs a statement behind the store's back.
func (d Database) Exec(t testing.TB, statement string, args ...any) {
	t.Helper()
	require.NoError(t, d.TryExec(t, statement, args...))
}

// TryExec runs a statement that the database may refuse.
func (d Database) TryExec(t testing.TB, statement string, args ...any) error {
	t.Helper()
	db := d.connect(t)
	defer func() { _ = db.Close() }()
	_, err := db.ExecContext(context.WithoutCancel(t.Context()), statement, args...)
	return err
}

// Rows returns a query's result, each row as its values separated by tabs.
func (d Database) Rows(t testing.TB, query string, args ...any) []string {
	t.Helper()
	return d.rows(t, plain, query, args...)
}

func plain(value any) string {
	if raw, ok := value.([]byte); ok {
		return string(raw)
	}
	return fmt.Sprint(value)
}

func (d Database) rows(t testing.TB, spell func(any) string, query string, args ...any) []string {
	t.Helper()
	db := d.connect(t)
	defer func() { _ = db.Close() }()
	rows, err := db.QueryContext(t.Context(), query, args...)
	require.NoError(t, err)
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	require.NoError(t, err)

	var lines []string
	for rows.Next() {
		values, targets := make([]any, len(columns)), make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		require.NoError(t, rows.Scan(targets...))
		cells := make([]string, len(values))
		for i, value := range values {
			cells[i] = spell(value)
		}
		lines = append(lines, strings.Join(cells, "\t"))
	}
	require.NoError(t, rows.Err())
	return lines
}

// Count returns the number of rows in a table; a WHERE clause may follow its name.
func (d Database) Count(t testing.TB, table string, args ...any) int {
	t.Helper()
	return len(d.Rows(t, "SELECT 1 FROM "+table, args...))
}

// Tables lists the tables, the queue's included.
func (d Database) Tables(t testing.TB) []string {
	t.Helper()
	if d.URL == "" {
		return d.Rows(t, `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY name`)
	}
	return d.Rows(t, `SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY tablename`)
}

// Dump returns every row of every table as text, as a thief would see them.
func (d Database) Dump(t testing.TB) string {
	t.Helper()
	var dump strings.Builder
	for _, table := range d.Tables(t) {
		fmt.Fprintf(&dump, "%s\n%s\n", table, strings.Join(d.Rows(t, "SELECT * FROM "+table), "\n"))
	}
	return dump.String()
}

// BreakInserts makes every insert into a table fail until mend is called.
func (d Database) BreakInserts(t testing.TB, table string) (mend func()) {
	t.Helper()
	if d.URL == "" {
		d.Exec(t, "CREATE TRIGGER broken_"+table+" BEFORE INSERT ON "+table+" BEGIN SELECT RAISE(ABORT, 'broken by the test'); END")
		return func() { d.Exec(t, "DROP TRIGGER broken_"+table) }
	}
	d.Exec(t, "ALTER TABLE "+table+" ADD CONSTRAINT broken_by_the_test CHECK (false) NOT VALID")
	return func() { d.Exec(t, "ALTER TABLE "+table+" DROP CONSTRAINT broken_by_the_test") }
}
