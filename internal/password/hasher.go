// Package password decides which passwords are acceptable, and hashes them
// with argon2id within a fixed amount of memory.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"runtime"
	"sync/atomic"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

const (
	saltSize = 16
	keySize  = 32
	// defaultConcurrency keeps a flood of sign-ins to two cores and 38 MiB of live memory.
	defaultConcurrency = 2
)

// cost holds argon2id's parameters.
type cost struct {
	memoryKiB uint32
	passes    uint32
	lanes     uint8
}

var (
	fullCost  = cost{memoryKiB: 19 << 10, passes: 2, lanes: 1}
	cheapCost = cost{memoryKiB: 8, passes: 1, lanes: 1}
)

// Hasher hashes and verifies passwords, a few at a time. Share one in a process.
type Hasher struct {
	cost    cost
	slots   chan struct{}
	waiting atomic.Int64
}

// Option adjusts a [Hasher].
type Option func(*Hasher)

// Cheap makes hashing take microseconds, and protect nothing. It is for tests.
func Cheap() Option {
	return func(h *Hasher) { h.cost = cheapCost }
}

// Concurrency sets how many hashes may run at once. Each needs 19 MiB.
func Concurrency(n int) Option {
	return func(h *Hasher) { h.slots = make(chan struct{}, max(n, 1)) }
}

// NewHasher returns a Hasher that uses 19 MiB, two passes and one lane.
func NewHasher(options ...Option) *Hasher {
	h := &Hasher{cost: fullCost, slots: make(chan struct{}, defaultConcurrency)}
	for _, apply := range options {
		apply(h)
	}
	return h
}

// Hash returns a salted hash in PHC format. It fails only if ctx ends first.
func (h *Hasher) Hash(ctx context.Context, password string) (string, error) {
	salt := make([]byte, saltSize)
	_, _ = rand.Read(salt) // documented never to fail
	key, err := h.derive(ctx, password, salt, h.cost)
	if err != nil {
		return "", err
	}
	return record{cost: h.cost, salt: salt, key: key}.encode(), nil
}

// Verify tells whether password is the one that encoded was made from. For an
// unknown login pass an empty encoded: the answer is no, and takes as long.
func (h *Hasher) Verify(ctx context.Context, encoded, password string) (bool, error) {
	stored := record{cost: h.cost, salt: make([]byte, saltSize)} // has no key, so matches nothing
	if encoded != "" {
		var err error
		if stored, err = decode(encoded); err != nil {
			return false, err
		}
	}
	key, err := h.derive(ctx, password, stored.salt, stored.cost)
	if err != nil {
		return false, err
	}
	return subtle.ConstantTimeCompare(key, stored.key) == 1, nil
}

func (h *Hasher) derive(ctx context.Context, password string, salt []byte, c cost) ([]byte, error) {
	if err := h.acquire(ctx); err != nil {
		return nil, err
	}
	defer func() { <-h.slots }()

	// Keyboards differ in how they compose й or ў.
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.memoryKiB, c.lanes, keySize)

	// argon2 allocates afresh each time, and the collector would let that garbage
	// grow as large as the rest of the heap. In a flood, free it for the next in line.
	if c != cheapCost && h.waiting.Load() > 0 {
		runtime.GC()
	}
	return key, nil
}

func (h *Hasher) acquire(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	h.waiting.Add(1)
	defer h.waiting.Add(-1)
	select {
	case h.slots <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
