package app

import (
	"cmp"
	"context"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/throttle"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/templates"
)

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
