package app

import (
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/internal/throttle"
)

// guarding is what notices and answers account sharing.
type guarding struct {
	Places *geo.Locator
	Fraud  *fraud.Service
	Staff  *staff.Service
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
		Access: a.Access, Accounts: a.Accounts, Devices: a.Devices, Fraud: a.Fraud,
	}

	a.Auth.Arrived.On(a.Fraud.Arrived)
	a.Auth.PasswordPaused.On(a.Fraud.PasswordPaused)
	a.Web.Throttled.On(a.Fraud.Throttled)
	a.Accounts.PhoneChanged.On(a.Fraud.PhoneChanged)
	a.Accounts.Exporting.On(a.Fraud.Export)
	a.Accounts.Exporting.On(a.Staff.ExportAppeals)
	a.Accounts.Erasing.On(a.Store.AnonymiseEvidence)
	return nil
}
