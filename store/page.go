package store

import "gorm.io/gorm"

// PageSize is how many rows a page of the back office lists.
const PageSize = 25

// Page is one page of a list. It knows whether there is a next one but not how
// many, since counting would cost more than listing.
type Page[T any] struct {
	Rows []T
	// Number counts from 1.
	Number int
	More   bool
}

// paged returns one page of an ordered query.
func paged[T any](query *gorm.DB, number int) (Page[T], error) {
	rows, err := all[T](query.Offset((number - 1) * PageSize).Limit(PageSize + 1))
	return newPage(rows, number), err
}

// newPage takes the rows from the start of a page on.
func newPage[T any](rows []T, number int) Page[T] {
	return Page[T]{Rows: rows[:min(len(rows), PageSize)], Number: number, More: len(rows) > PageSize}
}
