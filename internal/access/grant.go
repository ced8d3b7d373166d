package access

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/darsxona/darsxona/store"
)

// Gift is access to be given.
type Gift struct {
	// Offer's Days is how long it lasts.
	Offer  Offer
	Source store.Source
	// Reference names the cause, such as a charge, which then gives access only
	// once however often it is repeated. Empty means that every call gives.
	Reference string
	Origin    store.Origin
}

// Give grants access, and reports false if the same reference already has.
// Time is added to what is left of the same course or plan.
func (s *Service) Give(ctx context.Context, userID string, gift Gift) (grant *store.Grant, given bool, err error) {
	err = s.withGrants(ctx, userID, func(ctx context.Context, grants []store.Grant) error {
		if at := slices.IndexFunc(grants, func(g store.Grant) bool { return g.Reference == gift.Reference }); at >= 0 {
			grant = &grants[at]
			return nil
		}
		id := store.NewID()
		grant, given = &store.Grant{
			ID: id, UserID: userID, Item: gift.Offer.Item, Tier: gift.Offer.Tier, Source: gift.Source,
			Reference: cmp.Or(gift.Reference, "grant:"+id), StartsAt: s.Clock.Now(),
		}, true
		if gift.Offer.Days > 0 {
			if terms := s.terms(grants, gift.Offer.Item); len(terms) > 0 {
				grant.StartsAt = *terms[len(terms)-1].EndsAt
			}
			grant.EndsAt = new(grant.StartsAt.Add(time.Duration(gift.Offer.Days) * Day))
		}
		if err := s.Store.CreateGrant(ctx, grant); err != nil {
			return err
		}
		return s.Store.Audit(ctx, gift.Origin, "access.granted", userID, describe(gift.Offer, grant))
	})
	return grant, given, err
}

// SetGrace keeps the fixed terms that some causes gave open for so long past
// their end. Zero takes the grace away.
func (s *Service) SetGrace(ctx context.Context, userID string, references []string, grace time.Duration) error {
	return s.withGrants(ctx, userID, func(ctx context.Context, grants []store.Grant) error {
		for _, grant := range grants {
			if grant.EndsAt == nil || !slices.Contains(references, grant.Reference) {
				continue
			}
			if grant.GraceUntil = nil; grace > 0 {
				grant.GraceUntil = new(grant.EndsAt.Add(grace))
			}
			if err := s.Store.SaveGrant(ctx, &grant); err != nil {
				return err
			}
		}
		return nil
	})
}

// Withdraw takes back what one cause gave, and nothing else. It reports false if
// there was nothing to take.
func (s *Service) Withdraw(ctx context.Context, userID, reference string, origin store.Origin) (bool, error) {
	return s.revoke(ctx, userID, origin, func(g *store.Grant) bool { return g.Reference == reference })
}

// Revoke takes back all current and coming access to a course or plan. It
// reports false if there was none.
func (s *Service) Revoke(ctx context.Context, userID string, item store.Item, origin store.Origin) (bool, error) {
	now := s.Clock.Now()
	return s.revoke(ctx, userID, origin, func(g *store.Grant) bool {
		return g.Item.ID() == item.ID() && (g.Outlasts(now) || g.HasGraceAt(now))
	})
}

func (s *Service) revoke(ctx context.Context, userID string, origin store.Origin, match func(*store.Grant) bool) (revoked bool, err error) {
	err = s.withGrants(ctx, userID, func(ctx context.Context, grants []store.Grant) error {
		for i := range grants {
			grant := &grants[i]
			if grant.RevokedAt != nil || !match(grant) {
				continue
			}
			grant.RevokedAt, revoked = new(s.Clock.Now()), true
			offer, err := s.Offer(ctx, grant.Item.ID())
			if err != nil {
				return err
			}
			if err := s.Store.SaveGrant(ctx, grant); err != nil {
				return err
			}
			if err := s.closeGaps(ctx, s.terms(grants, grant.Item)); err != nil {
				return err
			}
			if err := s.Store.Audit(ctx, origin, "access.revoked", userID, describe(offer, grant)); err != nil {
				return err
			}
		}
		return nil
	})
	return revoked, err
}

// closeGaps moves terms that were queued behind a revoked one forward, so that
// a learner does not wait for time that they have paid for.
func (s *Service) closeGaps(ctx context.Context, terms []*store.Grant) error {
	next := s.Clock.Now()
	for _, term := range terms {
		if gap := term.StartsAt.Sub(next); gap > 0 {
			term.StartsAt, term.EndsAt = next, new(term.EndsAt.Add(-gap))
			if term.GraceUntil != nil {
				term.GraceUntil = new(term.GraceUntil.Add(-gap))
			}
			if err := s.Store.SaveGrant(ctx, term); err != nil {
				return err
			}
		}
		next = *term.EndsAt
	}
	return nil
}

// terms returns the current and coming fixed-term grants of an item, which
// follow one another without overlap.
func (s *Service) terms(grants []store.Grant, item store.Item) []*store.Grant {
	var terms []*store.Grant
	now := s.Clock.Now()
	for i := range grants {
		if g := &grants[i]; g.Item.ID() == item.ID() && g.EndsAt != nil && g.Outlasts(now) {
			terms = append(terms, g)
		}
	}
	return terms
}

func (s *Service) withGrants(ctx context.Context, userID string, work func(context.Context, []store.Grant) error) error {
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		if _, err := s.Store.LockUser(ctx, userID); err != nil {
			return err
		}
		grants, err := s.Store.Grants(ctx, userID)
		if err != nil {
			return err
		}
		return work(ctx, grants)
	})
}

func describe(offer Offer, grant *store.Grant) string {
	if grant.EndsAt == nil {
		return offer.Slug
	}
	return offer.Slug + " → " + grant.EndsAt.Format(time.DateOnly)
}
