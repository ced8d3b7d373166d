package store_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/store"
)

// An expression that drifts from its index still finds the right rows, by reading all of them.
func TestEverySearchQueryUsesItsIndex(t *testing.T) {
	s, _, _ := open(t)
	plans, err := s.ExplainSearch(t.Context(), store.UserSearch{PhoneEnd: "4567", PhoneStarts: []string{"+99890"}, Words: []string{"ali", "valiyev"}})
	require.NoError(t, err)

	indexes := []string{"users_phone_ending", "users_phone", "users_word_0", "users_word_1", "users_word_2", "users_word_3", "users_word_4"}
	require.Len(t, plans, len(indexes))
	for i, index := range indexes {
		assert.Regexp(t, `SEARCH users USING INDEX `+index+` |Index Scan using `+index+` (?s).*Index Cond`, plans[i])
	}
}
