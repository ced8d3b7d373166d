package auth_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/password"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

// Only the floor is asserted, which a slow machine cannot break.
func TestEveryRefusalOfAPasswordIsHeldBackAlike(t *testing.T) {
	school := newSchool(t)
	stranger := school.Device()
	for _, login := range []string{school.Learner().Phone, "nobody@example.uz"} {
		for try := range 7 { // the sixth pauses sign-in, and the seventh meets the pause
			start := time.Now()
			guess(stranger, login)
			assert.GreaterOrEqual(t, time.Since(start), 50*time.Millisecond, "%s, try %d", login, try+1)
		}
	}
}

// suspect is a phone and an e-mail that a stranger asks about, and how long each answer took.
type suspect struct {
	phone, email string
	// login is whichever of the two this round uses.
	login   string
	resetID string
	took    map[string][]time.Duration
}

// probe is one request, and the status that it must get whoever it is about.
type probe struct {
	name   string
	times  int
	status int
	send   func(*schooltest.Client, *suspect) *schooltest.Response
}

func guessPassword(c *schooltest.Client, s *suspect) *schooltest.Response { return guess(c, s.login) }

// probes follow one another, as each leaves the counters where the next needs them.
var probes = []probe{
	{"wrong password", 5, 401, guessPassword},
	{"the failure that pauses", 1, 401, guessPassword},
	{"while paused", 3, 403, guessPassword},
	{"asking for a reset", 2, 200, func(c *schooltest.Client, s *suspect) *schooltest.Response {
		asked := c.Post("/api/auth/password/forgot", JSON{"phone": s.phone})
		s.resetID = asked.String("requestId")
		return asked
	}},
	{"wrong reset code", 2, 404, func(c *schooltest.Client, s *suspect) *schooltest.Response {
		return c.Post("/api/auth/password/reset", JSON{"requestId": s.resetID, "code": "0000000", "password": "another good one"})
	}},
}

// BenchmarkKnownAndUnknownLogins sends each request about an account and about
// nobody, back to back in random order. Where the time tells nothing, the
// account is the slower in half of the pairs. Hashing is noisy, so a run without
// it shows smaller gaps.
func BenchmarkKnownAndUnknownLogins(b *testing.B) {
	b.Run("hashing", func(b *testing.B) { probeBoth(b, password.NewHasher()) })
	b.Run("bare", func(b *testing.B) { probeBoth(b, password.NewHasher(password.Cheap())) })
}

func probeBoth(b *testing.B, hasher *password.Hasher) {
	school := schooltest.New(b, schooltest.Tune(func(o *app.Options) { o.Passwords = hasher }))
	learner, stranger := school.Learner(), school.Device()
	learner.Update(func(u *store.User) { u.Email = "known@example.uz" })
	learner.SignIn()
	known := &suspect{phone: learner.Phone, email: "known@example.uz", took: map[string][]time.Duration{}}
	unknown := &suspect{phone: "+998977654321", email: "nobody@example.uz", took: map[string][]time.Duration{}}

	for byEmail := false; b.Loop(); byEmail = !byEmail {
		school.Pass(24 * time.Hour)
		if known.login, unknown.login = known.phone, unknown.phone; byEmail {
			known.login, unknown.login = known.email, unknown.email
		}
		for _, p := range probes {
			for range p.times {
				for _, i := range rand.Perm(2) {
					s := []*suspect{known, unknown}[i]
					start := time.Now()
					answer := p.send(stranger, s)
					s.took[p.name] = append(s.took[p.name], time.Since(start))
					if answer.Status != p.status {
						b.Fatalf("%s: %d %s", p.name, answer.Status, answer.Body)
					}
				}
			}
		}
	}

	var table strings.Builder
	for _, p := range probes {
		fmt.Fprintf(&table, "\n%-26s %s", p.name, compare(known.took[p.name], unknown.took[p.name]))
	}
	b.Log(table.String())
}

func compare(known, unknown []time.Duration) string {
	gaps, slower := make([]time.Duration, len(known)), 0
	for i := range gaps {
		if gaps[i] = known[i] - unknown[i]; gaps[i] > 0 {
			slower++
		}
	}
	return fmt.Sprintf("%4d pairs: known %6.2f ms, unknown %6.2f ms, gap %+.2f ms, known slower in %d%%",
		len(gaps), medianMillis(known), medianMillis(unknown), medianMillis(gaps), 100*slower/len(gaps))
}

func medianMillis(times []time.Duration) float64 {
	return slices.Sorted(slices.Values(times))[len(times)/2].Seconds() * 1000
}
