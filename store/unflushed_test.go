package store_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/store"
)

func TestOnlyAnUnflushedTransactionSkipsTheDiskHoweverItEnds(t *testing.T) {
	for name, c := range map[string]struct {
		end  func(cancel func()) error
		rows int
	}{
		"committed": {func(func()) error { return nil }, 1},
		"refused":   {func(func()) error { return errRefused }, 0},
		"cancelled": {func(cancel func()) error { cancel(); return nil }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			s, db, _ := open(t)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()

			err := s.Tx(store.Unflushed(ctx), func(ctx context.Context) error {
				waits, err := s.WaitsForDisk(ctx)
				require.NoError(t, err)
				assert.False(t, waits)
				require.NoError(t, s.SetProperty(ctx, "a", "1"))
				return c.end(cancel)
			})
			assert.Equal(t, c.rows == 1, err == nil, err)
			assert.Equal(t, c.rows, db.Count(t, "properties"))

			waits, err := store.InTx(t.Context(), s, s.WaitsForDisk)
			require.NoError(t, err)
			assert.True(t, waits, "the next transaction is durable")
		})
	}
}
