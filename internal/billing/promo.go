package billing

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

var promoShape = regexp.MustCompile(`^[\p{L}\d_-]{3,32}$`)

// CreatePromo adds a promo code. Its ItemID may be a slug. A refusal names the
// fields code, percent, maxUses, expiresAt and itemId.
func (s *Service) CreatePromo(ctx context.Context, promo store.Promo, origin store.Origin) (*store.Promo, error) {
	var form fault.Form
	if promo.Code = promoCode(promo.Code); !promoShape.MatchString(promo.Code) {
		form.Reject("code", i18n.M("field.promo_shape"))
	}
	fixed := promo.OffStars > 0 || promo.OffTiyin > 0
	if min(int64(promo.Percent), promo.OffStars, promo.OffTiyin) < 0 || promo.Percent > 100 || fixed == (promo.Percent > 0) {
		form.Reject("percent", i18n.M("field.promo_discount"))
	}
	if promo.MaxUses < 0 || promo.MaxUses > 1_000_000_000 {
		form.Reject("maxUses", i18n.M("field.promo_uses"))
	}
	if promo.ExpiresAt != nil {
		if promo.ExpiresAt = new(promo.ExpiresAt.UTC()); !promo.ExpiresAt.After(s.Clock.Now()) {
			form.Reject("expiresAt", i18n.M("field.promo_past"))
		}
	}
	if promo.ItemID != "" {
		offer, err := s.Access.Offer(ctx, text.Clean(promo.ItemID))
		if _, refused := fault.As(err); refused {
			form.Reject("itemId", i18n.M("error.not_found"))
		} else if err != nil {
			return nil, err
		} else {
			promo.ItemID = offer.Item.ID()
		}
	}
	if err := form.Err(); err != nil {
		return nil, err
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.Promo, error) {
		added, err := s.Store.CreatePromo(ctx, &promo)
		if err != nil {
			return nil, err
		}
		if !added {
			return nil, fault.Field("code", i18n.M("field.promo_taken"))
		}
		return &promo, s.Store.Audit(ctx, origin, "promo.created", "", promo.Code)
	})
}

// SetPromoDisabled switches a code off, or on again. Orders already placed keep their price.
func (s *Service) SetPromoDisabled(ctx context.Context, code string, disabled bool, origin store.Origin) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		promo, err := s.Store.LockPromo(ctx, promoCode(code))
		if err != nil || promo.Disabled == disabled {
			return err
		}
		promo.Disabled = disabled
		if err := s.Store.SavePromo(ctx, promo); err != nil {
			return err
		}
		if disabled {
			return s.Store.Audit(ctx, origin, "promo.disabled", "", promo.Code)
		}
		return s.Store.Audit(ctx, origin, "promo.enabled", "", promo.Code)
	})
}

// applyPromo takes a code's discount off an order. The code stays locked, so the
// use that was counted as free still is when the order is stored. It returns
// the learner's unpaid orders that hold the code, which this one replaces.
func (s *Service) applyPromo(ctx context.Context, user *store.User, order *store.Order, typed string) ([]store.Order, error) {
	code := promoCode(typed)
	if code == "" {
		return nil, nil
	}
	promo, err := store.Optional(s.Store.LockPromo(ctx, code))
	if err != nil {
		return nil, err
	}
	if promo == nil || promo.Disabled {
		return nil, badPromo("field.promo_unknown")
	}
	own, err := s.Store.PromoOrders(ctx, code, user.PersonID)
	if err != nil {
		return nil, err
	}
	taken, err := s.Store.CountPromoUses(ctx, code)
	if err != nil {
		return nil, err
	}

	now, off := s.Clock.Now(), discount(promo, order.Amount, order.Currency)
	switch {
	case promo.ExpiresAt != nil && !now.Before(*promo.ExpiresAt):
		return nil, badPromo("field.promo_expired")
	case off == 0 || promo.ItemID != "" && promo.ItemID != order.Item.ID():
		return nil, badPromo("field.promo_elsewhere")
	case slices.ContainsFunc(own, func(o store.Order) bool { return o.PaidAt != nil }):
		return nil, badPromo("field.promo_used")
	case slices.ContainsFunc(own, func(o store.Order) bool { return o.IsHeld(now) || o.UserID != user.ID }):
		return nil, badPromo("field.promo_held")
	case promo.MaxUses > 0 && taken-len(own) >= promo.MaxUses:
		return nil, badPromo("field.promo_spent")
	}
	order.PromoCode, order.Discount, order.Amount = code, off, order.Amount-off
	order.ExpiresAt = now.Add(min(s.Config.PromoHold, s.Config.OrderTTL))
	return own, nil
}

// discount returns what a code takes off a price. A percentage is rounded down
// to whole Stars or soʻm, so only 100% makes anything free.
func discount(promo *store.Promo, price int64, currency string) int64 {
	if promo.Percent == 0 {
		return min(price, inCurrency(store.Price{Stars: promo.OffStars, Tiyin: promo.OffTiyin}, currency))
	}
	percent := int64(promo.Percent)
	off := price/100*percent + price%100*percent/100
	if currency == UZS && percent < 100 {
		off -= off % 100
	}
	return off
}

func promoCode(typed string) string {
	return strings.ToUpper(strings.Join(strings.Fields(text.Clean(typed)), ""))
}

func badPromo(sentence string) error { return fault.Field("promoCode", i18n.M(sentence)) }
