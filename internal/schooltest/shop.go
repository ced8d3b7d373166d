package schooltest

import (
	"strconv"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// Plan adds a published pro plan to all courses, at 400 Stars or 99 000 soʻm for
// 30 days, which renews when paid in Stars. Edits change it first.
func (s *School) Plan(edits ...func(*store.Plan)) *store.Plan {
	s.T.Helper()
	n := strconv.FormatInt(s.serial.Add(1), 10)
	plan := &store.Plan{
		Slug: "plan-" + n, Title: "Plan " + n, Tier: tier.Pro, AllCourses: true, Days: 30, Recurring: true,
		Price: store.Price{Stars: 400, Tiyin: 9_900_000}, Status: store.Published,
	}
	for _, edit := range edits {
		edit(plan)
	}
	require.NoError(s.T, s.Store.SavePlan(s.T.Context(), plan, nil))
	return plan
}

// Promo adds a promo code.
func (s *School) Promo(promo store.Promo) {
	s.T.Helper()
	_, err := s.Billing.CreatePromo(s.T.Context(), promo, store.ByOperator())
	require.NoError(s.T, err)
}

// Order asks for a course or a plan, accepting the terms. A promo code may be given.
func (c *Client) Order(provider, courseOrPlanID string, promoCode ...string) *Response {
	c.school.T.Helper()
	body := JSON{"provider": provider, "acceptTerms": true, "promoCode": append(promoCode, "")[0]}
	if _, err := c.school.Store.Plan(c.school.T.Context(), courseOrPlanID); err == nil {
		body["planId"] = courseOrPlanID
	} else {
		body["courseId"] = courseOrPlanID
	}
	return c.Post("/api/shop/orders", body)
}

// PayOrder pays an order in Stars, and settles.
func (p *Person) PayOrder(order *Response, options ...tgsim.PayOption) *tgsim.Charge {
	p.school.T.Helper()
	charge, err := p.Pay(p.school.Context(), order.OK().String("payUrl"), options...)
	require.NoError(p.school.T, err)
	p.school.Settle()
	return charge
}

// Buy orders a course or a plan in the Mini App and pays in Stars. The charge's Payload is the order's id.
func (l *Learner) Buy(courseOrPlanID string) *tgsim.Charge {
	l.school.T.Helper()
	return l.PayOrder(l.App.Order("stars", courseOrPlanID))
}

// Has reports whether a course is open to the learner.
func (l *Learner) Has(courseID string) bool {
	l.school.T.Helper()
	_, open, err := l.school.Store.CourseTier(l.school.T.Context(), l.ID, courseID)
	require.NoError(l.school.T, err)
	return open
}

// DeleteAccount deletes the learner's account from the Mini App, as they would.
func (l *Learner) DeleteAccount() {
	l.school.T.Helper()
	l.StepUp(l.App)
	l.App.Delete("/api/auth/account", nil).OK()
}
