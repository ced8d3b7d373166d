// Package web is the plumbing that the Mini App, the panel and the account API
// share: who is calling, in which language, and how a refusal becomes a response.
package web

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/valyala/fasthttp"

	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/event"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/throttle"
	"github.com/darsxona/darsxona/templates"
)

const (
	requestTimeout = 30 * time.Second
	// longTimeout is for routes that take a large body over a slow line.
	longTimeout = 15 * time.Minute
)

// Server holds the routes and what their handlers share.
type Server struct {
	Config   *config.Config
	Log      *slog.Logger
	Pages    *templates.Set
	Devices  *device.Service
	Sessions *session.Service
	// APIRate limits each learner's API calls.
	APIRate *throttle.Throttle
	// Telegram says where Telegram's own scripts come from.
	Telegram TelegramScripts

	// Router is set by [Server.Init].
	Router *fiber.App
	// Throttled fires for each call that APIRate refuses.
	Throttled event.Hook[*session.Actor]
	// Answered fires after every request. Listeners must be quick.
	Answered event.Hook[Answer]

	streamed []string
}

// Answer describes a finished request.
type Answer struct {
	Method string
	// Route is the pattern, never the path, which may hold a token.
	Route  string
	Status int
	Took   time.Duration
}

// TelegramScripts are the addresses of the scripts that pages load from Telegram.
type TelegramScripts struct {
	WebApp      string
	LoginWidget string
	// Simulated says that they are the demo's stand-ins, and that the demo's
	// page, on our own origin, frames the Mini App.
	Simulated bool
}

// LiveTelegram is the real thing.
func LiveTelegram() TelegramScripts {
	return TelegramScripts{
		WebApp:      "https://telegram.org/js/telegram-web-app.js?63",
		LoginWidget: "https://telegram.org/js/telegram-widget.js?22",
	}
}

// Init creates the router, with what every request goes through and the routes
// that belong to no subject.
func (s *Server) Init() {
	s.Router = fiber.New(fiber.Config{
		DisableStartupMessage: true,
		CaseSensitive:         true,
		// Fiber's strings otherwise point into buffers that the next request reuses.
		Immutable: true,
		// Past this size a body is streamed, and limitBody decides what to do with it.
		BodyLimit:                    MaxJSONBody,
		StreamRequestBody:            true,
		DisablePreParseMultipartForm: true,
		ReadBufferSize:               16 << 10,
		ReadTimeout:                  requestTimeout,
		WriteTimeout:                 2 * time.Minute,
		IdleTimeout:                  75 * time.Second,
		ErrorHandler:                 s.respondWithError,
	})
	server := s.Router.Server()
	server.Logger, server.SecureErrorLogMessage = quietLogger{s.Log}, true
	server.HeaderReceived = func(header *fasthttp.RequestHeader) fasthttp.RequestConfig {
		if s.isStreamed(string(header.RequestURI())) {
			return fasthttp.RequestConfig{ReadTimeout: longTimeout}
		}
		return fasthttp.RequestConfig{}
	}

	s.Router.Use(s.serve)
	s.routeAssets()
}

// Stream exempts the paths under prefix from the limit on bodies and gives them
// more time. Their handlers read with [BodyStream], under a limit of their own.
func (s *Server) Stream(prefix string) { s.streamed = append(s.streamed, prefix) }

func (s *Server) isStreamed(path string) bool {
	for _, prefix := range s.streamed {
		if strings.HasPrefix(path, prefix) {
			return true
		}
	}
	return false
}

// serve wraps every request.
func (s *Server) serve(c *fiber.Ctx) error {
	started, streamed, timeout := time.Now(), s.isStreamed(c.Path()), requestTimeout
	if streamed {
		timeout = longTimeout
	}
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	c.SetUserContext(ctx)
	c.Locals(requestKey{}, &request{server: s})
	s.setSecurityHeaders(c)

	if err := s.handle(c, streamed); err != nil {
		if err := s.respondWithError(c, err); err != nil {
			return err
		}
	}
	// What is left of a body would be taken for the connection's next request.
	if length := c.Request().Header.ContentLength(); c.Request().IsBodyStream() && (length > 0 || length == chunked) {
		c.Context().SetConnectionClose()
	}

	answer := Answer{Method: c.Method(), Route: c.Route().Path, Status: c.Response().StatusCode(), Took: time.Since(started)}
	if s.Log.Enabled(ctx, slog.LevelDebug) {
		s.Log.DebugContext(ctx, "request", "method", answer.Method, "route", answer.Route, "status", answer.Status, "took", answer.Took)
	}
	return s.Answered.Fire(ctx, answer)
}

func (s *Server) handle(c *fiber.Ctx, streamed bool) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if err := s.refuseCrossOrigin(c); err != nil {
		return err
	}
	if !streamed {
		if err := LimitBody(c, MaxJSONBody); err != nil {
			return err
		}
	}
	return c.Next()
}

// quietLogger takes fasthttp's complaints about broken connections, which are routine.
type quietLogger struct{ log *slog.Logger }

func (l quietLogger) Printf(format string, args ...any) {
	l.log.Debug("connection", "detail", fmt.Sprintf(format, args...))
}
