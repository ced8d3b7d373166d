package admin_test

import (
	"fmt"
	"net/url"
	"slices"
	"testing"
	"time"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

// crowd copies the admin's account n times, under 20 first names and 200
// surnames, and gives each copy 50 audit entries.
func crowd(b *testing.B, school *schooltest.School, n int) {
	b.Helper()
	count := func(to int) string {
		return fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)`, to)
	}
	school.DB.Exec(b, count(n)+`
		INSERT INTO users SELECT 'u' || i, 'u' || i, 'user_u' || i, provider, 'Ali' || i % 20, 'Valiyev' || i / 20 % 200 || 'a', name_typed,
			'+99890' || (1000000 + i), TRUE, '', FALSE, '', language, currency, '', 1000000 + i, '', '',
			'ali' || i % 20 || ' valiyev' || i / 20 % 200 || 'a', 0, FALSE, FALSE, NULL, '', NULL, FALSE, 0,
			first_registered_at, created_at, last_seen_at, NULL, NULL
		FROM n, users`)
	school.DB.Exec(b, count(50)+`
		INSERT INTO audit_entries (user_id, action, detail, actor, address, reason, created_at)
		SELECT id, 'device.added', '', 'user', '', '', created_at FROM (SELECT id, created_at FROM users ORDER BY id) u CROSS JOIN n`)
	if school.Store.Engine() == store.Postgres {
		school.DB.Exec(b, "ANALYZE")
	}
}

// BenchmarkPagesAtScale opens each page in turn in a school of 10,000 learners
// and in one of 100,000 with 5 million events, and reports the two medians.
func BenchmarkPagesAtScale(b *testing.B) {
	var staffs [2]*schooltest.Client
	for i, learners := range []int{10_000, 100_000} {
		school := schooltest.New(b)
		staffs[i] = school.Staff()
		crowd(b, school, learners)
	}
	for name, path := range map[string]string{
		"name":      "/admin/learners?q=ali",
		"full name": "/admin/learners?q=" + url.QueryEscape("valiyev ali7"),
		"phone":     "/admin/learners?q=901004567",
		"nobody":    "/admin/learners?q=zarina",
		"learner":   "/admin/learners/u4567",
	} {
		b.Run(name, func(b *testing.B) {
			var took [2][]time.Duration
			for b.Loop() {
				for i, staff := range staffs {
					began := time.Now()
					staff.Page(path).OK()
					took[i] = append(took[i], time.Since(began))
				}
			}
			for i, unit := range []string{"ms-small", "ms-large"} {
				slices.Sort(took[i])
				b.ReportMetric(took[i][len(took[i])/2].Seconds()*1000, unit)
			}
		})
	}
}
