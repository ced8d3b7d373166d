//go:build linux

package speed

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/tests/process"
)

// grown is a school with a history, and some of its people at their browsers.
type grown struct {
	*school
	size     int
	learners []*learner
	admin    *process.Client
}

// BenchmarkGrowth times the same requests on a school and on one ten times its
// size, by turns. Each request is about another learner, so none finds its rows
// warmed by the one before.
func BenchmarkGrowth(b *testing.B) {
	works := []struct {
		name string
		do   func(g *grown, n int) error
	}{
		// A password's hash would hide the database's part, so this is by Telegram.
		{"sign-in", func(g *grown, n int) error { return g.learners[n].signIn() }},
		{"course-page", func(g *grown, n int) error { return open(g.learners[n].Client, "/learn/"+g.course.id, courseTitle) }},
		{"search-name", func(g *grown, n int) error { return g.search(surname(g.someone(n)), g.someone(n)) }},
		{"search-phone", func(g *grown, n int) error { return g.search(phone(g.someone(n)), g.someone(n)) }},
		{"search-common", func(g *grown, n int) error {
			return open(g.admin, "/admin/learners?q="+firstNames[n%len(firstNames)], firstNames[n%len(firstNames)]+" Family")
		}},
	}
	onEachEngine(b, func(b *testing.B, engine store.Engine) {
		size, samples := sized(100_000, 5_000), sized(200, 20)
		schools := [2]*grown{grow(b, engine, size/10, samples), grow(b, engine, size, samples)}
		logLoad(b)
		for _, work := range works {
			var times [2][]time.Duration
			for n := range samples {
				for _, which := range []int{n % 2, 1 - n%2} {
					start := time.Now()
					require.NoError(b, work.do(schools[which], n), work.name)
					times[which] = append(times[which], time.Since(start))
				}
			}
			small, large := median(times[0]), median(times[1])
			b.Logf("%s: %s against %s", work.name, large, small)
			atMost(b, 1.5, large.Seconds()/small.Seconds(), work.name+"-times")
		}
	})
}

func open(client *process.Client, path, want string) error {
	page, err := client.Do(http.MethodGet, path, nil, "Accept", "text/html")
	if err == nil && !bytes.Contains(page.Body, []byte(want)) {
		return fmt.Errorf("%s answered %d without %q", path, page.Status, want)
	}
	return err
}

func (g *grown) search(query string, number int) error {
	return open(g.admin, "/admin/learners?q="+url.QueryEscape(query), fmt.Sprint(firstID+number))
}

// someone picks the number of a made-up learner, from all over the table.
func (g *grown) someone(n int) int { return n * (g.size - len(g.learners)) / len(g.learners) }

// Made-up learners are numbered from 0, and all about them follows from the number.
const firstID, firstSurname, firstPhone = 1_000_000_000_000_000, 1_000_000, 998_930_000_000

var firstNames = []string{"Aziz", "Dilnoza", "Jasur", "Madina", "Otabek", "Sevara", "Timur", "Zarina"}

func surname(number int) string { return fmt.Sprint("Family", firstSurname+number) }
func phone(number int) string   { return fmt.Sprint("+", firstPhone+number) }

