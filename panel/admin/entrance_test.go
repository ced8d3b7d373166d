package admin_test

import (
	"strings"
	"testing"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
)

type JSON = schooltest.JSON

// newOffice returns a school, and its admin's browser in the back office.
func newOffice(t *testing.T, options ...schooltest.Option) (*schooltest.School, *schooltest.Client) {
	t.Helper()
	t.Parallel()
	school := schooltest.New(t, options...)
	return school, school.Staff()
}

// read returns a page's markup.
func read(staff *schooltest.Client, path string) string { return string(staff.Page(path).OK().Body) }

func TestTheLinkWorksOnceAndOnlyWithTheCode(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	link, browser := school.StaffLink(), school.Browser()
	token := JSON{"token": link.Query().Get("token")}
	school.Browser().Page(link.String()).OK() // a preview

	asked := browser.Post("/api/admin/enter", token).OK()
	school.Browser().Post("/api/admin/enter", token).Refused(401, "AUTH_DATA_REPLAYED")
	assert.Equal(t, 401, browser.Page("/admin").Status)

	answer := JSON{"requestId": asked.String("requestId"), "code": school.Admin.Code()}
	school.Browser().Post("/api/admin/enter/verify", answer).Refused(404, "INVALID_CODE")
	browser.Post("/api/admin/enter/verify", answer).OK()
	browser.Post("/api/admin/enter/verify", answer).Refused(404, "INVALID_CODE")
	assert.Contains(t, read(browser, "/admin/audit"), "Entered the back office")
	assert.NotContains(t, school.Logged(), token["token"])
}

func TestALinkExpiresAndWrongCodesAreCounted(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	late, browser := school.StaffLink(), school.Browser()
	school.Pass(5 * time.Minute)
	browser.Post("/api/admin/enter", JSON{"token": late.Query().Get("token")}).Refused(401, "AUTH_DATA_EXPIRED")
	browser.Post("/api/admin/enter", JSON{"token": school.Learner().HandoffToken("")}).Refused(401, "INVALID_CREDENTIALS")

	id := browser.Post("/api/admin/enter", JSON{"token": school.StaffLink().Query().Get("token")}).OK().String("requestId")
	for range 5 {
		browser.Post("/api/admin/enter/verify", JSON{"requestId": id, "code": "wrong"})
	}
	browser.Post("/api/admin/enter/verify", JSON{"requestId": id, "code": school.Admin.Code()}).Refused(403, "TOO_MANY_ATTEMPTS")
}

func TestALearnerGetsNoLink(t *testing.T) {
	t.Parallel()
	learner := schooltest.New(t).Learner()
	assert.Empty(t, learner.Say("/admin").Buttons)
	assert.Empty(t, learner.Say("/start admin").Buttons)
}

func TestEveryRouteButTheWayInIsForStaffAlone(t *testing.T) {
	school, _ := newOffice(t)
	ordinary := school.Device()
	ordinary.SignIn("/api/auth/telegram", school.Admin.Widget()).OK()

	checked := 0
	for _, route := range school.Web.Router.GetRoutes(true) {
		if !strings.Contains(route.Path, "/admin") || strings.Contains(route.Path, "/enter") {
			continue
		}
		path := strings.ReplaceAll(route.Path, ":id", "x")
		assert.Equal(t, fiber.StatusUnauthorized, school.Device().Do(route.Method, path, nil).Status, route.Method, path)
		assert.Equal(t, fiber.StatusForbidden, ordinary.Do(route.Method, path, nil).Status, route.Method, path)
		checked++
	}
	require.Greater(t, checked, 60)
}

func TestAStaffSessionEndsByTimeByLeavingOrWithTheRight(t *testing.T) {
	school, staff := newOffice(t, schooltest.Set("API_RATE_PER_MINUTE", "2"))
	staff.SignIn("/api/auth/telegram", school.Admin.Widget()).OK()
	for range 5 {
		staff.Post("/api/admin/courses", JSON{"title": "Free of the rate limit"}).OK()
	}
	copied := staff.Copy()
	staff.Post("/api/admin/leave", nil).OK()
	copied.Post("/api/admin/courses", nil).Refused(401, "SESSION_EXPIRED")
	assert.Equal(t, "panel", staff.Get("/api/auth/session").OK().String("scope"))

	staff = school.Staff()
	school.Pass(12 * time.Hour)
	assert.Contains(t, string(staff.Page("/admin").Body), "send /admin to the bot")

	staff = school.Staff()
	school.Settings["ADMIN_IDS"] = "42"
	school.Restart()
	staff.Post("/api/admin/courses", nil).Refused(401, "SESSION_EXPIRED")
}
