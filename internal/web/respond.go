package web

import (
	"errors"
	"maps"
	"math"
	"net/url"
	"strconv"
	"strings"
	"syscall"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/templates"
)

var (
	errInternal = fault.New(0, "INTERNAL")
	// ErrDiskFull refuses a write that the disk has no room for.
	ErrDiskFull = fault.New(fault.OutOfSpace, "DISK_FULL")
)

var statuses = map[fault.Kind]int{
	0:                     fiber.StatusInternalServerError,
	fault.Invalid:         fiber.StatusBadRequest,
	fault.Unauthenticated: fiber.StatusUnauthorized,
	fault.Forbidden:       fiber.StatusForbidden,
	fault.NotFound:        fiber.StatusNotFound,
	fault.Conflict:        fiber.StatusConflict,
	fault.TooLarge:        fiber.StatusRequestEntityTooLarge,
	fault.TooMany:         fiber.StatusTooManyRequests,
	fault.Unavailable:     fiber.StatusServiceUnavailable,
	fault.OutOfSpace:      fiber.StatusInsufficientStorage,
}

// Page renders templates/pages/<name>.html. Directives widen its content
// security policy, as in "script-src 'self' https://telegram.org".
func (s *Server) Page(c *fiber.Ctx, name string, data any, directives ...string) error {
	lang := Lang(c)
	if chosen, ok := i18n.Parse(c.Query("lang")); ok {
		lang = chosen
		s.RememberLanguage(c, chosen)
	}
	view := templates.View{Lang: lang, School: s.Config.SchoolName, Path: c.Path(), Zone: s.Config.Zone(), Data: data}
	if actor := Actor(c); actor != nil {
		view.Viewer = &templates.Viewer{ID: actor.User.ID, Name: actor.User.Name()}
	}
	setPagePolicy(c, directives)
	c.Type("html", "utf-8")
	if err := s.Pages.Render(c, name, view); err != nil {
		return err
	}
	compress(c)
	return nil
}

// respondWithError is the one place where an error becomes a response.
func (s *Server) respondWithError(c *fiber.Ctx, err error) error {
	if errors.Is(err, fiber.ErrRequestTimeout) {
		// A browser opens connections ahead of need. It takes this status as a cue
		// to reconnect, and any other as the answer to its next request.
		return c.SendStatus(fiber.StatusRequestTimeout)
	}
	refusal, lang := s.refusalFor(c, err), Lang(c)
	status, message := statuses[refusal.Kind], refusal.Message.In(lang)
	c.Response().ResetBody()
	c.Response().Header.Del(fiber.HeaderContentDisposition)
	c.Set(fiber.HeaderCacheControl, "no-store")
	c.Status(status)

	if state(c) != nil && isPage(c) && !strings.HasPrefix(c.Path(), "/api/") {
		if s.asksToSignIn(c, refusal) {
			return c.Redirect("/login?"+url.Values{"next": {c.OriginalURL()}}.Encode(), fiber.StatusSeeOther)
		}
		if refusal.Kind == fault.Unauthenticated {
			message = lang.T("error.staff_only")
		}
		return s.Page(c, "error", templates.Problem{Status: status, Code: refusal.Code, Message: message})
	}

	body := map[string]any{"code": refusal.Code, "message": message}
	maps.Copy(body, refusal.Details)
	if len(refusal.Fields) > 0 {
		fields := make(map[string]string, len(refusal.Fields))
		for name, problem := range refusal.Fields {
			fields[name] = problem.In(lang)
		}
		body["fields"] = fields
	}
	if refusal.RetryAfter > 0 {
		seconds := int(math.Ceil(refusal.RetryAfter.Seconds()))
		body["retryAfter"] = seconds
		c.Set(fiber.HeaderRetryAfter, strconv.Itoa(seconds))
	}
	return c.JSON(body)
}

// asksToSignIn reports whether the login page is the next step. It asks the
// session what happened and says so. Staff never sign in there.
func (s *Server) asksToSignIn(c *fiber.Ctx, refusal *fault.Error) bool {
	return !strings.HasPrefix(c.Path(), "/admin") &&
		(refusal.Kind == fault.Unauthenticated || errors.Is(refusal, device.ErrOverLimit) || errors.Is(refusal, session.ErrWrongScope))
}

func (s *Server) refusalFor(c *fiber.Ctx, err error) *fault.Error {
	if refusal, ok := fault.As(err); ok {
		return refusal
	}
	if routing, ok := errors.AsType[*fiber.Error](err); ok && routing.Code < fiber.StatusInternalServerError {
		switch routing.Code {
		case fiber.StatusNotFound, fiber.StatusMethodNotAllowed:
			return fault.ErrNotFound
		case fiber.StatusRequestEntityTooLarge, fiber.StatusRequestHeaderFieldsTooLarge:
			return fault.ErrTooLarge
		default:
			return fault.ErrInvalidInput
		}
	}
	s.Log.Error("request failed", "method", c.Method(), "route", c.Route().Path, "error", err)
	switch {
	case errors.Is(err, syscall.ENOSPC):
		return ErrDiskFull
	case store.IsUnavailable(err):
		return fault.ErrUnavailable
	default:
		return errInternal
	}
}
