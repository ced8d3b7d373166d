package store

import (
	"context"
	"encoding/json"
	"errors"
	"runtime"
	"sync"
	"time"
)

// batchTimeout bounds how long one dead connection can hold up the next batch.
const batchTimeout = 10 * time.Second

var errBatchLost = errors.New("store: the query of a batch did not finish")

// batcher lets lookups that arrive together share one query, since most of what
// a small query costs is getting it started.
//
// It is not a cache. A lookup only ever joins a query that has not begun, so it
// sees all that was committed before it was made.
type batcher[T any] struct {
	mu sync.Mutex
	// One batch gathers while the two before it run. With only one, a core would
	// stand idle whenever its query did.
	gathering *batch[T]
	latest    [2]<-chan struct{}
}

type batch[T any] struct {
	keys [][]string
	// turn is closed when the last batch but one is done. It is nil for the first two.
	turn <-chan struct{}
	done chan struct{}
	rows []*T
	err  error
}

// loader returns a row for each key, in their order, and nil where there is none.
type loader[T any] func(ctx context.Context, keys [][]string) ([]*T, error)

// get returns the row with a key, or ErrNotFound. The row is the caller's own.
func (b *batcher[T]) get(ctx context.Context, load loader[T], key ...string) (*T, error) {
	if current(ctx) != nil {
		// A transaction must see its own writes, and nobody else may.
		rows, err := load(ctx, [][]string{key})
		return rowAt(rows, 0, err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	joined, place := b.join(key)
	if place == 0 {
		b.run(ctx, joined, load)
	}
	select {
	case <-joined.done:
		return rowAt(joined.rows, place, joined.err)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (b *batcher[T]) join(key []string) (joined *batch[T], place int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.gathering == nil {
		b.gathering = &batch[T]{done: make(chan struct{}), err: errBatchLost, turn: b.latest[0]}
		b.latest[0], b.latest[1] = b.latest[1], b.gathering.done
	}
	b.gathering.keys = append(b.gathering.keys, key)
	return b.gathering, len(b.gathering.keys) - 1
}

// run is the duty of a batch's first caller, whose giving up must not fail the rest.
func (b *batcher[T]) run(ctx context.Context, own *batch[T], load loader[T]) {
	defer close(own.done)
	if own.turn != nil {
		<-own.turn
	}
	runtime.Gosched() // Requests that are ready to run get to join. Nothing waits for more.
	b.mu.Lock()
	b.gathering = nil
	b.mu.Unlock()

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), batchTimeout)
	defer cancel()
	own.rows, own.err = load(ctx, own.keys)
}

func rowAt[T any](rows []*T, place int, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	if rows[place] == nil {
		return nil, ErrNotFound
	}
	return rows[place], nil
}

// asked is the table of a batch's keys, on each engine. Its column key counts
// from 0, and the parts of a key are value ->> 0, value ->> 1 and so on.
var asked = map[Engine]string{
	SQLite:   `json_each($1) asked`,
	Postgres: `(SELECT value, ordinality - 1 AS key FROM json_array_elements($1::json) WITH ORDINALITY) asked`,
}

// queryBatch runs a query over [asked], in which $2 is the time. Its first column
// is asked.key; fields says where in a row the others go.
func queryBatch[T any](ctx context.Context, s *Store, query string, keys [][]string, fields func(*T) []any) ([]*T, error) {
	encoded, err := json.Marshal(keys)
	if err != nil {
		return nil, err
	}
	rows, err := s.hot(ctx).QueryContext(ctx, query, string(encoded), s.clock.Now())
	if err != nil {
		return nil, err
	}
	defer rows.Close()

	var (
		place   int
		scanned T
		found   = make([]*T, len(keys))
		targets = append([]any{&place}, fields(&scanned)...)
	)
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		found[place] = new(scanned)
	}
	return found, rows.Err()
}
