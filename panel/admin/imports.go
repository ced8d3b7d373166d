package admin

import (
	"errors"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/roster"
	"github.com/darsxona/darsxona/internal/sheet"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

const listedImports, previewRows, previewRejections = 10, 10, 100

func (h *Handler) routeImports() {
	h.page("/import", h.importPage)
	h.page("/import/:id", h.previewPage)
	h.api(fiber.MethodPost, "/imports/preview", h.checkImport)
	h.api(fiber.MethodGet, "/imports/:id/rejected", h.downloadRejected)
	h.api(fiber.MethodPost, "/imports/:id", h.startImport)

	h.page("/waiting", h.waitingPage)
	h.api(fiber.MethodPost, "/waiting", h.grantToContact)
	h.api(fiber.MethodPost, "/waiting/cancel", action(h.cancelWaiting))
}

func (h *Handler) importPage(c *fiber.Ctx) error {
	imports, err := h.Store.Imports(c.UserContext(), listedImports)
	if err != nil {
		return err
	}
	offers, err := h.offers(c.UserContext())
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/import", fiber.Map{"Imports": imports, "Offers": offers, "MaxRows": sheet.MaxRows})
}

// checkImport refuses an unreadable file while the upload's own row can still say why.
func (h *Handler) checkImport(c *fiber.Ctx) error {
	body, err := web.Bind[uploaded](c)
	if err != nil {
		return err
	}
	file, _, err := h.Roster.Preview(body.UploadID)
	if err != nil {
		return err
	}
	return created(c, "import", file.ID)
}

// rejection is a rejected row with its reason in words.
type rejection struct {
	sheet.Rejected
	Why i18n.Text
}

func (h *Handler) previewPage(c *fiber.Ctx) error {
	file, list, err := h.Roster.Preview(pathID(c))
	if err != nil {
		return err
	}
	offers, err := h.offers(c.UserContext())
	if err != nil {
		return err
	}
	rows := list.Rows[:min(len(list.Rows), previewRows)]
	for i := range rows {
		rows[i].Phone = phone.Format(rows[i].Phone)
	}
	var rejections []rejection
	for _, row := range list.Rejected[:min(len(list.Rejected), previewRejections)] {
		rejections = append(rejections, rejection{Rejected: row, Why: roster.Explain(row)})
	}
	return h.Web.Page(c, "admin/import_preview", fiber.Map{"File": file, "List": list, "Rows": rows, "Rejections": rejections, "Offers": offers})
}

func (h *Handler) downloadRejected(c *fiber.Ctx) error {
	_, list, err := h.Roster.Preview(pathID(c))
	if err != nil {
		return err
	}
	return h.sendTable(c, "rejected", func(table *sheet.Writer, lang i18n.Lang) error {
		if err := table.Write(lang.T("admin.column.line"), lang.T("admin.column.value"), lang.T("admin.column.reason")); err != nil {
			return err
		}
		for _, row := range list.Rejected {
			if err := table.Write(row.Line, row.Value, roster.Explain(row).In(lang)); err != nil {
				return err
			}
		}
		return nil
	})
}

// offered is the body of a route that names a course or a plan.
type offered struct {
	// Offer is its id or slug.
	Offer string `json:"offer"`
}

func (h *Handler) findOffer(c *fiber.Ctx, body offered) (access.Offer, error) {
	offer, err := h.Access.Offer(c.UserContext(), text.Clean(body.Offer))
	if errors.Is(err, store.ErrNotFound) {
		err = fault.Field("offer", i18n.M("admin.field.choose"))
	}
	return offer, err
}

func (h *Handler) startImport(c *fiber.Ctx) error {
	body, err := web.Bind[offered](c)
	if err != nil {
		return err
	}
	offer, err := h.findOffer(c, body)
	if err != nil {
		return err
	}
	if err := h.Roster.StartImport(c.UserContext(), pathID(c), offer, origin(c)); err != nil {
		return err
	}
	return c.Status(fiber.StatusAccepted).JSON(fiber.Map{"next": "/admin/import"})
}
