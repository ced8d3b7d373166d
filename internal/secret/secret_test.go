package secret_test

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/secret"
)

func TestASealedValueOpensOnlyForItsPurposeAndKeyAndSpelling(t *testing.T) {
	keys := secret.NewKeyring("one key")
	sealed, err := keys.Seal("handoff", "482913")
	require.NoError(t, err)

	var opened string
	require.NoError(t, keys.Open("handoff", sealed, &opened))
	assert.Equal(t, "482913", opened)

	assert.ErrorIs(t, keys.Open("ticket", sealed, &opened), secret.ErrForged)
	assert.ErrorIs(t, secret.NewKeyring("another").Open("handoff", sealed, &opened), secret.ErrForged)
	for _, respelt := range []string{"", sealed[1:], sealed + "\n", sealed + "=", sealed[:8] + "\r" + sealed[8:]} {
		assert.ErrorIs(t, keys.Open("handoff", respelt, &opened), secret.ErrForged)
	}
}

func TestASignatureCoversItsValue(t *testing.T) {
	keys := secret.NewKeyring("one key")
	signed := keys.Sign("cookie", "a.1")

	value, err := keys.Verify("cookie", signed)
	require.NoError(t, err)
	assert.Equal(t, "a.1", value)

	_, err = keys.Verify("cookie", "b"+signed[1:])
	assert.ErrorIs(t, err, secret.ErrForged)
	assert.NotEqual(t, keys.Hash("p", "ab", "c"), keys.Hash("p", "a", "bc"))
}

func TestProcessesThatStartTogetherShareOnePrivateKey(t *testing.T) {
	path := filepath.Join(t.TempDir(), "secret.key")
	keys := make([]string, 8)
	var starts sync.WaitGroup
	for i := range keys {
		starts.Go(func() {
			var err error
			keys[i], err = secret.LoadKey(path)
			assert.NoError(t, err)
		})
	}
	starts.Wait()

	assert.Len(t, slices.Compact(keys), 1)
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Zero(t, info.Mode().Perm()&0o077)
}
