package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

func promoRefusal(order *schooltest.Response) string {
	return order.Refused(400, "INVALID_INPUT").String("fields.promoCode")
}

func TestFiftyBuyersOfTheLastUseGetOneDiscount(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	course := school.Course()
	school.Promo(store.Promo{Code: "LAST", Percent: 50, MaxUses: 2})
	first := school.Learner()
	first.PayOrder(first.App.Order("stars", course.ID, "LAST"))
	buyers := make([]*schooltest.Learner, 50)
	for i := range buyers {
		buyers[i] = school.Learner()
	}

	orders := schooltest.Parallel(len(buyers), func(i int) *schooltest.Response { return buyers[i].App.Order("stars", course.ID, "LAST") })
	require.Equal(t, map[string]int{"OK": 1, "INVALID_INPUT": 49}, schooltest.Tally(orders))
}

func TestDiscountsAreRoundedAndNeverExceedThePrice(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	browser := school.Learner().SignIn()
	course := school.Course(func(c *store.Course) { c.Price = store.Price{Stars: 99, Tiyin: 9_999_900} })
	school.Promo(store.Promo{Code: "ALMOST", Percent: 99})
	school.Promo(store.Promo{Code: "FIXED", OffStars: 500, OffTiyin: 2_000_000})

	for _, c := range []struct {
		provider, code string
		amount         int
	}{{"stars", " almost", 1}, {"payme", "Almost", 100_000}, {"stars", "fixed", 0}, {"click", "FIX ED", 7_999_900}} {
		quote := browser.Post("/api/shop/quote", schooltest.JSON{"courseId": course.ID, "provider": c.provider, "promoCode": c.code}).OK()
		require.Equal(t, c.amount, quote.Int("amount"), "%v", c)
	}
	require.Zero(t, school.DB.Count(t, "orders"))
}

func TestAFullDiscountNeedsNoPaymentAndWorksOncePerLearner(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner := school.Learner()
	school.Promo(store.Promo{Code: "GIFT", Percent: 100})
	courses := []string{school.Course().ID, school.Course().ID}

	orders := schooltest.Parallel(10, func(i int) *schooltest.Response { return learner.App.Order("stars", courses[i%2], "gift") })
	require.Equal(t, 1, schooltest.Tally(orders)["OK"])
	require.Len(t, grants(t, school, learner), 1)
	require.Empty(t, school.Telegram.Calls("createInvoiceLink"))
}

func TestAnAbandonedOrderGivesItsUseBack(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	idler, buyer, course := school.Learner(), school.Learner(), school.Course()
	school.Promo(store.Promo{Code: "ONE", Percent: 20, MaxUses: 1})

	replaced := idler.App.Order("stars", course.ID, "ONE").OK()
	abandoned := idler.App.Order("stars", course.ID, "ONE").OK()
	require.Contains(t, declined(t, school, idler.Person, replaced), "no longer")
	require.Contains(t, promoRefusal(buyer.App.Order("stars", course.ID, "ONE")), "run out")

	school.Pass(30 * time.Minute)
	order := buyer.SignIn().Order("click", course.ID, "ONE").OK()
	require.Contains(t, declined(t, school, idler.Person, abandoned), "no longer")

	require.Zero(t, school.Click(schooltest.ClickForm(1, order.String("id"), "120000", 0)).Int("error"))
	require.Contains(t, promoRefusal(buyer.App.Order("stars", school.Course().ID, "ONE")), "under way")
}

func TestACodeIsRefusedWithItsReason(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	app, course := school.Learner().App, school.Course()
	school.Promo(store.Promo{Code: "SOON", Percent: 10, ExpiresAt: new(school.Time.Now().Add(time.Hour))})
	school.Promo(store.Promo{Code: "OTHER", Percent: 10, ItemID: school.Course().Slug})
	school.Promo(store.Promo{Code: "SOM", OffTiyin: 100})
	school.Promo(store.Promo{Code: "OFF", Percent: 10})
	require.NoError(t, school.Billing.SetPromoDisabled(t.Context(), "off", true, store.ByOperator()))
	school.Pass(time.Hour)

	for code, reason := range map[string]string{"SOON": "expired", "OTHER": "does not apply", "SOM": "does not apply", "OFF": "no such", "?": "no such"} {
		require.Contains(t, promoRefusal(app.Order("stars", course.ID, code)), reason)
	}
	for field, promo := range map[string]store.Promo{
		"code": {Code: "soon", Percent: 5}, "percent": {Code: "BOTH", Percent: 5, OffStars: 5}, "itemId": {Code: "LOST", Percent: 5, ItemID: "none"},
	} {
		_, err := school.Billing.CreatePromo(t.Context(), promo, store.ByOperator())
		refusal, refused := fault.As(err)
		require.True(t, refused)
		require.Contains(t, refusal.Fields, field)
	}
}
