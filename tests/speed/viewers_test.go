//go:build linux

package speed

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/tests/process"
)

const (
	segmentLength = hls.SegmentSeconds * time.Second
	// saveEvery is how often the player reports its progress.
	saveEvery = 10 * time.Second
)

// BenchmarkViewers has a thousand learners watch for a minute.
func BenchmarkViewers(b *testing.B) {
	onEachEngine(b, func(b *testing.B, engine store.Engine) {
		s := openSchool(b, engine)
		waits := s.watch(b, s.play(s.enrol(sized(1000, 100))))
		_, peak := s.server.Memory()
		atMost(b, milliseconds(segmentLength/10), milliseconds(percentile(waits.segments, 0.99)), "segment-p99-ms")
		atMost(b, milliseconds(segmentLength/10), milliseconds(percentile(waits.saves, 0.99)), "save-p99-ms")
		atMost(b, 200, float64(peak)/megabyte, "peak-MB")
	})
}

// waits are counted from when a request was due, not from when it was sent, so a
// slow answer also counts against the requests that it held up.
type waits struct {
	mu              sync.Mutex
	segments, saves []time.Duration
}

// pace does something at a fixed interval, and adds how late each time ended to a list.
func (w *waits) pace(list *[]time.Duration, first time.Time, interval time.Duration, times int, do func(n int) error) error {
	for n := range times {
		due := first.Add(time.Duration(n) * interval)
		time.Sleep(time.Until(due))
		if err := do(n); err != nil {
			return err
		}
		late := time.Since(due)
		w.mu.Lock()
		*list = append(*list, late)
		w.mu.Unlock()
	}
	return nil
}

// watch plays the lesson to everyone at once, each over connections of their own.
// Any error or wrong byte fails the benchmark.
func (s *school) watch(b *testing.B, audience []playback) *waits {
	logLoad(b)
	var (
		w                waits
		group            errgroup.Group
		length           = sized(time.Minute, saveEvery)
		segments, saves  = int(length / segmentLength), int(length / saveEvery)
		start, cpuBefore = time.Now(), s.cpuTime()
	)
	for i, p := range audience {
		v := &viewer{playback: p, http: &http.Client{Transport: &http.Transport{}, Timeout: 30 * time.Second}}
		defer v.http.CloseIdleConnections()
		first := i % (segmentCount - segments)
		spread := func(interval time.Duration) time.Time {
			return start.Add(interval * time.Duration(i) / time.Duration(len(audience)))
		}
		group.Go(func() error {
			return w.pace(&w.segments, spread(segmentLength), segmentLength, segments, func(n int) error { return v.fetch(first + n) })
		})
		group.Go(func() error {
			return w.pace(&w.saves, spread(saveEvery), saveEvery, saves, func(n int) error {
				return v.save(time.Duration(first)*segmentLength + time.Duration(n)*saveEvery)
			})
		})
	}
	require.NoError(b, group.Wait())
	require.Equal(b, len(audience), s.DB.Count(b, "watchings WHERE position > 0"), "some progress was not stored")

	b.Logf("the server used %.2f of a core", (s.cpuTime()-cpuBefore).Seconds()/time.Since(start).Seconds())
	describe := func(what string, waits []time.Duration) {
		b.Logf("%d %s: median %s, p99 %s, longest %s", len(waits), what, median(waits), percentile(waits, 0.99), percentile(waits, 1))
	}
	describe("segments", w.segments)
	describe("saves", w.saves)
	return &w
}

// viewer is a player in a browser.
type viewer struct {
	playback
	http   *http.Client
	buffer [64 << 10]byte
}

func (v *viewer) fetch(index int) error {
	path, want := v.segment(index)
	body, err := v.open(http.MethodGet, path, nil)
	if err != nil {
		return err
	}
	defer body.Close()
	for {
		n, err := body.Read(v.buffer[:])
		rest, same := bytes.CutPrefix(want, v.buffer[:n])
		if want = rest; !same || errors.Is(err, io.EOF) && len(want) > 0 {
			return fmt.Errorf("segment %d is not the viewer's own variant", index)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// save reports that the stretch which starts at from has been played.
func (v *viewer) save(from time.Duration) error {
	position := (from + saveEvery).Seconds()
	report, err := json.Marshal(process.JSON{"position": position, "played": [][]float64{{from.Seconds(), position}}})
	if err != nil {
		return err
	}
	body, err := v.open(http.MethodPut, v.course.lessonPath()+"/progress", bytes.NewReader(report))
	if err != nil {
		return err
	}
	defer body.Close()
	var saved struct{ Position float64 }
	if err := json.NewDecoder(body).Decode(&saved); err != nil || saved.Position == position {
		return err
	}
	return fmt.Errorf("position %g was saved as %g", position, saved.Position)
}

func (v *viewer) open(method, path string, body io.Reader) (io.ReadCloser, error) {
	request, err := http.NewRequest(method, v.URL+path, body)
	if err != nil {
		return nil, err
	}
	request.Header = v.Header
	response, err := v.http.Do(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		return nil, errors.Join(fmt.Errorf("%s %s answered %s", method, path, response.Status), response.Body.Close())
	}
	return response.Body, nil
}
