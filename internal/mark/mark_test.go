package mark

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/hls"
)

var (
	seed      = bytes.Repeat([]byte{1}, SeedSize)
	otherSeed = bytes.Repeat([]byte{2}, SeedSize)
)

func TestSequencesOfViewersAndVideosAreUnrelated(t *testing.T) {
	const n = 4000
	ours := Sequence(seed, "17", 0, n)
	for story, theirs := range map[string][]hls.Variant{
		"another viewer": Sequence(seed, "18", 0, n),
		"another video":  Sequence(otherSeed, "17", 0, n),
		"a later part":   Sequence(seed, "17", segmentsPerHash, segmentsPerHash+n),
		"always A":       Sequence(nil, "17", 0, n),
	} {
		same := 0
		for i := range ours {
			if ours[i] == theirs[i] {
				same++
			}
		}
		require.InDelta(t, n/2, same, 130, story)
	}
}

func TestTracerAndServerAgreeOnEveryVariant(t *testing.T) {
	for i, variant := range Sequence(seed, "17", 250, 800) {
		require.Equal(t, variant, Variant(seed, "17", 250+i))
		require.Equal(t, hls.A, Variant(nil, "17", 250+i), "a plain video has only A")
	}
}

func TestEverySegmentHasAPatternOfItsOwn(t *testing.T) {
	overlap := func(a, b []int8) (sum float64) {
		for i := range a {
			sum += float64(a[i] * b[i])
		}
		return sum
	}
	first := Pattern(seed, 0)
	energy := overlap(first, first)
	require.Positive(t, energy)
	require.InDelta(t, 0, overlap(first, Pattern(seed, 1))/energy, 0.15)
	require.InDelta(t, 0, overlap(first, Pattern(otherSeed, 0))/energy, 0.15)
}

func BenchmarkVariant(b *testing.B) {
	for b.Loop() {
		Variant(seed, "0198c1de-7c4b-7a10-9f6e-3b1f6a2d5c44", 1234)
	}
}

// If this fails, leaks of videos that are already stored can no longer be traced.
func TestMarkNeverChanges(t *testing.T) {
	require.Equal(t, []hls.Variant{0, 0, 1, 1, 1, 1, 1, 1, 0, 1, 0, 0}, Sequence(seed, "17", 250, 262))
	require.EqualValues(t, 1620821274, crc32.ChecksumIEEE(fmt.Appendf(nil, "%d", Pattern(seed, 3))))
}
