package app

import (
	"context"
	"fmt"
	"net/http"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/internal/throttle"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// guarding is what notices and answers account sharing.
type guarding struct {
	Places   *geo.Locator
	Fraud    *fraud.Service
	Staff    *staff.Service
	Refusals *staff.Refusals
}

func (a *App) wireGuarding() error {
	a.Places = geo.Open(a.Config.GeoIPPath())
	a.closers = append(a.closers, a.Places.Close)
	a.Fraud = &fraud.Service{
		Store: a.Store, Clock: a.Clock, Config: a.Config, Log: a.Log, Outbox: a.Outbox, Sessions: a.Sessions, Places: a.Places,
		RateNotes: throttle.PerMinute(1, a.Clock),
	}
	a.Staff = &staff.Service{
		Store: a.Store, Clock: a.Clock, Config: a.Config, Outbox: a.Outbox,
		Access: a.Access, Accounts: a.Accounts, Billing: a.Billing, Devices: a.Devices, Fraud: a.Fraud,
	}
	a.Refusals = &staff.Refusals{Store: a.Store, Clock: a.Clock, Zone: a.Config.Zone(), Log: a.Log}
	a.listenForEvidence()
	// Nobody goes on paying for what they can no longer open.
	a.Fraud.Banned.On(func(ctx context.Context, user *store.User) error {
		return a.Billing.CancelAll(ctx, user.ID, store.BySystem())
	})

	(&bot.OwnDevices{Bot: a.Bot, Devices: a.Devices, Sessions: a.Sessions}).Register()
	(&bot.Appeals{Bot: a.Bot, Staff: a.Staff}).Register()
	(&bot.Moderation{Bot: a.Bot, Staff: a.Staff, Fraud: a.Fraud, Places: a.Places}).Register()

	a.Jobs.Every(fmt.Sprintf("0 %d * * *", a.Config.DigestHour), "digest", a.Staff.SendDigest)
	if a.Config.UpdatesGeoIP() {
		a.Jobs.Every("40 3 3 * *", "geoip", a.updatePlaces)
	}
	a.background = append(a.background, a.Refusals.Run, a.reportPlaces)
	return nil
}

func (a *App) listenForEvidence() {
	a.Auth.Arrived.On(a.Fraud.Arrived)
	a.Auth.PasswordPaused.On(a.Fraud.PasswordPaused)
	a.Accounts.PhoneChanged.On(a.Fraud.PhoneChanged)
	a.Web.Throttled.On(a.Fraud.Throttled)
	a.Media.Started.On(func(ctx context.Context, v media.Viewing) error { return a.Fraud.Started(ctx, v.Actor) })
	a.Media.Fetched.On(func(ctx context.Context, v media.Viewing) error {
		a.Fraud.Fetched(ctx, v.Actor, v.LessonID, v.Position)
		return nil
	})
	a.Web.Answered.On(func(_ context.Context, answer web.Answer) error {
		if answer.Status == http.StatusUnauthorized {
			a.Refusals.Add()
		}
		return nil
	})

	a.Accounts.Exporting.On(a.Fraud.Export)
	a.Accounts.Exporting.On(a.Staff.ExportAppeals)
	a.Accounts.Erasing.On(a.Store.AnonymiseEvidence)
}

func (a *App) updatePlaces(ctx context.Context) error {
	release, err := geo.Update(ctx, a.Config.GeoIPPath(), a.Clock.Now(), geo.UpdateOptions{BaseURL: string(a.Config.GeoIPSource)})
	if err == nil {
		a.Log.InfoContext(ctx, "the location database is updated", "month", release.Month)
	}
	return err
}

// reportPlaces says at start-up when the travel rule has nothing to go on.
func (a *App) reportPlaces(ctx context.Context) error {
	if status := a.Places.Status(); !status.Available {
		a.Log.WarnContext(ctx, "the travel rule is off until there is a location database: run `darsxona geoip update`", "cause", status.Err)
	}
	return nil
}
