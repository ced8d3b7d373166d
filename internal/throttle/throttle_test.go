package throttle_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/throttle"
)

func TestTheLimitHoldsOverAnySixtySeconds(t *testing.T) {
	now := clock.NewManual(time.Unix(1_800_000_000, 0))
	two := throttle.PerMinute(2, now)

	require.NoError(t, two.Take("a"))
	now.Advance(40 * time.Second)
	require.NoError(t, two.Check("a"))
	require.NoError(t, two.Take("a"))
	require.NoError(t, two.Take("b"))

	refusal, refused := fault.As(two.Take("a"))
	require.True(t, refused)
	require.Equal(t, 20*time.Second, refusal.RetryAfter)

	now.Advance(20 * time.Second)
	require.NoError(t, two.Take("a"))
	require.ErrorIs(t, two.Take("a"), fault.ErrRateLimited)
}
