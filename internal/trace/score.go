package trace

import (
	"cmp"
	"math"
	"slices"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
)

// A segment weighs from 0 to fullWeight, which it reaches when its reading is
// certainSigmas clear of the noise. Whole numbers let the odds be counted exactly.
const (
	fullWeight    = 8
	certainSigmas = 4
)

func (e Evidence) sigmas() float64 { return math.Abs(e.Strength) / e.Noise }

func (e Evidence) weight() int {
	return int(math.Round(fullWeight * min(1, e.sigmas()/certainSigmas)))
}

func (e Evidence) variant() hls.Variant {
	if e.Strength < 0 {
		return hls.B
	}
	return hls.A
}

// rank scores every candidate against evidence that is in the order of its
// segments, and returns them best first.
//
// The chance of a false match needs no model of video or of noise. The evidence
// is read without looking at any candidate, and an innocent viewer's variants are
// fair coins that the leak knows nothing of. So the weight on which that viewer
// disagrees with the leak has a known distribution, whatever the leak is. The
// chance that any of them scores so well is at most their number times one's.
func rank(evidence []Evidence, seed []byte, candidates []string) []Score {
	weights, total := make([]int, len(evidence)), 0
	for i, e := range evidence {
		weights[i] = e.weight()
		total += weights[i]
	}
	if total == 0 {
		return nil
	}
	atMost := disagreementOdds(weights, total)

	first, end := evidence[0].Segment, evidence[len(evidence)-1].Segment+1
	scores := make([]Score, len(candidates))
	for i, viewer := range candidates {
		served, against := mark.Sequence(seed, viewer, first, end), 0
		for j, e := range evidence {
			if served[e.Segment-first] != e.variant() {
				against += weights[j]
			}
		}
		scores[i] = Score{
			Viewer:     viewer,
			Agreement:  1 - float64(against)/float64(total),
			FalseMatch: min(1, max(leastChance, atMost[against]*float64(len(candidates)))),
		}
	}
	slices.SortStableFunc(scores, func(a, b Score) int { return cmp.Compare(b.Agreement, a.Agreement) })
	return scores
}

// leastChance stands for anything smaller, so that no report claims certainty.
const leastChance = 1e-100

// disagreementOdds returns, for each w, the chance that a fair coin for every
// weight picks weights that sum to at most w.
func disagreementOdds(weights []int, total int) []float64 {
	const negligible = 1e-250 // Far below leastChance; smaller numbers are slow to work with.
	odds := make([]float64, total+1)
	odds[0] = 1
	reached := 0
	for _, weight := range weights {
		reached += weight
		for w := reached; w >= 0; w-- {
			sum := odds[w]
			if w >= weight {
				sum += odds[w-weight]
			}
			if sum < negligible {
				sum = 0
			}
			odds[w] = sum / 2
		}
	}
	for w := 1; w <= total; w++ {
		odds[w] += odds[w-1]
	}
	return odds
}
