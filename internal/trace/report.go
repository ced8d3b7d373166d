package trace

import (
	"math"

	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
)

// Threshold is the chance of a false match below which an account is named.
const Threshold = 1e-6

// Verdict is a trace's answer.
type Verdict string

// The verdicts.
const (
	Match        Verdict = "match"
	Inconclusive Verdict = "inconclusive"
)

// Reason says why a trace is inconclusive. The values are stable, to be stored
// and used as translation keys.
type Reason string

// The reasons.
const (
	// NotFound means that the clip was not recognised as part of this lesson.
	NotFound Reason = "not_found"
	// NoMark means that the clip looks like the lesson but shows no mark: it was
	// made before the lesson was marked, the mark was destroyed, or it is from
	// another lesson on the same slide template.
	NoMark Reason = "no_mark"
	// TooShort means that the mark is there, but too little of it.
	TooShort Reason = "too_short"
	// NoSingleViewer means that ample mark fits no candidate: several accounts'
	// copies were mixed, or the leaker is not among the candidates.
	NoSingleViewer Reason = "no_single_viewer"
)

// Report is the outcome of a trace. It holds no key or seed and is stored as
// JSON. It is for staff only: its evidence shows how well a mark survived.
type Report struct {
	Verdict Verdict `json:"verdict"`
	// Viewer is set only for a Match. It names an account, not a person.
	Viewer string `json:"viewer,omitempty"`
	// Reason is set only when the verdict is Inconclusive.
	Reason Reason `json:"reason,omitempty"`
	// FalseMatch bounds the chance that any innocent candidate would score as
	// well as the best one did.
	FalseMatch float64 `json:"falseMatch"`
	Candidates int     `json:"candidates"`

	// ClipSeconds is the leak's length, and UsedSeconds how much of it was read.
	ClipSeconds float64 `json:"clipSeconds"`
	UsedSeconds float64 `json:"usedSeconds"`
	// OffsetSeconds is the time in the lesson at which the footage used begins.
	OffsetSeconds float64 `json:"offsetSeconds"`
	// PictureShare is how much of the lesson's frame the leak shows: 1 if uncropped.
	PictureShare float64 `json:"pictureShare"`
	// MoreSeconds estimates how much more footage of the same quality would
	// settle it. It is 0 when none is needed, or none would help.
	MoreSeconds float64 `json:"moreSeconds"`

	// Evidence has an entry for each segment read, in the lesson's order.
	Evidence []Evidence `json:"evidence"`
	// Top holds the best scores, best first. Only those under Threshold mean
	// anything: among many innocent viewers, some always score well.
	Top []Score `json:"top"`
}

// Evidence is what the leak shows of one segment.
type Evidence struct {
	Segment int `json:"segment"`
	// Second is when the segment starts in the lesson.
	Second float64 `json:"second"`
	// Strength is about 1 for an untouched variant A, -1 for B and 0 for no mark.
	Strength float64 `json:"strength"`
	// Noise is the standard deviation of Strength.
	Noise float64 `json:"noise"`
	// Agrees says that the best-scoring candidate was served the variant seen.
	Agrees bool `json:"agrees"`
}

// Score is how well one candidate explains the leak.
type Score struct {
	Viewer string `json:"viewer"`
	// Agreement is the share of the evidence, by weight, that fits the viewer.
	// An innocent one has about a half.
	Agreement float64 `json:"agreement"`
	// FalseMatch bounds the chance that any innocent candidate would do as well.
	FalseMatch float64 `json:"falseMatch"`
}

// judge completes a report that has its evidence.
func (r *Report) judge(seed []byte, candidates []string) {
	const listed = 10
	scores := rank(r.Evidence, seed, candidates)
	r.Verdict, r.FalseMatch, r.Candidates = Inconclusive, 1, len(candidates)
	r.Top = append([]Score{}, scores[:min(listed, len(scores))]...)
	if len(scores) > 0 {
		r.FalseMatch = scores[0].FalseMatch
		for i, e := range r.Evidence {
			r.Evidence[i].Agrees = e.variant() == mark.Variant(seed, scores[0].Viewer, e.Segment)
		}
	}
	if r.FalseMatch < Threshold {
		r.Verdict, r.Viewer = Match, scores[0].Viewer
		return
	}
	r.Reason, r.MoreSeconds = r.explain()
}

// explain compares the bits that the leak gave with the bits that it takes to
// single out one of the candidates.
func (r *Report) explain() (reason Reason, moreSeconds float64) {
	if len(r.Evidence) == 0 {
		return NotFound, 0
	}
	var power, bits float64
	for _, e := range r.Evidence {
		power += e.sigmas() * e.sigmas() / float64(len(r.Evidence))
		bits += e.bits()
	}
	if power < chanceCeiling(len(r.Evidence)) {
		return NoMark, 0
	}
	const margin = 1.25
	needed := margin * math.Log2(float64(max(1, r.Candidates))/Threshold)
	if bits >= needed {
		// Two copies spliced together agree with either owner on three segments in
		// four, and such a segment is worth a fifth of a bit.
		return NoSingleViewer, roundUp(max(r.UsedSeconds, 5*needed*hls.SegmentSeconds-r.UsedSeconds))
	}
	return TooShort, roundUp((needed - bits) / bits * float64(len(r.Evidence)) * hls.SegmentSeconds)
}

// bits is the information in a reading: 1 if it is certain, 0 if it is a coin toss.
func (e Evidence) bits() float64 {
	wrong := math.Erfc(e.sigmas()/math.Sqrt2) / 2
	if wrong == 0 {
		return 1
	}
	return 1 + wrong*math.Log2(wrong) + (1-wrong)*math.Log2(1-wrong)
}

func roundUp(seconds float64) float64 { return 10 * math.Ceil(seconds/10) }
