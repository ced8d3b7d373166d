package storetest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// Contents returns the sorted rows of each of the school's tables, spelt alike
// on both engines. Leases, which are about processes, are left out.
func (d Database) Contents(t testing.TB) map[string][]string {
	t.Helper()
	contents := map[string][]string{}
	for _, table := range d.Tables(t) {
		if !strings.HasPrefix(table, "river_") && table != "goose_db_version" && table != "leases" {
			contents[table] = slices.Sorted(slices.Values(d.rows(t, neutral, "SELECT * FROM "+table)))
		}
	}
	return contents
}

func neutral(value any) string {
	switch value := value.(type) {
	case bool:
		return map[bool]string{false: "0", true: "1"}[value]
	case time.Time:
		// PostgreSQL keeps no more than microseconds.
		return value.UTC().Format("2006-01-02 15:04:05.000000")
	case string, []byte:
		return fmt.Sprintf("%T %q", value, value)
	default:
		return fmt.Sprint(value)
	}
}
