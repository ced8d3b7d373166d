package admin_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/cli"
	"github.com/darsxona/darsxona/internal/roster"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

const classList = "Список группы\r\n\r\nИмя;Телефон\r\nAli;90 123 45 67\r\nVali;998935550011\r\nSami;12345\r\nAli;+998901234567\r\n"

func manyLearners(n int) []byte {
	file := []byte("phone,name\n")
	for i := range n {
		file = fmt.Appendf(file, "+99890%07d,Learner %d\n", 1_000_000+i, i)
	}
	return file
}

func importFile(school *schooltest.School, staff *schooltest.Client, file []byte, offer string) store.Tally {
	id := staff.Post("/api/admin/imports/preview", staff.Upload("learners", "list.csv", file)).OK().String("id")
	staff.Post("/api/admin/imports/"+id, JSON{"offer": offer}).OK()
	school.Settle()
	imported, err := school.Store.Import(school.T.Context(), id)
	require.NoError(school.T, err)
	require.NotNil(school.T, imported.FinishedAt)
	return imported.Tally
}

func TestAnImportIsPreviewedGrantsOnceAndWaitsForProof(t *testing.T) {
	school, staff := newOffice(t)
	course := school.Course()
	proven, claimant := school.Learner(tgsim.Profile{Phone: "998901234567"}), school.Learner()
	claimant.Update(func(u *store.User) { u.Phone, u.PhoneVerified = "+998935550011", false })

	checked := staff.Post("/api/admin/imports/preview", staff.Upload("learners", "a.csv", []byte(classList))).OK()
	preview, rejected := read(staff, checked.String("next")), staff.Get("/api/admin/imports/"+checked.String("id")+"/rejected?format=standard").OK()
	assert.Contains(t, string(rejected.Body), "6,12345,The phone is too short")
	assert.Contains(t, preview, "The phone is too short")
	assert.Contains(t, preview, "A duplicate of the phone on line 4")
	assert.False(t, proven.Has(course.ID))

	assert.Equal(t, store.Tally{Granted: 1, Waiting: 1}, importFile(school, staff, []byte(classList), course.ID))
	assert.Equal(t, store.Tally{Known: 2}, importFile(school, staff, []byte(classList), course.ID))
	assert.True(t, proven.Has(course.ID))
	assert.False(t, claimant.Has(course.ID))

	assert.Contains(t, read(staff, "/admin/waiting?q=93+555+00+11"), "Vali")
	staff.Post("/api/admin/waiting/cancel", JSON{"contact": "+998935550011", "offer": course.ID}).OK()
	assert.NotContains(t, read(staff, "/admin/waiting"), "Vali")
	staff.Post("/api/admin/waiting", JSON{"contact": "97 700 00 01", "offer": course.ID}).OK()
	assert.Contains(t, read(staff, "/admin/waiting"), "998977000001")
}

func TestAnImportThatWasCutShortGoesOnWhereItStopped(t *testing.T) {
	school, staff := newOffice(t)
	course, id := school.Course(), staff.Upload("learners", "a.csv", manyLearners(250))["uploadId"].(string)
	_, err := school.Store.AddImport(t.Context(), &store.Import{ID: id, OfferID: course.ID, Total: 250, Tally: store.Tally{Waiting: 100}})
	require.NoError(t, err)

	for range 2 {
		require.NoError(t, school.Roster.RunImport(t.Context(), roster.ImportJob{ID: id}))
	}
	assert.Equal(t, store.Tally{Known: 150, Waiting: 100}, importFile(school, staff, manyLearners(250), course.ID))
}

func TestAFileThatCannotBeReadIsRefusedWithTheCause(t *testing.T) {
	_, staff := newOffice(t)
	for cause, file := range map[string][]byte{
		"100\u00a0000 rows":   manyLearners(100_001),
		"No column of phones": []byte("name,city\nAli,Buxoro\n"),
		"neither CSV nor":     []byte("PK\x03\x04 cut short"),
	} {
		assert.Contains(t, staff.Post("/api/admin/imports/preview", staff.Upload("learners", "a.csv", file)).String("message"), cause)
	}
}

func TestTheCommandImportsBesideTheRunningSchool(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	course, learner := school.Course(), school.Learner(tgsim.Profile{Phone: "998901234567"})
	file := filepath.Join(t.TempDir(), "list.csv")
	require.NoError(t, os.WriteFile(file, []byte(classList), 0o600))
	run := func(flags string) (int, string) {
		var output bytes.Buffer
		settings := func() (map[string]string, error) { return school.Settings, nil }
		code := cli.Run(t.Context(), append([]string{"learners", "import", file}, strings.Fields(flags)...), settings, &output, &output)
		return code, output.String()
	}

	code, output := run("--course no-such")
	assert.Equal(t, 1, code)
	assert.Contains(t, output, `"no-such"`)

	_, output = run("--dry-run --json --course " + course.Slug)
	assert.JSONEq(t, `{
		"rows": [{"phone": "+998901234567", "name": "Ali"}, {"phone": "+998935550011", "name": "Vali"}],
		"rejected": [{"line": 6, "reason": "The phone is too short"}, {"line": 7, "reason": "A duplicate of the phone on line 4"}]}`, output)
	assert.False(t, learner.Has(course.ID))

	_, output = run("--course " + course.Slug)
	assert.Contains(t, output, "Granted now: 1.")
	_, output = run("--course " + course.Slug)
	assert.Contains(t, output, "Imported before: 2.")
}