// grow opens a school of a size. Each learner has the course, a device, a session
// and 50 events: 20 sign-ins, 20 audit entries, and progress in 10 lessons.
func grow(b *testing.B, engine store.Engine, size, present int) *grown {
	const weeks = 20
	s := openSchool(b, engine)
	g := &grown{school: s, size: size, learners: s.enrol(present), admin: s.Staff()}
	s.server.Stop()

	var moments, names []string
	for week := weeks; week > 0; week-- {
		moment := time.Now().UTC().AddDate(0, 0, -7*week).Format("'2006-01-02 15:04:05+00:00'")
		if engine == store.Postgres {
			moment += "::timestamptz"
		}
		moments = append(moments, moment)
	}
	for i, name := range firstNames {
		names = append(names, fmt.Sprintf("WHEN %d THEN '%s'", i, name))
	}
	fill := strings.NewReplacer(
		"$last", fmt.Sprint(size-present-1), "$id", fmt.Sprint(firstID), "$surname", fmt.Sprint(firstSurname), "$phone", fmt.Sprint(firstPhone),
		"$name", fmt.Sprintf("CASE n %% %d %s END", len(names), strings.Join(names, " ")),
		"$then", moments[0], "$weeks", "WITH weeks (moment) AS (VALUES ("+strings.Join(moments, "), (")+"))",
	)
	script := fill.Replace(history)
	if engine == store.Postgres {
		// The rows' references are right by construction, and slow to check.
		s.DB.Exec(b, "SET session_replication_role = replica;"+script)
		s.grantEveryone()
		s.DB.Exec(b, "VACUUM ANALYZE") // as autovacuum would have, over those weeks
		s.DB.Exec(b, "CHECKPOINT")
	} else {
		s.DB.Exec(b, "PRAGMA journal_mode = OFF; PRAGMA cache_size = -500000;"+script)
		s.grantEveryone()
	}
	events := s.DB.Rows(b, `SELECT (SELECT COUNT(*) FROM sign_ins) + (SELECT COUNT(*) FROM audit_entries) + (SELECT COUNT(*) FROM watchings)`)
	b.Logf("%d learners, %s events", s.DB.Count(b, "users"), events[0])
	s.server.Start()
	return g
}

// history goes in week by week, so a learner's rows lie apart as they would in life.
const history = `
	WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n < $last),
		people AS (SELECT n, CAST($id + n AS TEXT) AS id, $name AS name, 'Family' || ($surname + n) AS surname FROM numbers)
	INSERT INTO users (id, person_id, handle, provider, first_name, last_name, name_typed, phone, phone_verified, email, email_verified,
		address, language, currency, password_hash, telegram_id, telegram_username, google_id, search, epoch, trusted, banned,
		block_reason, flagged, recreation_count, first_registered_at, created_at, last_seen_at)
	SELECT id, id, id, 'telegram', name, surname, FALSE, '+' || ($phone + n), TRUE, '', FALSE,
		'', 'uz', 'XTR', '', $id + n, '', '', LOWER(name || ' ' || surname), 0, FALSE, FALSE,
		'', FALSE, 0, $then, $then, $then FROM people;

	INSERT INTO devices (id, user_id, ordinal, client_key, uses_cookie, name, user_agent, screen, timezone, platform, fingerprint,
		address, network, signed_out, blocked, created_at, verified_at, last_used_at, removal)
	SELECT id, id, 1, id, TRUE, 'Chrome on Android', '', '', '', '', id, '', '', FALSE, FALSE, $then, $then, $then, ''
	FROM users WHERE created_at = $then;

	INSERT INTO sessions (id, user_id, ordinal, scope, method, device_id, client_key, address, created_at, expires_at, last_active_at, end_reason)
	SELECT id, id, 1, 'panel', 'telegram', id, id, '', $then, $then, $then, '' FROM users WHERE created_at = $then;

	$weeks INSERT INTO sign_ins (user_id, device_id, method, outcome, client_key, uses_cookie, name, user_agent, screen, timezone,
		platform, fingerprint, address, network, created_at)
	SELECT user_id, id, 'telegram', 'admitted', client_key, TRUE, name, user_agent, screen, timezone, platform, fingerprint, address, network, moment
	FROM weeks CROSS JOIN devices;

	$weeks INSERT INTO audit_entries (user_id, action, detail, actor, address, reason, created_at)
	SELECT id, 'password.changed', '', 'user', '', '', moment FROM weeks CROSS JOIN users;

	INSERT INTO watchings (user_id, lesson_id, position, seen_seconds, created_at, saved_at)
	SELECT u.id, l.id, 12, 12, $then, $then FROM lessons l CROSS JOIN users u`
