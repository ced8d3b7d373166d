//go:build linux

package speed

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/tests/process"
)

const megabyte = 1e6

// atLeast and atMost report a figure, and fail a full run that misses its target.
func atLeast(b *testing.B, target, figure float64, unit string) {
	b.Helper()
	judge(b, figure >= target, target, figure, unit)
}

func atMost(b *testing.B, target, figure float64, unit string) {
	b.Helper()
	judge(b, figure <= target, target, figure, unit)
}

func judge(b *testing.B, met bool, target, figure float64, unit string) {
	b.Helper()
	b.ReportMetric(0, "ns/op") // which would be the length of the whole run
	b.ReportMetric(figure, unit)
	if !met && !testing.Short() {
		b.Errorf("missed: %.3f %s, against a target of %g", figure, unit, target)
	}
}

// percentile returns the value that a share of the others do not exceed.
func percentile[T cmp.Ordered](values []T, share float64) T {
	return slices.Sorted(slices.Values(values))[min(len(values)-1, int(share*float64(len(values))))]
}

func median[T cmp.Ordered](values []T) T { return percentile(values, 0.5) }

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// logLoad notes how busy the machine is. Figures mean little unless it was idle.
func logLoad(b *testing.B) {
	b.Helper()
	load, err := os.ReadFile("/proc/loadavg")
	require.NoError(b, err)
	b.Logf("load average: %s", strings.Fields(string(load))[:3])
}

// cpuTime returns how long the server has been on a processor.
func (s *school) cpuTime() time.Duration {
	const tick, userTimeField = 10 * time.Millisecond, 11
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", s.server.PID()))
	require.NoError(s.T, err)
	_, afterName, _ := strings.Cut(string(stat), ") ")
	var user, system time.Duration
	_, err = fmt.Sscan(strings.Join(strings.Fields(afterName)[userTimeField:], " "), &user, &system)
	require.NoError(s.T, err)
	return (user + system) * tick //nolint:durationcheck // The first factor is a count of ticks.
}

// profile saves a CPU profile of the server under load, if SPEED_PROFILES asks
// for one. That load is apart from what is measured.
func (s *school) profile(load func(time.Duration)) {
	const length = 4 * time.Second
	dir := os.Getenv("SPEED_PROFILES")
	if dir == "" {
		return
	}
	saved := make(chan error, 1)
	go func() {
		pprof := process.Client{URL: "http://" + s.Settings["METRICS_ADDR"]}
		response, err := pprof.Get(fmt.Sprint("/debug/pprof/profile?seconds=", length.Seconds()))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, strings.ReplaceAll(s.T.Name(), "/", "-")+".pprof"), response.Body, 0o600)
		}
		saved <- err
	}()
	load(length)
	assert.NoError(s.T, <-saved)
}
