//go:build linux

package speed

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/tests/process"
)

const connections = 32

// call is a GET, and the body that must come back.
type call struct {
	path   string
	header http.Header
	want   []byte
}

// target is a server and the calls that it is loaded with, in turn.
//
// The load comes from wrk, and wrk is not made to read the bodies. It shares the
// cores with the server, and a slower client would bring every ratio nearer to 1.
type target struct {
	b      *testing.B
	url    string
	calls  []call
	script string
}

const wrkScript = `
local turn = 0
function init() turn = math.random(#calls) end
function request() turn = turn % #calls + 1; return calls[turn] end
function done(summary)
	local e = summary.errors
	io.write(string.format("totals %d %d %d %d\n",
		summary.requests, summary.bytes, summary.duration, e.connect + e.read + e.write + e.status + e.timeout))
end
`

func newTarget(b *testing.B, url string, calls []call) target {
	script := bytes.NewBufferString("local calls = {\n")
	for _, c := range calls {
		request := bytes.NewBufferString("GET " + c.path + " HTTP/1.1\r\nHost: localhost\r\n")
		require.NoError(b, c.header.Write(request))
		fmt.Fprintf(script, "%q,\n", request.String()+"\r\n")
	}
	t := target{b: b, url: url, calls: calls, script: filepath.Join(b.TempDir(), "calls.lua")}
	require.NoError(b, os.WriteFile(t.script, append(script.Bytes(), "}"+wrkScript...), 0o600))
	for _, c := range calls {
		require.NoError(b, t.verify(c))
	}
	return t
}

// verify makes a call and compares every byte of the answer.
func (t target) verify(c call) error {
	response, err := (&process.Client{URL: t.url, Header: c.header}).Get(c.path)
	if err == nil && !bytes.Equal(response.Body, c.want) {
		return fmt.Errorf("%s answered with %d bytes that are not the %d expected", c.path, len(response.Body), len(c.want))
	}
	return err
}

// load returns how many calls were answered, and in what time. Every one must
// succeed, their sizes must add up, and ten a second are verified meanwhile.
func (t target) load(length time.Duration) (answers float64, took time.Duration) {
	const sampleEvery = 100 * time.Millisecond
	var output strings.Builder
	wrk := exec.CommandContext(t.b.Context(), need.Program(t.b, "wrk"), "--threads", "1", "--connections", fmt.Sprint(connections),
		"--duration", fmt.Sprint(length.Seconds()), "--timeout", "10", "--script", t.script, t.url)
	wrk.Stdout, wrk.Stderr = &output, &output
	require.NoError(t.b, wrk.Start())
	for i, end := 0, time.Now().Add(length); time.Now().Before(end); i++ {
		require.NoError(t.b, t.verify(t.calls[i%len(t.calls)]))
		time.Sleep(sampleEvery)
	}
	require.NoError(t.b, wrk.Wait(), &output)

	var size, failures float64
	_, totals, _ := strings.Cut(output.String(), "totals ")
	_, err := fmt.Sscan(totals, &answers, &size, &took, &failures)
	require.NoError(t.b, err, &output)
	require.Zero(t.b, failures, &output)
	require.Greater(t.b, size/answers, float64(len(t.calls[0].want)), "the answers were too short")
	return answers, took * time.Microsecond //nolint:durationcheck // wrk reports a count of microseconds.
}

// race loads the baseline and the school by turns, and returns the median of the
// rounds' ratios of throughput.
func (s *school) race(b *testing.B, baseline, ours target) float64 {
	logLoad(b)
	length := sized(3*time.Second, time.Second)
	var ratios []float64
	for range sized(5, 2) {
		answers, took := baseline.load(length)
		theirRate, cpuBefore := answers/took.Seconds(), s.cpuTime()
		answers, took = ours.load(length)
		ourRate, cpu := answers/took.Seconds(), (s.cpuTime()-cpuBefore)/time.Duration(answers)
		ratios = append(ratios, ourRate/theirRate)
		b.Logf("%.0f a second against %.0f: %.3f, at %s of the server's CPU each", ourRate, theirRate, ourRate/theirRate, cpu)
	}
	s.profile(func(length time.Duration) { ours.load(length) })
	return median(ratios)
}
