package store

import (
	"context"
	"database/sql"
	"errors"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// one returns the query's first row, or ErrNotFound.
func one[T any](query *gorm.DB) (*T, error) {
	var row T
	err := query.Take(&row).Error
	if errors.Is(err, gorm.ErrRecordNotFound) {
		return nil, ErrNotFound
	}
	if err != nil {
		return nil, err
	}
	return &row, nil
}

// all returns the query's rows, as a slice that is never nil.
func all[T any](query *gorm.DB) ([]T, error) {
	rows := []T{}
	err := query.Find(&rows).Error
	return rows, err
}

// count returns the number of rows of T that the query matches.
func count[T any](query *gorm.DB) (int, error) {
	var n int64
	err := query.Model(new(T)).Count(&n).Error
	return int(n), err
}

// exists reports whether the query matches any row of T.
func exists[T any](query *gorm.DB) (bool, error) {
	var found []int
	err := query.Model(new(T)).Select("1").Limit(1).Scan(&found).Error
	return len(found) > 0, err
}

// changed reports whether a statement touched any row.
func changed(result *gorm.DB) (bool, error) { return result.RowsAffected > 0, result.Error }

// insertOnce adds a row unless a unique constraint already knows it, and
// reports whether it did. Of several callers at once, exactly one does.
func insertOnce(db *gorm.DB, row any) (bool, error) {
	return changed(db.Clauses(clause.OnConflict{DoNothing: true}).Create(row))
}

// upsert adds a row, or sets the given columns on the row with its primary key.
func upsert(db *gorm.DB, row any, key string, columns ...string) error {
	return db.Clauses(clause.OnConflict{
		Columns: []clause.Column{{Name: key}}, DoUpdates: clause.AssignmentColumns(columns),
	}).Create(row).Error
}

// Optional turns ErrNotFound into a nil row, for lookups that may find nothing:
//
//	user, err := store.Optional(s.UserByPhone(ctx, phone))
func Optional[T any](row *T, err error) (*T, error) {
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return row, err
}

// hot is where a query goes past the ORM. Its parameters are $1, $2, ..., which
// both engines understand.
func (s *Store) hot(ctx context.Context) gorm.ConnPool {
	if tx := current(ctx); tx != nil {
		return tx.orm.Statement.ConnPool
	}
	return s.reader.orm.ConnPool
}

// queryRow runs a [Store.hot] query that has one row.
func (s *Store) queryRow(ctx context.Context, query string, args ...any) *sql.Row {
	return s.hot(ctx).QueryRowContext(ctx, query, args...)
}
