package learning

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"
)

func TestPlayingAVideoThroughSeesEverySecondOnceHoweverItIsReported(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		duration, speed := rapid.Float64Range(1, 600).Draw(t, "duration"), rapid.Float64Range(0.5, 2).Draw(t, "speed")
		var bits seen
		var total int
		for at := 0.0; at < duration; {
			wait := rapid.Float64Range(0.2, 30).Draw(t, "wait")
			next := min(duration, at+wait*speed)
			var played int
			bits, played = bits.with(believe(nil, at, next, time.Duration(wait*float64(time.Second))), duration)
			at, total = next, total+played
		}
		assert.Equal(t, int(duration), bits.count())
		assert.Equal(t, int(duration), total)
		assert.True(t, isDone(bits.count(), duration))
	})
}

func TestALongPauseDoesNotTurnASeekIntoWatching(t *testing.T) {
	assert.Empty(t, believe(nil, 10, 600, time.Hour))
}
