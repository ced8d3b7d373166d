package learning

import (
	"math"
	"math/bits"
	"time"
)

const (
	// doneShare of a lesson's seconds must have been played, which leaves room
	// to skip a greeting or the closing titles.
	doneShare = 0.9
	// fastestPace is a little above the player's highest speed, for the delays of a network.
	fastestPace = 2.25
	// leeway, in seconds, covers two saves that arrive together.
	leeway = 1
	// longestStep, in seconds, is the furthest that a bare position can move and
	// still be playback. Anything further is a pause followed by a seek.
	longestStep = 75
)

// Span is a stretch of a video that was played without a seek: from and to, in seconds.
type Span [2]float64

func (s Span) length() float64 { return s[1] - s[0] }

// believe returns as much of what a player reports as can have been played in the
// time elapsed. A client that reports only positions is taken to have played from
// the last one to this, if it can have.
func believe(played []Span, last, position float64, elapsed time.Duration) []Span {
	budget := max(0, elapsed.Seconds())*fastestPace + leeway
	if played == nil {
		if step := (Span{last, position}); step.length() <= min(budget, longestStep) {
			played = []Span{step}
		}
	}
	var believed []Span
	for _, span := range played {
		if length := min(span.length(), budget); length > 0 {
			believed = append(believed, Span{span[0], min(span[1], span[0]+budget)})
			budget -= length
		}
	}
	return believed
}

// seen has a bit for each whole second of a video, set once it has been played.
type seen []byte

// wholeSeconds is how many bits a video has. Even the shortest has one.
func wholeSeconds(duration float64) int { return max(1, int(duration)) }

// with returns the bits after spans of a video were played, and how many seconds
// that was, repeats included. Spans that follow each other leave no gap.
func (s seen) with(spans []Span, duration float64) (after seen, played int) {
	total := wholeSeconds(duration)
	after = make(seen, (total+7)/8)
	copy(after, s)
	for _, span := range spans {
		end := int(min(span[1], duration))
		if span[1] >= duration {
			end = total
		}
		for second := int(min(max(0, span[0]), duration)); second < end; second++ {
			after[second/8] |= 1 << (second % 8)
			played++
		}
	}
	return after, played
}

func (s seen) count() (seconds int) {
	for _, b := range s {
		seconds += bits.OnesCount8(b)
	}
	return seconds
}

// isDone reports whether so many seconds seen complete a video.
func isDone(seenSeconds int, duration float64) bool {
	return seenSeconds >= max(1, int(math.Floor(doneShare*float64(wholeSeconds(duration)))))
}
