package roster

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/sheet"
	"github.com/darsxona/darsxona/store"
)

const exportBatch = 500

// ExportLearners writes every account as a row, under headings that an import reads back.
func (s *Service) ExportLearners(ctx context.Context, table *sheet.Writer, lang i18n.Lang) error {
	err := table.Write(headings(lang,
		"id", "first_name", "last_name", "phone", "verified", "email", "username", "provider", "access", "standing", "registered", "last_seen")...)
	if err != nil {
		return err
	}
	for after, now := "", s.Clock.Now(); ; {
		users, err := s.Store.UsersAfter(ctx, after, exportBatch)
		if err != nil || len(users) == 0 {
			return err
		}
		ids := make([]string, len(users))
		for i, user := range users {
			ids[i], after = user.ID, user.ID
		}
		held, err := s.Store.HeldSlugs(ctx, ids)
		if err != nil {
			return err
		}
		for _, u := range users {
			err := table.Write(
				u.Code(), u.FirstName, u.LastName, u.Phone, lang.T("admin.is."+strconv.FormatBool(u.PhoneVerified)), u.Email,
				u.TelegramUsername, lang.T("admin.provider."+string(u.Provider)), strings.Join(held[u.ID], ", "),
				lang.T("admin.standing."+Standing(&u, now)), u.FirstRegisteredAt.In(s.Zone), u.LastSeenAt.In(s.Zone))
			if err != nil {
				return err
			}
		}
	}
}

// ExportOrders writes every order as a row, oldest first. Stars and soʻm have a
// column each, so that either can be summed.
func (s *Service) ExportOrders(ctx context.Context, table *sheet.Writer, lang i18n.Lang) error {
	err := table.Write(headings(lang, "order", "when", "id", "learner", "phone", "offer", "payment", "standing", "stars", "som", "promo", "paid")...)
	if err != nil {
		return err
	}
	for last, now := (store.Order{}), s.Clock.Now(); ; {
		orders, err := s.Store.OrdersAfter(ctx, last, exportBatch)
		if err != nil || len(orders) == 0 {
			return err
		}
		ids := make([]string, len(orders))
		for i, order := range orders {
			ids[i], last = order.UserID, order
		}
		buyers, err := s.Store.UsersByID(ctx, ids)
		if err != nil {
			return err
		}
		for _, o := range orders {
			var stars, som, paid any = nil, o.Amount / 100, nil
			if o.Currency == "XTR" {
				stars, som = o.Amount, nil
			}
			if o.PaidAt != nil {
				paid = o.PaidAt.In(s.Zone)
			}
			buyer := buyers[o.UserID]
			err := table.Write(
				o.ID, o.CreatedAt.In(s.Zone), buyer.Code(), buyer.Name(), buyer.Phone, o.Title, lang.T("shop.provider."+o.Provider),
				lang.T("admin.money."+string(o.StatusAt(now))), stars, som, o.PromoCode, paid)
			if err != nil {
				return err
			}
		}
	}
}

// Standing names the gravest thing that is true of an account. The sentence
// "admin.standing.<name>" says it.
func Standing(user *store.User, now time.Time) string {
	switch {
	case user.IsDeleted():
		return "deleted"
	case user.IsBlocked(now):
		return "blocked"
	case user.Flagged:
		return "flagged"
	case user.Trusted:
		return "trusted"
	default:
		return "active"
	}
}

func headings(lang i18n.Lang, columns ...string) []any {
	cells := make([]any, len(columns))
	for i, column := range columns {
		cells[i] = lang.T("admin.column." + column)
	}
	return cells
}
