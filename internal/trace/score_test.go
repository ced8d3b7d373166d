package trace

import (
	"bytes"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/darsxona/darsxona/internal/mark"
)

var seed = bytes.Repeat([]byte{1}, mark.SeedSize)

func audience(n int) []string {
	ids := make([]string, n)
	for i := range ids {
		ids[i] = strconv.Itoa(i)
	}
	return ids
}

// judged reports on a clean leak in which each segment comes from the given viewer's copy.
func judged(segments int, candidates []string, owner func(segment int) string) Report {
	report := Report{UsedSeconds: float64(2 * segments)}
	for segment := range segments {
		strength := 1 - 2*float64(mark.Variant(seed, owner(segment), segment))
		report.Evidence = append(report.Evidence, Evidence{Segment: segment, Strength: strength, Noise: 0.1})
	}
	report.judge(seed, candidates)
	return report
}

func only(viewer string) func(int) string { return func(int) string { return viewer } }

func TestThirtyFourCleanSegmentsSingleOutOneOfTenThousand(t *testing.T) {
	short := judged(33, audience(10_000), only("17"))
	require.Equal(t, Inconclusive, short.Verdict)
	require.Empty(t, short.Viewer)
	require.Equal(t, TooShort, short.Reason)
	require.Positive(t, short.MoreSeconds)

	enough := judged(34, audience(10_000), only("17"))
	require.Equal(t, Match, enough.Verdict)
	require.Equal(t, "17", enough.Viewer)
	require.InEpsilon(t, 10_000/math.Pow(2, 34), enough.FalseMatch, 1e-9)
}

func TestNobodyIsNamedInPlaceOfALeakerWhoIsNoCandidate(t *testing.T) {
	for _, candidates := range [][]string{audience(10_000), nil} {
		report := judged(300, candidates, only("stranger"))
		require.Equal(t, Inconclusive, report.Verdict)
		require.Equal(t, NoSingleViewer, report.Reason)
	}
}

func TestLongSpliceOfTwoCopiesExposesBothOwners(t *testing.T) {
	report := judged(1800, audience(1000), func(segment int) string { return []string{"17", "42"}[segment%2] })

	require.ElementsMatch(t, []string{"17", "42"}, []string{report.Top[0].Viewer, report.Top[1].Viewer})
	require.Less(t, report.Top[1].FalseMatch, Threshold)
	require.Greater(t, report.Top[2].FalseMatch, Threshold)
	require.Positive(t, report.FalseMatch)
}

func TestOddsEqualACountOfEveryOutcome(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.IntRange(0, fullWeight), 1, 10).Draw(t, "weights")
		sum := func(coins int) (picked int) {
			for i, weight := range weights {
				picked += weight * (coins >> i & 1)
			}
			return picked
		}
		outcomes := 1 << len(weights)
		total := sum(outcomes - 1)
		limit, within := rapid.IntRange(0, total).Draw(t, "limit"), 0
		for coins := range outcomes {
			if sum(coins) <= limit {
				within++
			}
		}
		require.InDelta(t, float64(within)/float64(outcomes), disagreementOdds(weights, total)[limit], 1e-12)
	})
}

func TestInnocentAudiencesReachAStatedChanceNoMoreOftenThanItSays(t *testing.T) {
	const leaks, stated = 1000, 0.1
	random, reached := rand.New(rand.NewPCG(1, 2)), 0
	for range leaks {
		evidence := make([]Evidence, 40)
		for i := range evidence {
			evidence[i] = Evidence{Segment: i, Strength: random.NormFloat64(), Noise: 0.1 + random.Float64()}
		}
		if rank(evidence, seed, audience(50))[0].FalseMatch <= stated {
			reached++
		}
	}
	require.Less(t, float64(reached), 1.2*stated*leaks)
	require.Greater(t, float64(reached), 0.5*stated*leaks, "nor is the bound needlessly loose")
}
