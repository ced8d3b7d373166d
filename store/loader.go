package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/riverqueue/river"
)

// Loader fills the tables during [Store.Restore]. Triggers and references are
// set aside meanwhile, so rows may come in any order, and what a trigger derives
// is loaded like the rest instead of being derived twice.
type Loader struct {
	store  *Store
	tx     *sql.Tx
	tables []Table
}

// Each of these lists, for one table, pairs of statements: one that sets
// something aside for the load, and one that follows the load.
var aroundLoad = map[Engine]string{
	SQLite: `SELECT 'DROP TRIGGER "' || name || '"', sql FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = $1`,
	Postgres: `
		WITH t AS (SELECT CAST(quote_ident($1) AS regclass) AS id)
		SELECT format('ALTER TABLE %s DISABLE TRIGGER USER', id), format('ALTER TABLE %s ENABLE TRIGGER USER', id) FROM t
		UNION ALL
		SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', id, conname),
		       format('ALTER TABLE %s ADD CONSTRAINT %I %s', id, conname, pg_get_constraintdef(oid))
		FROM t JOIN pg_constraint ON conrelid = id AND contype = 'f'
		UNION ALL
		SELECT 'SELECT 1', format('SELECT setval(%L, MAX(%I)) FROM %s', pg_get_serial_sequence(CAST(id AS TEXT), attname), attname, id)
		FROM t JOIN pg_attribute ON attrelid = id AND attidentity <> ''`,
}

func (s *Store) fill(ctx context.Context, tx *sql.Tx, load func(*Loader) error) error {
	tables, err := s.tables(ctx, tx)
	if err != nil {
		return err
	}
	var before, clearing, after []string
	for _, table := range tables {
		pairs, err := texts(ctx, tx, aroundLoad[s.engine], table.Name)
		if err != nil {
			return err
		}
		for _, pair := range pairs {
			before, after = append(before, pair[0]), append(after, pair[1])
		}
		// A migration may have put rows there, which the backup has too.
		clearing = append(clearing, "DELETE FROM "+quoted(table.Name))
		if s.engine == Postgres {
			after = append(after, "ANALYZE "+quoted(table.Name))
		}
	}
	if err := execAll(ctx, tx, append(before, clearing...)); err != nil {
		return err
	}
	if err := load(&Loader{store: s, tx: tx, tables: tables}); err != nil {
		return err
	}
	return execAll(ctx, tx, after)
}

// Insert adds rows to a table, which is named as a [Snapshot] named it.
func (l *Loader) Insert(ctx context.Context, table Table, rows []Row) error {
	at := slices.IndexFunc(l.tables, func(t Table) bool { return t.Name == table.Name })
	if at < 0 || !slices.Equal(l.tables[at].Columns, table.Columns) {
		return fmt.Errorf("the backup's table %s does not match its version of the schema", table.Name)
	}
	// PostgreSQL pays by the round trip, and SQLite's driver by the parameter.
	perStatement := map[Engine]int{Postgres: 200, SQLite: 1}[l.store.engine]
	prepared := map[int]*sql.Stmt{}
	defer func() {
		for _, statement := range prepared {
			_ = statement.Close()
		}
	}()
	for batch := range slices.Chunk(rows, perStatement) {
		values, err := l.tables[at].values(batch)
		if err != nil {
			return err
		}
		if prepared[len(batch)] == nil {
			statement, err := l.tx.PrepareContext(ctx, table.insertion(len(batch)))
			if err != nil {
				return err
			}
			prepared[len(batch)] = statement
		}
		if _, err := prepared[len(batch)].ExecContext(ctx, values...); err != nil {
			return fmt.Errorf("load %s: %w", table.Name, err)
		}
	}
	return nil
}

func (t Table) values(rows []Row) ([]any, error) {
	values := make([]any, 0, len(rows)*len(t.Columns))
	for _, row := range rows {
		if len(row) != len(t.Columns) {
			return nil, fmt.Errorf("a row of %s has %d values instead of %d", t.Name, len(row), len(t.Columns))
		}
		for i, text := range row {
			var value any
			if text != nil {
				var err error
				if value, err = t.kinds[i].parse(*text); err != nil {
					return nil, fmt.Errorf("%s.%s: %w", t.Name, t.Columns[i], err)
				}
			}
			values = append(values, value)
		}
	}
	return values, nil
}

func (t Table) insertion(rows int) string {
	tuples, parameters := make([]string, rows), make([]string, len(t.Columns))
	for row := range tuples {
		for column := range parameters {
			parameters[column] = "$" + strconv.Itoa(row*len(parameters)+column+1)
		}
		tuples[row] = "(" + strings.Join(parameters, ", ") + ")"
	}
	return "INSERT INTO " + quoted(t.Name) + " (" + quoted(t.Columns...) + ") VALUES " + strings.Join(tuples, ", ")
}

// Enqueue puts a job back into the queue, with all its attempts ahead of it.
func (l *Loader) Enqueue(ctx context.Context, job PendingJob) error {
	_, err := l.store.queue.InsertTx(ctx, l.tx, restoredJob{job}, &river.InsertOpts{
		Queue: job.Queue, Priority: job.Priority, MaxAttempts: job.MaxAttempts, ScheduledAt: job.ScheduledAt,
	})
	return err
}

// restoredJob passes for the arguments of any kind of job.
type restoredJob struct{ job PendingJob }

func (r restoredJob) Kind() string { return r.job.Kind }

func (r restoredJob) MarshalJSON() ([]byte, error) { return r.job.Args, nil }
