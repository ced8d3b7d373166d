package store

import (
	"context"
	"database/sql"
	"encoding/base64"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Table is a table of the school's, as the database describes it.
type Table struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`

	kinds []kind
}

// Row holds a row's values in a form that belongs to neither engine: as text,
// with nil for NULL, times in RFC 3339 and bytes in base64.
type Row []*string

// kind converts one type of column to and from its text in a [Row].
type kind struct {
	// receiver returns something to scan into, and a way to read it as text.
	receiver func() (target any, text func() *string)
	parse    func(string) (any, error)
}

func kindOf[T any](format func(T) string, parse func(string) (T, error)) kind {
	return kind{
		receiver: func() (any, func() *string) {
			var value sql.Null[T]
			return &value, func() *string {
				if !value.Valid {
					return nil
				}
				return new(format(value.V))
			}
		},
		parse: func(text string) (any, error) { return parse(text) },
	}
}

var (
	textKind = kindOf(
		func(text string) string { return text },
		// SQLite stores a NUL, which PostgreSQL would refuse the whole backup for.
		func(text string) (string, error) { return strings.ReplaceAll(text, "\x00", "\uFFFD"), nil })
	integerKind = kindOf(
		func(n int64) string { return strconv.FormatInt(n, 10) },
		func(text string) (int64, error) { return strconv.ParseInt(text, 10, 64) })
	floatKind = kindOf(
		func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) },
		func(text string) (float64, error) { return strconv.ParseFloat(text, 64) })
	timeKind = kindOf(
		func(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) },
		func(text string) (time.Time, error) { return time.Parse(time.RFC3339Nano, text) })
	bytesKind = kindOf(base64.StdEncoding.EncodeToString, base64.StdEncoding.DecodeString)

	// kinds has every type that a migration may use, under both engines' names.
	kinds = map[string]kind{
		"text": textKind, "smallint": integerKind, "integer": integerKind, "bigint": integerKind,
		"double precision": floatKind, "boolean": kindOf(strconv.FormatBool, strconv.ParseBool),
		"datetime": timeKind, "timestamp with time zone": timeKind, "blob": bytesKind, "bytea": bytesKind,
	}
)

// Generated columns are left out: the database computes them again.
var columnsQuery = map[Engine]string{
	SQLite: `
		SELECT t.name, c.name, c.type FROM sqlite_schema t, pragma_table_info(t.name) c
		WHERE t.type = 'table' ORDER BY t.name, c.cid`,
	Postgres: `
		SELECT table_name, column_name, data_type FROM information_schema.columns
		WHERE table_schema = current_schema() AND is_generated = 'NEVER' ORDER BY table_name, ordinal_position`,
}

// tables returns the school's tables. Those of the queue, of the migration tool
// and of anyone else who shares the database are not among them.
func (s *Store) tables(ctx context.Context, tx *sql.Tx) ([]Table, error) {
	ours, err := migratedNames(tableDefinition)
	if err != nil {
		return nil, err
	}
	columns, err := texts(ctx, tx, columnsQuery[s.engine])
	if err != nil {
		return nil, err
	}
	var tables []Table
	for _, column := range columns {
		table, name, declared := column[0], column[1], column[2]
		if !slices.Contains(ours, table) {
			continue
		}
		kind, known := kinds[strings.ToLower(declared)]
		if !known {
			return nil, fmt.Errorf("%s.%s has the type %s, which a backup cannot hold", table, name, declared)
		}
		if len(tables) == 0 || tables[len(tables)-1].Name != table {
			tables = append(tables, Table{Name: table})
		}
		last := &tables[len(tables)-1]
		last.Columns, last.kinds = append(last.Columns, name), append(last.kinds, kind)
	}
	return tables, nil
}

// NewestSchema returns the version that this binary migrates to.
func (s *Store) NewestSchema() (int64, error) {
	provider, err := s.migrations()
	if err != nil {
		return 0, err
	}
	sources := provider.ListSources()
	return sources[len(sources)-1].Version, nil
}

// CurrentSchema returns the database's version, which is 0 before its first
// migration. It writes nothing.
func (s *Store) CurrentSchema(ctx context.Context) (int64, error) {
	tx, err := s.reader.sql.BeginTx(ctx, nil)
	if err != nil {
		return 0, err
	}
	defer func() { _ = tx.Rollback() }()
	return s.schemaVersion(ctx, tx)
}

func (s *Store) schemaVersion(ctx context.Context, tx *sql.Tx) (version int64, err error) {
	tables, err := s.tables(ctx, tx)
	if len(tables) > 0 {
		err = tx.QueryRowContext(ctx, "SELECT MAX(version_id) FROM goose_db_version").Scan(&version)
	}
	return version, err
}

var (
	tableDefinition    = regexp.MustCompile(`(?:CREATE TABLE|RENAME TO) (\w+)`)
	functionDefinition = regexp.MustCompile(`CREATE (?:OR REPLACE )?FUNCTION (\w+)`)
)

// migratedNames returns the names that the migrations define in a certain way.
func migratedNames(definition *regexp.Regexp) ([]string, error) {
	files, err := fs.Glob(migrationFiles, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	var names []string
	for _, file := range files {
		source, err := migrationFiles.ReadFile(file)
		if err != nil {
			return nil, err
		}
		for _, match := range definition.FindAllStringSubmatch(string(source), -1) {
			names = append(names, match[1])
		}
	}
	return names, nil
}

// texts returns the whole of a small result whose columns are all text.
func texts(ctx context.Context, tx *sql.Tx, query string, args ...any) ([][]string, error) {
	rows, err := tx.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	var result [][]string
	for rows.Next() {
		row, targets := make([]string, len(columns)), make([]any, len(columns))
		for i := range row {
			targets[i] = &row[i]
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		result = append(result, row)
	}
	return result, rows.Err()
}

// quoted returns names as a list of SQL identifiers.
func quoted(names ...string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return strings.Join(list, ", ")
}
