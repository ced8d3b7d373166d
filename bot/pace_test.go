package bot

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// sendAll plays the sender's loop on a made-up clock, and returns when each chat was written to.
func sendAll(queued []int64) (all []time.Time, byChat map[int64][]time.Time) {
	p, byChat := newPacer(TelegramPace()), map[int64][]time.Time{}
	for now := time.Unix(0, 0); len(queued) > 0; now = now.Add(time.Millisecond) {
		occupied := p.occupied(now)
		at := slices.IndexFunc(queued, func(chatID int64) bool { return !slices.Contains(occupied, chatID) })
		if at < 0 || now.Before(p.next) {
			continue
		}
		chatID := queued[at]
		queued = slices.Delete(queued, at, at+1)
		p.started(chatID, now)
		p.finished(chatID, now, 0)
		all, byChat[chatID] = append(all, now), append(byChat[chatID], now)
	}
	return all, byChat
}

func TestThePaceStaysInsideTelegramsAndCloseToIt(t *testing.T) {
	const person, group = 1, -1
	queued := slices.Repeat([]int64{person, group}, 4)
	for chatID := range int64(200) {
		queued = append(queued, 100+chatID)
	}

	all, byChat := sendAll(queued)

	for i := range all[30:] {
		assert.Greater(t, all[i+30].Sub(all[i]), time.Second, "more than 30 in a second")
	}
	for i := range 3 {
		assert.GreaterOrEqual(t, byChat[person][i+1].Sub(byChat[person][i]), time.Second)
		assert.GreaterOrEqual(t, byChat[group][i+1].Sub(byChat[group][i]), 3*time.Second)
	}
	assert.Less(t, byChat[299][0].Sub(all[0]), 8*time.Second, "a busy chat must not hold up the others")
}
