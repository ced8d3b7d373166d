package app

import (
	"context"
	"fmt"
	"time"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/assistant"
	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/checkin"
	"github.com/darsxona/darsxona/internal/click"
	"github.com/darsxona/darsxona/internal/payme"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/miniapp"
	"github.com/darsxona/darsxona/store"
)

// selling is the shop and the ways to pay.
type selling struct {
	Billing   *billing.Service
	Assistant *assistant.Service
	Checkins  *checkin.Service
}

func (a *App) wireSelling() error {
	a.wireBilling()
	a.wireAssistant()
	a.wireCheckins()

	// A provider without its key still has its routes, which refuse every call.
	paymeMerchant, clickShop := &payme.Merchant{Billing: a.Billing}, &click.Shop{Billing: a.Billing}
	if a.Config.PaymeKey != "" {
		a.Billing.Providers = append(a.Billing.Providers, paymeMerchant)
	}
	if a.Config.ClickSecretKey != "" {
		a.Billing.Providers = append(a.Billing.Providers, clickShop.Provider())
	}
	(&miniapp.Handler{
		Web: a.Web, Clock: a.Clock, Outbox: a.Outbox, Auth: a.Auth, Catalog: a.Catalog, Access: a.Access, Billing: a.Billing,
		Payme: paymeMerchant, Click: clickShop, Assistant: a.Assistant, Checkins: a.Checkins,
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

func (a *App) wireAssistant() {
	a.Assistant = &assistant.Service{
		Store: a.Store, Clock: a.Clock, Config: a.Config, Log: a.Log, Outbox: a.Outbox, Attempts: a.Attempts,
		Catalog: a.Catalog, Model: assistant.NewModel(a.Config.Selling),
	}
	(&bot.Support{Bot: a.Bot, Assistant: a.Assistant}).Register()

	a.Accounts.Exporting.On(func(ctx context.Context, export *account.Export) (err error) {
		export.Sections["chat"], err = a.Store.ChatMessages(ctx, export.User.ID, -1)
		return err
	})
	a.Accounts.Erasing.On(func(ctx context.Context, user *store.User) error { return a.Store.EraseChat(ctx, user.ID) })
}

func (a *App) wireCheckins() {
	a.Checkins = &checkin.Service{Store: a.Store, Clock: a.Clock, Config: a.Config, Outbox: a.Outbox}
	(&bot.Checkins{Bot: a.Bot, Checkins: a.Checkins, Sessions: a.Sessions}).Register()
	a.Jobs.Every(fmt.Sprintf("0 %d * * *", a.Config.CheckinReminderHour), "checkin-reminders", a.Checkins.Remind)

	a.Accounts.Exporting.On(func(ctx context.Context, export *account.Export) (err error) {
		export.Sections["checkins"], err = a.Store.Checkins(ctx, export.User.ID, "")
		return err
	})
	a.Accounts.Erasing.On(func(ctx context.Context, user *store.User) error { return a.Store.EraseCheckins(ctx, user.ID) })
}
