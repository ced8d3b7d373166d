package tracetrial

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/trace"
)

func TestRowFailsOnAWrongNameAMissOrASlowTrace(t *testing.T) {
	check := func(verdict trace.Verdict, viewer string, cpu time.Duration) error {
		report := trace.Report{Verdict: verdict, Viewer: viewer, ClipSeconds: 120}
		return Row{Case: Case{MustName: 1}, Trials: []Trial{{Guilty: []string{"7"}, Report: report, CPU: cpu}}}.Check()
	}
	require.NoError(t, check(trace.Match, "7", time.Minute))
	require.ErrorContains(t, check(trace.Match, "8", time.Minute), "wrong account")
	require.ErrorContains(t, check(trace.Inconclusive, "", time.Minute), "0 trials named the leaker")
	require.ErrorContains(t, check(trace.Match, "7", time.Hour), "longer than their clip")
}

func TestCostFailsPastEitherLimit(t *testing.T) {
	plain := Encoding{CPU: 10 * time.Second, PSNR: 50}
	require.NoError(t, Cost{Plain: plain, Marked: Encoding{CPU: 19 * time.Second, PSNR: 48}}.Check())
	require.Error(t, Cost{Plain: plain, Marked: Encoding{CPU: 21 * time.Second, PSNR: 48}}.Check())
	require.Error(t, Cost{Plain: plain, Marked: Encoding{CPU: 19 * time.Second, PSNR: 46}}.Check())
}
