package accountapi

import (
	"net/url"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

const (
	tripCookie    = "trip"
	voucherCookie = "voucher"
)

// CallbackPath is the redirect address to register with an OpenID Connect provider.
func CallbackPath(provider store.Provider) string { return "/auth/" + string(provider) + "/callback" }

func (h *Handler) depart(c *fiber.Ctx) error {
	page, trip, err := h.Auth.Depart(c.UserContext(), store.Provider(c.Params("provider")), web.LocalPath(c.Query("next"), "/learn"), nil)
	if err != nil {
		return err
	}
	h.Web.SetCookie(c, tripCookie, trip, auth.TripTTL)
	return c.Redirect(page, fiber.StatusSeeOther)
}

func (h *Handler) linkGoogle(c *fiber.Ctx) error {
	page, trip, err := h.Auth.Depart(c.UserContext(), store.ProviderGoogle, "/settings", web.Actor(c))
	if err != nil {
		return err
	}
	h.Web.SetCookie(c, tripCookie, trip, auth.TripTTL)
	return c.JSON(fiber.Map{"url": page})
}

func (h *Handler) unlinkGoogle(c *fiber.Ctx) error {
	return noContent(c, h.Accounts.UnlinkGoogle(c.UserContext(), web.Actor(c)))
}

func (h *Handler) returnFromProvider(c *fiber.Ctx) error {
	client, err := h.Web.Welcome(c, device.Hints{})
	if err != nil {
		return err
	}
	trip := h.Web.Cookie(c, tripCookie)
	h.Web.SetCookie(c, tripCookie, "", 0)
	voucher, next, err := h.Auth.Return(c.UserContext(), auth.Callback{
		Provider: store.Provider(c.Params("provider")), Trip: trip, State: c.Query("state"), Code: c.Query("code"), Client: client,
	})
	if refusal, ok := fault.As(err); ok && refusal.Kind == fault.Unauthenticated {
		return c.Redirect("/login?external=failed", fiber.StatusSeeOther)
	}
	if err != nil {
		return err
	}
	if voucher != "" {
		h.Web.SetCookie(c, voucherCookie, voucher, auth.TripTTL)
		next = "/login?" + url.Values{"external": {"vouched"}, "next": {next}}.Encode()
	}
	return c.Redirect(next, fiber.StatusSeeOther)
}

func (h *Handler) signInByVoucher(c *fiber.Ctx) error {
	body, client, err := arrive[signInOptions](h, c)
	if err != nil {
		return err
	}
	result, err := h.Auth.ByVoucher(c.UserContext(), h.Web.Cookie(c, voucherCookie), web.Lang(c), client, body.Restore)
	return h.signedIn(c, result, err)
}
