package fraud

import (
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/hls"
)

const (
	// streamIdle is the silence after which a player has paused or gone.
	streamIdle = 45 * time.Second
	// sameSpot is how many seconds apart two fetches of one player can be: a
	// segment or two.
	sameSpot = 2.5 * hls.SegmentSeconds
	// maxStreams bounds what one account can make the school remember.
	maxStreams = 16
)

// fetch is a request for a segment.
type fetch struct {
	client   device.Client
	lessonID string
	position float64
	at       time.Time
}

// stream is what one network is fetching.
type stream struct {
	network string
	last    fetch
	// since is when it began to play by itself.
	since time.Time
}

// screens follows playback, network by network. The zero value is ready to use.
type screens struct {
	mu       sync.Mutex
	accounts map[string][]*stream
	swept    time.Time
}

// follow takes a fetch, and returns the latest of another network if both have
// been playing, each at its own position, for long enough.
//
// One player whose requests move between networks (Wi-Fi to mobile, IPv4 and
// IPv6, a VPN) carries its position along, and each time that it does, the
// count starts again for both.
func (s *screens) follow(userID string, f fetch, longEnough time.Duration) (other fetch, found bool) {
	network := geo.Network(f.client.Address)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sweep(f.at)

	streams := slices.DeleteFunc(s.accounts[userID], func(st *stream) bool { return st.isIdle(f.at) })
	at := slices.IndexFunc(streams, func(st *stream) bool { return st.network == network })
	if at < 0 {
		streams = append(streams[max(0, len(streams)+1-maxStreams):], &stream{network: network, since: f.at})
		at = len(streams) - 1
	}
	own := streams[at]
	own.last, s.accounts[userID] = f, streams

	for _, st := range streams {
		if st != own && st.last.lessonID == f.lessonID && math.Abs(st.last.position-f.position) <= sameSpot {
			own.since, st.since = f.at, f.at
		}
	}
	for _, st := range streams {
		if together := min(st.last.at.Sub(st.since), st.last.at.Sub(own.since)); st != own && together >= longEnough {
			own.since, st.since = f.at, f.at
			return st.last, true
		}
	}
	return fetch{}, false
}

func (st *stream) isIdle(now time.Time) bool { return now.Sub(st.last.at) > streamIdle }

// sweep forgets accounts that have stopped watching.
func (s *screens) sweep(now time.Time) {
	if s.accounts == nil {
		s.accounts = map[string][]*stream{}
	}
	if now.Sub(s.swept) < streamIdle {
		return
	}
	s.swept = now
	maps.DeleteFunc(s.accounts, func(_ string, streams []*stream) bool {
		return !slices.ContainsFunc(streams, func(st *stream) bool { return !st.isIdle(now) })
	})
}
