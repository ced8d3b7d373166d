// Package mark derives a video's forensic watermark from its secret seed.
//
// Every segment has its own faint pattern. Variant A of the segment is the
// picture plus the pattern, variant B the picture minus it. Each viewer is
// served their own sequence of variants, which a leaked copy still shows.
package mark

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"

	"github.com/darsxona/darsxona/internal/hls"
)

// SeedSize is the length of a seed in bytes.
const SeedSize = 32

// One hash decides the variants of this many consecutive segments.
const segmentsPerHash = 8 * sha256.Size

// What a hash of the seed is for. Viewers' bits and patterns never share one.
const (
	forViewer  = 'v'
	forPattern = 'p'
)

// NewSeed returns a random seed for one video. Whoever knows it can remove the
// mark or frame a viewer, so it never leaves the server.
func NewSeed() []byte {
	seed := make([]byte, SeedSize)
	_, _ = rand.Read(seed) // Never fails.
	return seed
}

// Variant returns the variant of a segment that a viewer is served, in every
// rendition. Without a seed, as for a video that is not marked, it is hls.A.
func Variant(seed []byte, viewerID string, index int) hls.Variant {
	if len(seed) == 0 {
		return hls.A
	}
	return bit(derive(seed, forViewer, index/segmentsPerHash, viewerID), index)
}

// Sequence returns Variant for the segments from first up to but not including
// end, at a fraction of the cost of asking for each.
func Sequence(seed []byte, viewerID string, first, end int) []hls.Variant {
	variants := make([]hls.Variant, end-first)
	if len(seed) == 0 {
		return variants
	}
	var hash [sha256.Size]byte
	for index := first; index < end; index++ {
		if index == first || index%segmentsPerHash == 0 {
			hash = derive(seed, forViewer, index/segmentsPerHash, viewerID)
		}
		variants[index-first] = bit(hash, index)
	}
	return variants
}

func bit(hash [sha256.Size]byte, index int) hls.Variant {
	at := index % segmentsPerHash
	return hls.Variant(hash[at/8] >> (at % 8) & 1)
}

func derive(seed []byte, purpose byte, number int, name string) [sha256.Size]byte {
	message := binary.BigEndian.AppendUint64([]byte{purpose}, uint64(number))
	mac := hmac.New(sha256.New, seed)
	mac.Write(append(message, name...))
	return [sha256.Size]byte(mac.Sum(nil))
}
