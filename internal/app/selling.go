package app

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/miniapp"
	"github.com/darsxona/darsxona/store"
)

// selling is the shop and the ways to pay.
type selling struct {
	Billing *billing.Service
}

func (a *App) wireSelling() error {
	a.wireBilling()
	(&miniapp.Handler{
		Web: a.Web, Clock: a.Clock, Outbox: a.Outbox, Auth: a.Auth, Catalog: a.Catalog, Access: a.Access, Billing: a.Billing,
	}).Route()
	return nil
}

func (a *App) wireBilling() {
	a.Billing = &billing.Service{
		Store: a.Store, Clock: a.Clock, Config: a.Config, Log: a.Log, Outbox: a.Outbox, Access: a.Access,
		Providers: []billing.Provider{bot.Stars{Client: a.Bot.Client}}, WatchButton: a.Auth.WatchButton,
	}
	(&bot.Payments{Bot: a.Bot, Billing: a.Billing}).Register()

	jobs.Handle(a.Jobs, time.Minute, a.Billing.SendRefund)
	jobs.Handle(a.Jobs, time.Minute, a.Billing.SendStopRenewal)
	a.Jobs.Every("*/10 * * * *", "reconcile", a.Billing.Reconcile)
	a.Jobs.Every("7 * * * *", "expiry-reminders", a.Billing.Remind)

	a.Accounts.Deleted.On(func(ctx context.Context, user *store.User) error {
		return a.Billing.CancelAll(ctx, user.ID, store.BySystem().Because("account deleted"))
	})
	a.Accounts.Exporting.On(func(ctx context.Context, export *account.Export) error {
		return a.Billing.Export(ctx, export.User.ID, export.Sections)
	})
	a.Accounts.Erasing.On(func(ctx context.Context, user *store.User) error {
		// Renewals are stopped first, since that needs the payer's Telegram id.
		if err := a.Billing.CancelAll(ctx, user.ID, store.ByOperator()); err != nil {
			return err
		}
		return a.Store.ForgetPayer(ctx, user.ID)
	})
}
