// Package memo remembers answers that can never change, such as what a signed
// token says. Whatever a block, a refund or a sign-out could alter does not belong in it.
package memo

import (
	"strings"
	"sync"
)

// capacity bounds a table. A full one starts again empty, which costs each key
// that is still in use one more computation.
const capacity = 4096

// Table holds an answer for each key. Its zero value is ready, and it is safe for concurrent use.
type Table[T any] struct {
	mu      sync.RWMutex
	answers map[string]T
}

// Get returns the answer for a key, computing it if need be. A failure is not
// remembered, so forged keys take no room.
func (t *Table[T]) Get(key string, compute func(key string) (T, error)) (T, error) {
	t.mu.RLock()
	answer, known := t.answers[key]
	t.mu.RUnlock()
	if known {
		return answer, nil
	}
	key = strings.Clone(key) // so that nothing keeps the whole header that it was cut from
	answer, err := compute(key)
	if err != nil {
		return answer, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.answers == nil || len(t.answers) >= capacity {
		t.answers = map[string]T{}
	}
	t.answers[key] = answer
	return answer, nil
}
