package admin

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/staff"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// latest bounds each list that grows with use, so that a busy account's page stays quick.
const latest = 15

// dossier is all that the page of one learner shows.
type dossier struct {
	Learner learner
	Status  i18n.Text
	File    staff.File
	Now     time.Time

	Grants        []store.Grant
	Subscriptions []billing.Subscription
	Orders        store.Page[store.Order]
	Devices       []store.Device
	Sessions      []store.Session
	Changes       []store.FieldChange
	Resets        []store.ResetAttempt
	Offences      []store.Offence
	Alerts        []store.Alert
	Deletions     []store.Deletion
	// Accounts are the person's others.
	Accounts []store.User
	Audit    store.Page[store.AuditEntry]

	Offers  offers
	Actors  actors
	Witness witness
	Words   wording
}

// Stands reports whether an offence still counts.
func (d *dossier) Stands(id string) bool {
	return slices.ContainsFunc(d.File.Offences, func(o store.Offence) bool { return o.ID == id })
}

func (h *Handler) learnerPage(c *fiber.Ctx) error {
	user, err := h.Store.User(c.UserContext(), pathID(c))
	if err != nil {
		return err
	}
	d, err := h.dossier(c.UserContext(), user, origin(c))
	if err != nil {
		return err
	}
	d.Words = wording{web.Lang(c)}
	return h.Web.Page(c, "admin/learner", d)
}

func (h *Handler) dossier(ctx context.Context, user *store.User, viewer store.Origin) (*dossier, error) {
	d := &dossier{Learner: h.learner(user), Status: h.Fraud.Status(user), Now: h.Clock.Now(), Witness: h.witness()}
	alerts, _, alertsErr := h.Store.Alerts(ctx, store.CaseFilter{UserID: user.ID, Limit: latest})
	err := errors.Join(
		into(&d.Alerts)(alerts, alertsErr),
		into(&d.File)(h.Staff.File(ctx, user, viewer)),
		into(&d.Grants)(h.Store.Grants(ctx, user.ID)),
		into(&d.Subscriptions)(h.Billing.Subscriptions(ctx, user.ID)),
		into(&d.Orders)(h.Store.OrderList(ctx, store.OrderSearch{UserID: user.ID}, 1)),
		into(&d.Devices)(h.Store.Devices(ctx, user.ID)),
		into(&d.Sessions)(h.Store.Sessions(ctx, user.ID, latest)),
		into(&d.Changes)(h.Store.FieldChanges(ctx, user.ID)),
		into(&d.Resets)(h.Store.ResetAttempts(ctx, user.ID, latest)),
		into(&d.Offences)(h.Store.Offences(ctx, user.PersonID)),
		into(&d.Deletions)(h.Store.Deletions(ctx, user.PersonID)),
		into(&d.Accounts)(h.Store.Accounts(ctx, user.PersonID)),
		into(&d.Audit)(h.Store.AuditLog(ctx, store.AuditSearch{UserID: user.ID, Except: "staff.viewed_user"}, 1)),
		into(&d.Offers)(h.offers(ctx)),
		into(&d.Actors)(h.actors(ctx)),
	)
	d.Accounts = slices.DeleteFunc(d.Accounts, func(other store.User) bool { return other.ID == user.ID })
	slices.Reverse(d.Grants)
	slices.Reverse(d.Devices)
	return d, err
}

// into stores a query's result and passes its error on.
func into[T any](place *T) func(T, error) error {
	return func(value T, err error) error {
		*place = value
		return err
	}
}
