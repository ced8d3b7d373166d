// Package admin is the back office: pages under /admin, rendered on the server,
// and the JSON routes under /api/admin that their buttons and forms call. All
// but the way in need the staff scope, which is checked on every request.
package admin

import (
	"net/http"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/assistant"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/insight"
	"github.com/darsxona/darsxona/internal/learning"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/roster"
	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/internal/upload"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

const apiPath = "/api/admin"

// Handler serves the back office. Pages read from the store; every change goes
// through the same rules as the bot's commands.
type Handler struct {
	Web       *web.Server
	Store     *store.Store
	Clock     clock.Clock
	Outbox    *notify.Outbox
	Auth      *auth.Service
	Accounts  *account.Service
	Access    *access.Service
	Authoring *authoring.Service
	Roster    *roster.Service
	Insight   *insight.Service
	Billing   *billing.Service
	Assistant *assistant.Service
	Media     *media.Service
	Learning  *learning.Service
	Fraud     *fraud.Service
	Staff     *staff.Service
	Places    *geo.Locator
	Uploads   *upload.Folder
	// Tus is the server of Uploads, which tells clients that it is at [UploadsPath].
	Tus http.Handler
}

// Route adds the back office's routes.
func (h *Handler) Route() {
	h.routeEntrance()
	h.routeUploads()
	h.routeCourses()
	h.routeLessons()
	h.routeVideos()
	h.routeTraces()
	h.routeComments()
	h.routePlans()
	h.routePromos()
	h.routeTexts()
	h.routeOrders()
	h.routeFraud()
	h.routeAppeals()
	h.routeModeration()
	h.routeLearners()
	h.routeImports()
	h.routeExports()
	h.page("", h.dashboardPage)
	h.page("/audit", h.auditPage)
}

// page adds a page for staff alone.
func (h *Handler) page(path string, handle fiber.Handler) {
	h.Web.Router.Get("/admin"+path, h.showTheWayIn, h.Web.Staff(), handle)
}

// api adds a JSON route for staff alone.
func (h *Handler) api(method, path string, handle fiber.Handler) {
	h.Web.Router.Add(method, apiPath+path, h.Web.Staff(), handle)
}

// action makes a handler of a change that takes a JSON body and has no answer.
func action[Body any](do func(*fiber.Ctx, Body) error) fiber.Handler {
	return func(c *fiber.Ctx) error {
		body, err := web.Bind[Body](c)
		if err != nil {
			return err
		}
		return done(c, do(c, body))
	}
}

// done answers a change that has nothing to say.
func done(c *fiber.Ctx, err error) error {
	if err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}

// created answers with a new thing's id, and with its page under a folder of /admin.
func created(c *fiber.Ctx, folder, id string) error {
	return c.Status(fiber.StatusCreated).JSON(fiber.Map{"id": id, "next": "/admin/" + folder + "/" + id})
}

func pathID(c *fiber.Ctx) string { return web.Param(c, "id") }

// pathSerial is pathID for rows that are numbered. What is not a number finds nothing.
func pathSerial(c *fiber.Ctx) int64 {
	serial, _ := strconv.ParseInt(pathID(c), 10, 64)
	return serial
}

func origin(c *fiber.Ctx) store.Origin { return web.Actor(c).Origin() }
