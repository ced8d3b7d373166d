package app

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/accountapi"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/mail"
	"github.com/darsxona/darsxona/internal/oidc"
	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/internal/throttle"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/store"
)

// identity is who a learner is and what they hold. Every other subject builds on it.
type identity struct {
	Catalog  *catalog.Service
	Access   *access.Service
	Codes    *otp.Service
	Devices  *device.Service
	Sessions *session.Service
	Accounts *account.Service
	Auth     *auth.Service
}

func (a *App) wireIdentity() (err error) {
	a.Catalog = &catalog.Service{Store: a.Store}
	a.Access = &access.Service{Store: a.Store, Clock: a.Clock}
	a.Codes = &otp.Service{Store: a.Store, Keys: a.Keys, Clock: a.Clock, Config: a.Config, Attempts: a.Attempts, Outbox: a.Outbox}
	a.Devices = &device.Service{Store: a.Store, Keys: a.Keys, Clock: a.Clock, Config: a.Config, Outbox: a.Outbox}
	a.Sessions = &session.Service{Store: a.Store, Keys: a.Keys, Clock: a.Clock, Config: a.Config, Log: a.Log, Devices: a.Devices}
	a.Accounts = &account.Service{
		Store: a.Store, Keys: a.Keys, Clock: a.Clock, Config: a.Config, Outbox: a.Outbox, Attempts: a.Attempts,
		Codes: a.Codes, Passwords: a.Passwords, Devices: a.Devices, Sessions: a.Sessions, Access: a.Access,
	}
	a.Auth = &auth.Service{
		Store: a.Store, Keys: a.Keys, Clock: a.Clock, Config: a.Config, Log: a.Log, Outbox: a.Outbox, Attempts: a.Attempts,
		Codes: a.Codes, Passwords: a.Passwords, Accounts: a.Accounts, Devices: a.Devices, Sessions: a.Sessions,
		Providers:          a.providers(),
		Telegram:           tgauth.NewVerifier(a.Config.BotToken),
		UnsignedByAddress:  throttle.PerMinute(int(a.Config.SignInRatePerAddress), a.Clock),
		SignedByTelegramID: throttle.PerMinute(int(a.Config.SignInRatePerTelegram), a.Clock),
		FormsByAddress:     throttle.PerMinute(int(a.Config.FormRatePerAddress), a.Clock),
	}
	if a.Config.SMTPURL != "" {
		if a.Accounts.Mail, err = mail.NewSender(a.Config.SMTPURL, a.Config.MailFrom); err != nil {
			return fmt.Errorf("SMTP_URL and MAIL_FROM: %w", err)
		}
	}
	return nil
}

func (a *App) providers() map[store.Provider]*oidc.Client {
	providers := map[store.Provider]*oidc.Client{}
	add := func(provider store.Provider, issuer config.URL, clientID, clientSecret string, scopes []string) {
		if clientSecret != "" {
			providers[provider] = oidc.New(oidc.Config{
				Issuer: string(issuer), ClientID: clientID, ClientSecret: clientSecret, Scopes: scopes,
				RedirectURL: a.Config.Link(accountapi.CallbackPath(provider)), Now: a.Clock.Now,
			})
		}
	}
	botID, _, _ := strings.Cut(a.Config.BotToken, ":")
	add(store.ProviderTelegram, a.Config.TelegramIssuer, cmp.Or(a.Config.TelegramClientID, botID), a.Config.TelegramClientSecret, oidc.TelegramScopes)
	add(store.ProviderGoogle, a.Config.GoogleIssuer, a.Config.GoogleClientID, a.Config.GoogleClientSecret, oidc.GoogleScopes)
	return providers
}

func (a *App) wireAccounts() error {
	(&accountapi.Handler{Web: a.Web, Auth: a.Auth, Accounts: a.Accounts}).Route()
	(&bot.Learners{Bot: a.Bot, Auth: a.Auth, Catalog: a.Catalog, Access: a.Access}).Register()
	(&bot.Accounts{Bot: a.Bot, Accounts: a.Accounts}).Register()
	jobs.Handle(a.Jobs, time.Minute, a.Accounts.SendMail)
	a.Jobs.Every("17 * * * *", "cleanup", a.Store.DeleteSpent)
	return nil
}
