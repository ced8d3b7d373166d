package session

import (
	"strings"
	"sync"
	"time"
)

// rememberedTokens bounds the memory, to about 4 MB.
const rememberedTokens = 10_000

// claims are what a genuine access token says.
type claims struct {
	sessionID string
	expiry    time.Time
}

// verifiedTokens spares a token that comes again and again its decoding. What a
// token says never changes; whether its session may go on is never kept here.
type verifiedTokens struct {
	mu      sync.RWMutex
	byToken map[string]claims
}

func (v *verifiedTokens) get(token string, verify func(string) (claims, error)) (claims, error) {
	v.mu.RLock()
	said, known := v.byToken[token]
	v.mu.RUnlock()
	if known {
		return said, nil
	}
	said, err := verify(token)
	if err != nil {
		return said, err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.byToken == nil || len(v.byToken) >= rememberedTokens {
		v.byToken = map[string]claims{}
	}
	v.byToken[strings.Clone(token)] = said // not the whole header that it was cut from
	return said, nil
}
