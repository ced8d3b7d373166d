package device

import (
	"context"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

const ticketPurpose = "device ticket"

// ErrTicket refuses a ticket that is expired, used or another client's.
var ErrTicket = fault.New(fault.Unauthenticated, "AUTH_DATA_EXPIRED").Saying(i18n.M("error.ticket"))

// Passage is a sign-in whose credentials have been checked, on its way through
// the device rules. It is kept, sealed, while the learner fetches a code or
// chooses a device to remove, so that they need not sign in again.
type Passage struct {
	UserID string
	// Epoch is the account's when the credentials were checked.
	Epoch  int
	Method store.Method
	Proof  Proof
	Hints  Hints
	Evict  string
	// Next is the page that the learner was heading for.
	Next string
	// IsNew and Restored say what this sign-in did to the account.
	IsNew    bool
	Restored bool
}

type ticket struct {
	Passage
	ClientKey string
	ExpiresAt time.Time
}

// Summary is a device as its owner sees it.
type Summary struct {
	ID         string    `json:"id"`
	Name       string    `json:"name"`
	LastUsedAt time.Time `json:"lastUsedAt"`
	CreatedAt  time.Time `json:"createdAt"`
	// Current marks the device that is asking.
	Current bool `json:"current"`
	// OverLimit marks a device that the tier no longer covers.
	OverLimit bool `json:"overLimit"`
}

// List is an account's current devices, oldest first, with its limit.
type List struct {
	Devices    []Summary `json:"devices"`
	MaxDevices int       `json:"maxDevices"`
	// Unlimited says that the learner is trusted, and MaxDevices does not apply.
	Unlimited bool `json:"unlimited"`
	// CanUpgrade says that a higher tier allows more devices.
	CanUpgrade bool `json:"canUpgrade"`
}

// List returns an account's current devices, as seen from a client.
func (s *Service) List(ctx context.Context, user *store.User, t tier.Tier, clientKey string) (List, error) {
	devices, err := s.Store.Devices(ctx, user.ID)
	limit := s.Config.DeviceLimits[t]
	list := List{
		Devices:    []Summary{},
		MaxDevices: limit,
		Unlimited:  user.Trusted,
		CanUpgrade: slices.Max(s.Config.DeviceLimits[t:]) > limit,
	}
	for i, d := range Current(devices) {
		list.Devices = append(list.Devices, Summary{
			ID: d.ID, Name: d.Name, LastUsedAt: d.LastUsedAt, CreatedAt: d.CreatedAt,
			Current: d.ClientKey == clientKey, OverLimit: i >= limit && !user.Trusted,
		})
	}
	return list, err
}

// Refuse completes ErrLimitReached or ErrOverLimit with the list of devices and
// a ticket, with which the client can remove one and carry on.
func (s *Service) Refuse(ctx context.Context, refusal *fault.Error, user *store.User, t tier.Tier, c Client, p Passage) error {
	list, err := s.List(ctx, user, t, c.Key)
	if err != nil {
		return err
	}
	p.Evict = ""
	sealed, err := s.Keys.Seal(ticketPurpose, ticket{Passage: p, ClientKey: c.Key, ExpiresAt: s.Clock.Now().Add(s.Config.CodeTTL)})
	if err != nil {
		return err
	}
	return refusal.Saying(i18n.M(refusal.Message.ID, "Count", list.MaxDevices)).
		With("action", "SHOW_DEVICE_MANAGER").With("devices", list.Devices).With("maxDevices", list.MaxDevices).
		With("canUpgrade", list.CanUpgrade).With("ticket", sealed)
}

// Redeem spends a ticket, and returns its passage with the device to evict.
func (s *Service) Redeem(ctx context.Context, sealed, evict string, c Client) (Passage, error) {
	var t ticket
	if s.Keys.Open(ticketPurpose, sealed, &t) != nil || t.ClientKey != c.Key || !s.Clock.Now().Before(t.ExpiresAt) {
		return Passage{}, ErrTicket
	}
	chosen, err := s.Store.Device(ctx, evict)
	if err != nil {
		return Passage{}, err
	}
	if chosen.UserID != t.UserID {
		return Passage{}, fault.ErrNotFound
	}
	first, err := s.Store.Claim(ctx, s.Keys.Hash(ticketPurpose, sealed), c.Key, t.ExpiresAt)
	if err != nil {
		return Passage{}, err
	}
	if !first {
		return Passage{}, ErrTicket
	}
	t.Evict = evict
	return t.Passage, nil
}
