package admin

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/sheet"
	"github.com/darsxona/darsxona/internal/web"
)

func (h *Handler) routeExports() {
	// A large school's export needs longer than an ordinary request is given.
	h.Web.Stream(apiPath + "/exports/")
	h.api(fiber.MethodPost, "/exports/learners", h.export("learners", h.Roster.ExportLearners))
	h.api(fiber.MethodPost, "/exports/orders", h.export("orders", h.Roster.ExportOrders))
}

// export guards and audits a download of everyone's data.
func (h *Handler) export(name string, write func(context.Context, *sheet.Writer, i18n.Lang) error) fiber.Handler {
	return func(c *fiber.Ctx) error {
		if err := h.Accounts.RequireStepUp(web.Actor(c)); err != nil {
			return err
		}
		if err := h.Store.Audit(c.UserContext(), origin(c), name+".exported", "", ""); err != nil {
			return err
		}
		return h.sendTable(c, name, func(table *sheet.Writer, lang i18n.Lang) error { return write(c.UserContext(), table, lang) })
	}
}

// sendTable answers with a CSV file, for Excel unless the query says format=standard.
// It goes by way of the disk, so that a failure half-way is an error and not a short file.
func (h *Handler) sendTable(c *fiber.Ctx, name string, write func(*sheet.Writer, i18n.Lang) error) error {
	dialect := sheet.Excel
	if c.Query("format") == "standard" {
		dialect = sheet.Standard
	}
	file, err := os.CreateTemp(h.Uploads.Dir, "export-")
	if err != nil {
		return err
	}
	// An open file outlives its name, so not even a crash leaves it behind.
	_ = os.Remove(file.Name())

	table := sheet.NewWriter(file, dialect)
	if err := errors.Join(write(table, web.Lang(c)), table.Close()); err != nil {
		return errors.Join(err, file.Close())
	}
	size, err := file.Seek(0, io.SeekCurrent)
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		return errors.Join(err, file.Close())
	}
	c.Attachment(name + "-" + h.Clock.Now().In(h.Web.Config.Zone()).Format(time.DateOnly) + ".csv")
	c.Set(fiber.HeaderContentType, dialect.ContentType())
	return c.SendStream(file, int(size))
}
