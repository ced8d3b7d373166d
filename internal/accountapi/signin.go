package accountapi

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// signInOptions are the members that any sign-in's body may carry.
type signInOptions struct {
	Device  device.Hints `json:"device"`
	Restore bool         `json:"restore"`
}

func (o signInOptions) hints() device.Hints { return o.Device }

// arrive decodes the body of a sign-in and identifies its client.
func arrive[T interface{ hints() device.Hints }](h *Handler, c *fiber.Ctx) (T, device.Client, error) {
	body, err := web.Bind[T](c)
	if err != nil {
		return body, device.Client{}, err
	}
	client, err := h.Web.Welcome(c, body.hints())
	return body, client, err
}

func (h *Handler) signInByTelegram(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		InitData *string `json:"initData"`
	}](h, c)
	if err != nil {
		return err
	}
	if body.InitData != nil {
		result, err := h.Auth.ByInitData(c.UserContext(), *body.InitData, client, body.Restore)
		return h.signedIn(c, result, err)
	}
	fields, err := tgauth.WidgetFields(web.Body(c), "device", "restore")
	if err != nil || len(fields) == 0 {
		return fault.Field("initData", i18n.M("field.required"))
	}
	result, err := h.Auth.ByWidget(c.UserContext(), fields, client, body.Restore)
	return h.signedIn(c, result, err)
}

func (h *Handler) register(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		account.SignUp
		InitData string `json:"initData"`
	}](h, c)
	if err != nil {
		return err
	}
	if body.InitData != "" {
		result, err := h.Auth.Complete(c.UserContext(), body.InitData, body.SignUp, client, web.Actor(c))
		return h.signedIn(c, result, err)
	}
	result, err := h.Auth.Register(c.UserContext(), body.SignUp, web.Lang(c), client)
	return h.signedIn(c, result, err)
}

func (h *Handler) signInByPassword(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		Login    string `json:"login"`
		Password string `json:"password"`
	}](h, c)
	if err != nil {
		return err
	}
	result, err := h.Auth.ByPassword(c.UserContext(), body.Login, body.Password, client, body.Restore)
	return h.signedIn(c, result, err)
}

func (h *Handler) signInByHandoff(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		Token  string `json:"token"`
		Switch bool   `json:"switch"`
	}](h, c)
	if err != nil {
		return err
	}
	handoff := auth.Handoff{Token: body.Token, Client: client, Switch: body.Switch}
	if actor := web.Actor(c); actor != nil && actor.Session.Scope == store.ScopePanel {
		handoff.SignedIn = actor.User
	}
	result, err := h.Auth.ByHandoff(c.UserContext(), handoff)
	return h.signedIn(c, result, err)
}

func (h *Handler) reverify(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		account.Answer
	}](h, c)
	if err != nil {
		return err
	}
	result, err := h.Auth.Reverify(c.UserContext(), body.Answer, client)
	return h.signedIn(c, result, err)
}

func (h *Handler) resendCode(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		RequestID string `json:"requestId"`
	}](h, c)
	if err != nil {
		return err
	}
	prompt, err := h.Auth.ResendCode(c.UserContext(), body.RequestID, client)
	if err != nil {
		return err
	}
	return c.JSON(prompt)
}

func (h *Handler) replaceDevice(c *fiber.Ctx) error {
	body, client, err := arrive[struct {
		signInOptions
		Ticket   string `json:"ticket"`
		DeviceID string `json:"deviceId"`
	}](h, c)
	if err != nil {
		return err
	}
	result, err := h.Auth.ReplaceDevice(c.UserContext(), body.Ticket, text.Clean(body.DeviceID), client)
	return h.signedIn(c, result, err)
}
