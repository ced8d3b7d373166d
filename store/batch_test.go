package store

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// slowTable is a table whose queries read at their start, and end when told to.
type slowTable struct {
	mu      sync.Mutex
	rows    map[string]string
	queries [][][]string
	finish  chan error
	batcher batcher[string]
}

func newSlowTable(rows map[string]string) *slowTable {
	return &slowTable{rows: rows, finish: make(chan error)}
}

func (s *slowTable) load(ctx context.Context, keys [][]string) ([]*string, error) {
	s.mu.Lock()
	s.queries = append(s.queries, keys)
	found := make([]*string, len(keys))
	for i, key := range keys {
		if row, ok := s.rows[key[0]]; ok {
			found[i] = &row
		}
	}
	s.mu.Unlock()
	return found, errors.Join(<-s.finish, ctx.Err())
}

// ask starts a lookup, and returns once it has joined a batch. The channel gives
// the row, or the error's text.
func (s *slowTable) ask(ctx context.Context, key string) <-chan string {
	answer := make(chan string, 1)
	go func() {
		row, err := s.batcher.get(ctx, s.load, key)
		if err != nil {
			row = new(err.Error())
		}
		answer <- *row
	}()
	synctest.Wait()
	return answer
}

func TestALookupNeverSharesAQueryThatBeganBeforeIt(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		table := newSlowTable(map[string]string{"aziz": "welcome", "madina": "hello"})
		early, _ := table.ask(t.Context(), "aziz"), table.ask(t.Context(), "madina")
		table.rows["aziz"] = "blocked"
		late, other, unknown := table.ask(t.Context(), "aziz"), table.ask(t.Context(), "madina"), table.ask(t.Context(), "nobody")
		close(table.finish)

		assert.Equal(t, []string{"welcome", "blocked", "hello", ErrNotFound.Error()}, []string{<-early, <-late, <-other, <-unknown})
		assert.Len(t, table.queries, 3, "the three that waited share one query")
	})
}

func TestOneCallerGivingUpFailsNobodyElse(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		table := newSlowTable(map[string]string{"aziz": "welcome"})
		impatient, giveUp := context.WithCancel(t.Context())
		table.ask(t.Context(), "aziz")
		table.ask(t.Context(), "aziz")
		table.ask(impatient, "aziz") // leads the third batch, which has to wait
		patient, follower := table.ask(t.Context(), "aziz"), table.ask(impatient, "aziz")

		giveUp()
		require.Equal(t, context.Canceled.Error(), <-follower)
		close(table.finish)
		require.Equal(t, "welcome", <-patient)
	})
}

func TestAFailedQueryFailsItsWholeBatchAndNoOther(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		table := newSlowTable(map[string]string{"aziz": "welcome"})
		before, beside := table.ask(t.Context(), "aziz"), table.ask(t.Context(), "aziz")
		first, second := table.ask(t.Context(), "aziz"), table.ask(t.Context(), "aziz")
		table.finish <- nil
		table.finish <- nil
		table.finish <- errors.New("down")
		after := table.ask(t.Context(), "aziz")
		table.finish <- nil

		require.Equal(t, []string{"welcome", "welcome", "down", "down", "welcome"}, []string{<-before, <-beside, <-first, <-second, <-after})
	})
}
