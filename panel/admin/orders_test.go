package admin_test

import (
	"encoding/csv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/insight"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
)

func TestARefundNeedsAFreshCodeAndLeavesTheSales(t *testing.T) {
	school, staff := newOffice(t)
	learner, course := school.Learner(), school.Course()
	order := learner.Buy(course.ID).Payload
	payments, err := school.Store.OrderPayments(t.Context(), order)
	require.NoError(t, err)
	assert.Contains(t, read(staff, "/admin/orders?q="+payments[0].ChargeID), "/admin/orders/"+order)
	assert.Contains(t, read(staff, "/admin"), `id="stars">250`)

	decision, refund := "/api/admin/payments/"+payments[0].ID+"/decision", JSON{"decision": "refund"}
	school.StepUpAsStaff(staff)
	school.Pass(6 * time.Minute)
	staff.Post(decision, refund).Refused(403, "STEP_UP_REQUIRED")
	school.StepUpAsStaff(staff)
	staff.Post(decision, refund).OK()
	school.Settle()

	assert.False(t, learner.Has(course.ID))
	assert.Contains(t, read(staff, "/admin/orders?status=refunded"), order)
	assert.Contains(t, read(staff, "/admin"), `id="stars">0`)
}

func TestAPromoCodeWorksThroughItsLastDayInTheSchoolsZone(t *testing.T) {
	school, staff := newOffice(t)
	course := school.Course()
	staff.Post("/api/admin/promos", JSON{"code": "bahor", "percent": "20", "expiresAt": "2027-03-01"}).OK()
	staff.Put("/api/admin/promos/BAHOR/disabled", JSON{"disabled": true}).OK()
	school.Learner().App.Order("stars", course.ID, "bahor").Refused(400, "INVALID_INPUT")
	staff.Put("/api/admin/promos/BAHOR/disabled", JSON{"disabled": false}).OK()

	school.Pass(13*time.Hour - time.Minute)
	assert.Equal(t, 200, school.Learner().App.Order("stars", course.ID, "bahor").OK().Int("amount"))
	school.Pass(time.Minute)
	school.Learner().App.Order("stars", course.ID, "bahor").Refused(400, "INVALID_INPUT")
}

func TestTheSchoolsOwnTextsAreSaved(t *testing.T) {
	school, staff := newOffice(t)
	staff.Put("/api/admin/terms/en", JSON{"terms": "No refunds after a week."}).OK()
	staff.Put("/api/admin/assistant", JSON{"text": "We are in Samarkand."}).OK()
	assert.Contains(t, read(school.Browser(), "/terms"), "No refunds after a week.")
	assert.Contains(t, read(staff, "/admin/texts"), "We are in Samarkand.")
}

func TestExportsNeedACodeAndKeepFormulasAsText(t *testing.T) {
	school, staff := newOffice(t)
	course := school.Course()
	for range 2 {
		school.Learner(tgsim.Profile{FirstName: "=1+1", LastName: "Ёқубова"}).Buy(course.ID)
	}
	staff.Post("/api/admin/exports/learners", nil).Refused(403, "STEP_UP_REQUIRED")
	staff.Post("/api/admin/exports/orders", nil).Refused(403, "STEP_UP_REQUIRED")
	school.StepUpAsStaff(staff)

	forExcel := staff.Post("/api/admin/exports/learners", nil).OK()
	assert.Equal(t, `attachment; filename="learners-2027-03-01.csv"`, forExcel.Header.Get("Content-Disposition"))
	_, back, err := school.Roster.Preview(staff.Upload("learners", "back.csv", forExcel.Body)["uploadId"].(string))
	require.NoError(t, err)
	assert.Len(t, back.Rows, 2, "an export can be imported")

	standard := strings.TrimPrefix(string(staff.Post("/api/admin/exports/orders?format=standard", nil).OK().Body), "\ufeff")
	orders, err := csv.NewReader(strings.NewReader(standard)).ReadAll()
	require.NoError(t, err)
	require.Len(t, orders, 3)
	assert.Subset(t, orders[1], []string{"'=1+1 Ёқубова", "250", "Paid"})
	assert.Contains(t, read(staff, "/admin/audit?staff=true"), "Orders exported")
}

func TestTheDashboardCountsInTheSchoolsDays(t *testing.T) {
	school, _ := newOffice(t)
	course := school.Course()
	school.Pass(13*time.Hour - time.Minute)
	evening := school.Learner()
	evening.Buy(course.ID)
	evening.SignIn().Play(course.Lessons[0].ID)
	school.Pass(time.Minute)
	leaver := school.Learner()
	asked := leaver.App.Post("/api/auth/step-up", nil).OK()
	leaver.App.Post("/api/auth/step-up/verify", JSON{"requestId": asked.String("requestId"), "code": leaver.Code()}).OK()
	leaver.App.Delete("/api/auth/account", JSON{}).OK()
	school.Device().Post("/api/auth/login", JSON{"login": leaver.Phone, "password": schooltest.Password, "restore": true}).OK()

	figures := &insight.Service{Store: school.Store, Clock: school.Time, Zone: school.Config.Zone()}
	d, err := figures.Dashboard(t.Context(), 2)
	require.NoError(t, err)
	assert.Equal(t, insight.Series{{Label: "01.03", Value: 2}, {Label: "02.03", Value: 1}}, d.SignUps)
	assert.Equal(t, insight.Series{{Label: "01.03", Value: 250}, {Label: "02.03"}}, d.Stars)
	assert.EqualValues(t, 2, d.Devices[0].Value)
	assert.Equal(t, []int64{1, 1, 33, 100}, []int64{d.Deletions.Total(), d.Restorations.Total(), d.DeletionRate(), d.ReturnRate()})

	drop, err := figures.DropOff(t.Context(), course.ID)
	require.NoError(t, err)
	assert.Equal(t, []int64{1, 0}, []int64{drop.Started[0].Value, drop.Started[1].Value})
}
