package demo

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// addOffers adds a plan that renews, one for a fixed term, and a promo code.
func (d *demo) addOffers(ctx context.Context) error {
	monthly := &store.Plan{
		Slug: "oylik", Title: "Oylik obuna", Description: "Barcha kurslar bitta obunada. Istalgan payt bekor qilishingiz mumkin.",
		Tier: tier.Pro, AllCourses: true, Days: 30, Recurring: true,
		Price: store.Price{Stars: 350, Tiyin: 9_900_000}, Status: store.Published,
	}
	yearly := &store.Plan{
		Slug: "yillik", Title: "Yillik Ultra", Description: "Bir yil davomida barcha kurslar va eng keng meʼyorlar. SALOM promokodi 20% chegirma beradi.",
		Tier: tier.Ultra, AllCourses: true, Days: 365,
		Price: store.Price{Stars: 3000, Tiyin: 89_000_000}, Status: store.Published,
	}
	_, err := d.school.Billing.CreatePromo(ctx, store.Promo{Code: "SALOM", Percent: 20}, store.ByOperator())
	return errors.Join(err, d.school.Store.SavePlan(ctx, monthly, nil), d.school.Store.SavePlan(ctx, yearly, nil))
}
