package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
)

func (h *Handler) routeTexts() {
	h.page("/texts", h.textsPage)
	h.api(fiber.MethodPut, "/terms/:id", action(func(c *fiber.Ctx, body struct{ Terms string }) error {
		lang, known := i18n.Parse(pathID(c))
		if !known {
			return fault.ErrNotFound
		}
		return h.Billing.SetTerms(c.UserContext(), lang, body.Terms, origin(c))
	}))
	h.api(fiber.MethodPut, "/assistant", action(func(c *fiber.Ctx, body struct{ Text string }) error {
		return h.Assistant.SetNotes(c.UserContext(), body.Text, origin(c))
	}))
}

func (h *Handler) textsPage(c *fiber.Ctx) error {
	notes, err := h.Assistant.Notes(c.UserContext())
	if err != nil {
		return err
	}
	terms := map[i18n.Lang]string{}
	for _, lang := range i18n.Languages() {
		if terms[lang], err = h.Billing.OwnTerms(c.UserContext(), lang); err != nil {
			return err
		}
	}
	return h.Web.Page(c, "admin/texts", fiber.Map{"Terms": terms, "Notes": notes})
}
