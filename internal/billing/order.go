package billing

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// Refusals of an order.
var (
	ErrAlreadyOwned     = fault.New(fault.Conflict, "ALREADY_OWNED")
	ErrProfileRequired  = fault.New(fault.Forbidden, "PROFILE_REQUIRED")
	ErrTelegramRequired = fault.New(fault.Forbidden, "TELEGRAM_REQUIRED")
	errNoFreeTier       = access.ErrNoAccess.Saying(i18n.M("error.shop_no_free_tier"))
	errStarsOnly        = session.ErrWrongScope.Saying(i18n.M("error.stars_only"))
)

// Request is what a learner asks to buy. It holds no price: the server sets that.
type Request struct {
	CourseID    string `json:"courseId"`
	PlanID      string `json:"planId"`
	Provider    string `json:"provider"`
	PromoCode   string `json:"promoCode"`
	AcceptTerms bool   `json:"acceptTerms"`
}

// Quote returns the order that a request would make, and reserves nothing.
func (s *Service) Quote(ctx context.Context, actor *session.Actor, r Request) (*store.Order, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.Order, error) {
		order, _, err := s.draft(ctx, actor.User, actor.Session.Scope, r)
		return order, err
	})
}

// Order places an order. One that costs nothing is paid at once; any other comes with its PayURL.
func (s *Service) Order(ctx context.Context, actor *session.Actor, r Request) (*store.Order, error) {
	order, err := store.InTx(ctx, s.Store, func(ctx context.Context) (*store.Order, error) { return s.place(ctx, actor, r) })
	if err != nil || order.Status == store.OrderPaid {
		return order, err
	}
	order.PayURL, err = s.provider(order.Provider).PayURL(ctx, order, actor.User.Language)
	if err != nil {
		// Nobody can pay it, so it must not sit on a promo code.
		cancelled := s.Store.CancelOrder(context.WithoutCancel(ctx), order.ID)
		s.Log.ErrorContext(ctx, "cannot get a payment link", "provider", order.Provider, "error", errors.Join(err, cancelled))
		return nil, fault.ErrUnavailable.Saying(i18n.M("error.provider_down", "Provider", providerName(order.Provider)))
	}
	return order, s.Store.SetOrderPayURL(ctx, order.ID, order.PayURL)
}

// OwnOrder returns one of an account's orders. Anyone else's does not exist.
func (s *Service) OwnOrder(ctx context.Context, userID, orderID string) (*store.Order, error) {
	order, err := s.Store.Order(ctx, orderID)
	if err == nil && order.UserID != userID {
		return nil, fault.ErrNotFound
	}
	return order, err
}

// ProvidersFor returns the ways to pay that a session may use.
func (s *Service) ProvidersFor(scope store.Scope) []Provider {
	return slices.DeleteFunc(slices.Clone(s.Providers), func(p Provider) bool { return !Allowed(scope, p.Name()) })
}

// Allowed reports whether a session may use a provider. Inside Telegram there are only Stars.
func Allowed(scope store.Scope, provider string) bool {
	return scope != store.ScopeShop || provider == Stars
}

func (s *Service) place(ctx context.Context, actor *session.Actor, r Request) (*store.Order, error) {
	user, err := s.Store.LockUser(ctx, actor.User.ID)
	if err != nil {
		return nil, err
	}
	order, superseded, err := s.draft(ctx, user, actor.Session.Scope, r)
	if err != nil {
		return nil, err
	}
	if isSale := order.Amount+order.Discount > 0; isSale {
		if !r.AcceptTerms {
			return nil, fault.Field("acceptTerms", i18n.M("field.accept_terms"))
		}
		if s.Config.RequirePhone && (user.Phone == "" || !user.HasPassword()) {
			return nil, ErrProfileRequired
		}
	}
	for _, earlier := range superseded {
		if err := s.Store.CancelOrder(ctx, earlier.ID); err != nil {
			return nil, err
		}
	}
	if err := s.Store.CreateOrder(ctx, order); err != nil || order.Amount > 0 {
		return order, err
	}
	return order, s.fulfil(ctx, &Purchase{Order: order, User: user}, nil, actor.Origin())
}

