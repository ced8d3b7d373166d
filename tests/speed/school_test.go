//go:build linux

package speed

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

// school is a running server with one course.
type school struct {
	*process.School
	server *process.Server
	course *course
}

// onEachEngine runs a benchmark once for each kind of database.
func onEachEngine(b *testing.B, run func(*testing.B, store.Engine)) {
	for _, engine := range []store.Engine{store.SQLite, store.Postgres} {
		b.Run(string(engine), func(b *testing.B) { run(b, engine) })
	}
}

// openSchool starts a school with production's settings, but for the overrides.
func openSchool(b *testing.B, engine store.Engine, overrides ...process.Settings) *school {
	db := storetest.Empty(b, store.SQLite)
	if engine == store.Postgres {
		db = process.StartPostgres(b).DB
	}
	s := &school{School: process.NewSchool(b, db)}
	for name := range s.Settings {
		if strings.Contains(name, "_RATE_") {
			delete(s.Settings, name) // which turns the throttle back on
		}
	}
	s.Settings["METRICS_ADDR"] = process.FreeAddress(b)
	s.course = addCourse(b, db)
	s.server = s.Serve(overrides...)
	return s
}

// learner is a person and the browser that they are signed in on.
type learner struct {
	*process.Client
	id     string
	person *tgsim.User
}

// enrol signs new learners in, each on a browser and a network of their own,
// and gives them the course.
func (s *school) enrol(count int) []*learner {
	learners := make([]*learner, count)
	var group errgroup.Group
	group.SetLimit(4)
	for i := range learners {
		l := &learner{Client: s.Device(), person: s.Person()}
		l.Header.Del("X-Device-Id")
		learners[i] = l
		group.Go(l.signIn)
	}
	require.NoError(s.T, group.Wait())
	s.grantEveryone()
	return learners
}

func (s *school) grantEveryone() {
	s.DB.Exec(s.T, fmt.Sprintf(`
		INSERT INTO grants (id, user_id, course_id, tier, source, reference, starts_at, created_at)
		SELECT id, id, '%s', 1, 'staff', id, created_at, created_at FROM users
		WHERE NOT EXISTS (SELECT 1 FROM grants WHERE user_id = users.id)`, s.course.id))
}

// signIn goes through the Login Widget, and keeps the cookies.
func (l *learner) signIn() error {
	// A widget's answer works once, and its date counts only seconds.
	fields := process.JSON{}
	for name, values := range l.person.LoginWidget(tgsim.Field("photo_url", "https://t.me/i/userpic/"+store.NewID())) {
		fields[name] = values[0]
	}
	response, err := l.Post("/api/auth/telegram", fields)
	if err != nil {
		return err
	}
	var cookies []string
	for _, cookie := range (&http.Response{Header: response.Header}).Cookies() {
		cookies = append(cookies, cookie.Name+"="+cookie.Value)
	}
	l.Header.Set("Cookie", strings.Join(cookies, "; "))
	l.id, err = userIn(response.Body)
	return err
}

// sized picks a benchmark's full size, or under -short a small one.
func sized[T int | int64 | time.Duration](full, short T) T {
	if testing.Short() {
		return short
	}
	return full
}
