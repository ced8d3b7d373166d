package account

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

// Export is a learner's copy of their data.
type Export struct {
	User *store.User
	// Sections become the members of a JSON object.
	Sections map[string]any
}

type object = map[string]any

// Export gathers everything that the school holds about the actor's account,
// except what would help a thief: hashes, keys and staff's identities.
func (s *Service) Export(ctx context.Context, actor *session.Actor) (map[string]any, error) {
	if err := s.RequireStepUp(actor); err != nil {
		return nil, err
	}
	u := actor.User
	changes, changesErr := s.Store.FieldChanges(ctx, u.ID)
	devices, devicesErr := s.Store.Devices(ctx, u.ID)
	signIns, signInsErr := s.Store.SignIns(ctx, u.ID, time.Time{})
	grants, grantsErr := s.Store.Grants(ctx, u.ID)
	resets, resetsErr := s.Store.ResetAttempts(ctx, u.ID, -1)
	events, eventsErr := s.Store.AuditEntries(ctx, u.ID, -1, securityActions...)
	usage, usageErr := s.Store.Usages(ctx, u.PersonID, -1)
	record, recordErr := s.Record(ctx, u)
	if err := errors.Join(changesErr, devicesErr, signInsErr, grantsErr, resetsErr, eventsErr, usageErr, recordErr); err != nil {
		return nil, err
	}

	export := &Export{User: u, Sections: object{
		"exportedAt": s.Clock.Now(),
		"profile": object{
			"id": u.ID, "username": u.Handle, "firstName": u.FirstName, "lastName": u.LastName, "address": u.Address,
			"phone": u.Phone, "phoneVerified": u.PhoneVerified, "email": u.Email, "emailVerified": u.EmailVerified,
			"telegramId": u.TelegramID, "telegramUsername": u.TelegramUsername, "googleId": u.GoogleID,
			"language": u.Language, "currency": u.Currency, "tier": actor.Tier, "createdAt": u.CreatedAt,
		},
		"history": each(changes, func(c store.FieldChange) object {
			by, _, _ := strings.Cut(c.Actor, ":")
			return object{"field": c.Field, "from": c.OldValue, "to": c.NewValue, "at": c.CreatedAt, "by": by}
		}),
		"devices": each(devices, func(d store.Device) object {
			return object{"name": d.Name, "userAgent": d.UserAgent, "addedAt": d.CreatedAt, "lastUsedAt": d.LastUsedAt, "removedAt": d.RemovedAt}
		}),
		"signIns": each(signIns, func(i store.SignIn) object {
			return object{"at": i.CreatedAt, "method": i.Method, "outcome": i.Outcome, "device": i.Name, "address": i.Address}
		}),
		"access": each(grants, func(g store.Grant) object {
			return object{"courseId": g.Item.CourseID, "planId": g.Item.PlanID, "source": g.Source, "from": g.StartsAt, "until": g.EndsAt, "revokedAt": g.RevokedAt}
		}),
		"passwordResets": each(resets, func(r store.ResetAttempt) object {
			return object{"at": r.CreatedAt, "outcome": r.Outcome, "device": r.Device, "address": r.Address}
		}),
		"securityEvents": each(events, func(e store.AuditEntry) object { return object{"at": e.CreatedAt, "action": e.Action} }),
		"usage":          usage,
		"deletions":      record,
	}}
	if err := s.Exporting.Fire(ctx, export); err != nil {
		return nil, err
	}
	return export.Sections, s.Store.Tx(ctx, func(ctx context.Context) error { return s.announce(ctx, u, actor.Origin(), "account.exported") })
}

// securityActions are the audit entries that a learner is shown.
var securityActions = []string{
	"account.created", "account.deleted", "account.restored", "account.exported", "account.secured",
	"device.added", "device.removed", "device.blocked",
	"password.set", "password.changed", "password.reset", "password.paused",
	"phone.added", "phone.proven", "phone.changed", "phone.taken", "email.proven", "email.changed", "email.taken",
	"telegram.linked", "telegram.unlinked", "telegram.relinked", "google.linked", "google.unlinked",
}

// SecurityEvents returns the latest things that bear on an account's safety.
func (s *Service) SecurityEvents(ctx context.Context, userID string) ([]store.AuditEntry, error) {
	const shown = 20
	return s.Store.AuditEntries(ctx, userID, shown, securityActions...)
}

func each[T any](rows []T, describe func(T) object) []object {
	described := make([]object, len(rows))
	for i, row := range rows {
		described[i] = describe(row)
	}
	return described
}