// draft prices a request. It also returns the learner's unpaid orders that
// would have to give their promo code up to this one.
func (s *Service) draft(ctx context.Context, user *store.User, scope store.Scope, r Request) (*store.Order, []store.Order, error) {
	name := text.Fold(r.Provider)
	if name != "" && !Allowed(scope, name) {
		return nil, nil, errStarsOnly
	}
	good, err := s.requested(ctx, r)
	if err != nil {
		return nil, nil, err
	}
	owned, err := s.owns(ctx, user, good.Item, good.price.IsFree())
	if err != nil {
		return nil, nil, err
	}
	if owned {
		return nil, nil, ErrAlreadyOwned
	}
	now := s.Clock.Now()
	order := &store.Order{
		ID: store.NewID(), UserID: user.ID, TelegramID: user.TelegramID, Item: good.Item, Title: good.Title, Tier: good.Tier,
		Days: good.Days, Provider: NoProvider, Currency: XTR, Status: store.OrderPending, ExpiresAt: now.Add(s.Config.OrderTTL),
	}
	if good.price.IsFree() {
		if user.Flagged {
			return nil, nil, errNoFreeTier
		}
		return order, nil, nil
	}

	provider := s.provider(name)
	if provider == nil {
		return nil, nil, fault.Field("provider", i18n.M("field.provider"))
	}
	order.Currency = provider.Currency()
	if order.Amount = inCurrency(good.price, order.Currency); order.Amount == 0 {
		return nil, nil, fault.Field("provider", i18n.M("field.provider_unpriced"))
	}
	superseded, err := s.applyPromo(ctx, user, order, r.PromoCode)
	if err != nil || order.Amount == 0 {
		return order, superseded, err
	}
	if name == Stars && !user.HasTelegram() {
		return nil, nil, ErrTelegramRequired
	}
	order.Provider = name
	order.Recurring, err = s.recurs(ctx, order, good, provider)
	return order, superseded, err
}

// recurs reports whether an order starts a subscription. A discounted one does
// not, as the provider would renew it at that price for ever; nor does one that
// adds time to a subscription which already renews.
func (s *Service) recurs(ctx context.Context, order *store.Order, g good, provider Provider) (bool, error) {
	renewer, ok := provider.(Renewer)
	if !ok || !g.recurring || order.Discount > 0 || !renewer.CanRenew(order.Amount, order.Days) {
		return false, nil
	}
	renewing, err := s.renewing(ctx, order.UserID, order.Item)
	return renewing == nil, err
}

// good is a course or plan that is on sale.
type good struct {
	access.Offer
	price     store.Price
	recurring bool
}

func (s *Service) requested(ctx context.Context, r Request) (good, error) {
	courseID, planID := text.Clean(r.CourseID), text.Clean(r.PlanID)
	if (courseID == "") == (planID == "") {
		return good{}, fault.Field("courseId", i18n.M("field.course_or_plan"))
	}
	if courseID != "" {
		return s.onSale(ctx, store.CourseItem(courseID))
	}
	return s.onSale(ctx, store.PlanItem(planID))
}

func (s *Service) onSale(ctx context.Context, item store.Item) (good, error) {
	if item.CourseID != nil {
		course, err := s.Store.Course(ctx, item.ID())
		if err != nil || course.Status != store.Published {
			return good{}, cmp.Or[error](err, fault.ErrNotFound)
		}
		return good{Offer: access.CourseOffer(course), price: course.Price}, nil
	}
	plan, err := s.Store.Plan(ctx, item.ID())
	if err != nil || plan.Status != store.Published {
		return good{}, cmp.Or[error](err, fault.ErrNotFound)
	}
	return good{Offer: access.PlanOffer(plan), price: plan.Price, recurring: plan.Recurring}, nil
}

// owns reports whether getting an item again would add nothing: the account has
// it for life, or it is free and the account has it now.
func (s *Service) owns(ctx context.Context, user *store.User, item store.Item, free bool) (bool, error) {
	grants, err := s.Store.Grants(ctx, user.ID)
	now := s.Clock.Now()
	return slices.ContainsFunc(grants, func(g store.Grant) bool {
		counts := g.Tier != tier.Free || !user.Flagged
		return counts && g.Item.ID() == item.ID() && g.Outlasts(now) && (free || g.EndsAt == nil)
	}), err
}

func inCurrency(price store.Price, currency string) int64 {
	if currency == XTR {
		return price.Stars
	}
	return price.Tiyin
}
