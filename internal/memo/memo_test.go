package memo

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnAnswerIsComputedOnceAndAFailureEveryTime(t *testing.T) {
	var table Table[int]
	asked := map[string]int{}
	parse := func(key string) (int, error) {
		asked[key]++
		return strconv.Atoi(key)
	}
	for range 3 {
		answer, err := table.Get("7", parse)
		require.NoError(t, err)
		assert.Equal(t, 7, answer)
		_, err = table.Get("forged", parse)
		require.Error(t, err)
	}
	assert.Equal(t, map[string]int{"7": 1, "forged": 3}, asked)
}

func TestATableNeverOutgrowsItsCapacity(t *testing.T) {
	var table Table[int]
	for n := range 2*capacity + 1 {
		answer, err := table.Get(strconv.Itoa(n), strconv.Atoi)
		require.NoError(t, err)
		require.Equal(t, n, answer)
		require.LessOrEqual(t, len(table.answers), capacity)
	}
}
