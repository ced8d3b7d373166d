package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"syscall"
	"time"

	"github.com/gofiber/fiber/v2"
	"golang.org/x/sync/errgroup"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/throttle"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/templates"
)

// drainTimeout is how long requests under way get to finish at shutdown.
const drainTimeout = 10 * time.Second

func (a *App) wireTransports() error {
	pages, err := templates.New()
	if err != nil {
		return err
	}
	a.Web = &web.Server{
		Config: a.Config, Log: a.Log, Pages: pages, Devices: a.Devices, Sessions: a.Sessions, Telegram: a.Scripts,
		APIRate: throttle.PerMinute(int(a.Config.APIRatePerMinute), a.Clock),
	}
	a.Web.Init()
	a.Web.Router.Get("/", func(c *fiber.Ctx) error { return c.Redirect("/shop") })
	a.Web.Router.Get("/healthz", func(c *fiber.Ctx) error { return c.SendString("ok\n") })
	a.Web.Router.Get("/readyz", a.ready)

	// Commands other than serve need no token, and never call Telegram.
	telegram := a.Config.Telegram
	telegram.BotToken = cmp.Or(telegram.BotToken, "none")
	client, err := bot.NewClient(telegram)
	if err != nil {
		return err
	}
	a.Bot = bot.New(bot.Options{
		Config: a.Config, Store: a.Store, Keys: a.Keys, Clock: a.Clock, Log: a.Log, Outbox: a.Outbox, Client: client, RetryDelay: a.RetryDelay,
	})
	a.Bot.Route(a.Web)
	sender := &bot.Sender{Store: a.Store, Clock: a.Clock, Log: a.Log, Outbox: a.Outbox, Client: client, Pace: a.Pace, RetryDelay: a.RetryDelay}

	a.Jobs = jobs.New(jobs.Options{Store: a.Store, Log: a.Log, Zone: a.Config.Zone(), PollEvery: a.PollJobsEvery})
	a.background = append(a.background, a.Bot.Run, a.Jobs.Run, func(ctx context.Context) error {
		sender.Run(ctx)
		return nil
	})
	if a.Cron {
		a.background = append(a.background, a.Jobs.RunCron)
	}
	return nil
}

// ready says whether learners can be served, which Telegram has no part in.
func (a *App) ready(c *fiber.Ctx) error {
	ctx, cancel := context.WithTimeout(c.UserContext(), 2*time.Second)
	defer cancel()
	if err := a.Store.Ping(ctx); err != nil {
		return c.Status(fiber.StatusServiceUnavailable).SendString("the database does not answer\n")
	}
	return c.SendString("ok\n")
}

// Listen opens a TCP port. Setting names where the address came from, for the error.
func Listen(ctx context.Context, address, setting string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("%s is already in use: stop the program that has it, or change %s", address, setting)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s, check %s: %w", address, setting, err)
	}
	return listener, nil
}

// Serve runs the school until ctx ends or a part of it fails, and then lets what
// is under way finish. The web stops first, so that the rest sees its last work.
func (a *App) Serve(ctx context.Context, listener net.Listener) error {
	group, running := errgroup.WithContext(ctx)
	afterWeb, webStopped := context.WithCancel(context.WithoutCancel(ctx))
	defer webStopped()

	for _, run := range a.background {
		group.Go(func() error { return run(afterWeb) })
	}
	group.Go(func() error {
		if err := a.Web.Router.Listener(listener); running.Err() == nil {
			return fmt.Errorf("the web server stopped: %w", err)
		}
		return nil
	})
	group.Go(func() error {
		defer webStopped()
		<-running.Done()
		if err := a.Web.Router.ShutdownWithTimeout(drainTimeout); errors.Is(err, context.DeadlineExceeded) {
			a.Log.Warn("some requests were cut off by the shutdown")
		}
		// A server that had not begun to serve has nothing to shut down but this.
		_ = listener.Close()
		return nil
	})
	return group.Wait()
}
