// Package device decides which browsers and programs may use an account.
//
// A device is a client with our cookie or an X-Device-Id. [Policy.Decide] holds
// the rules; [Service] applies its decisions to a locked account.
package device

import (
	"context"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/memo"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// Refusals of a device.
var (
	ErrLimitReached = fault.New(fault.Forbidden, "DEVICE_LIMIT_REACHED")
	ErrOverLimit    = fault.New(fault.Forbidden, "DEVICE_OVER_LIMIT")
	ErrBlocked      = fault.New(fault.Forbidden, "DEVICE_BLOCKED")
)

// NotMeAction names the button under the bot's notice of a new device. Its
// argument is the device's id.
const NotMeAction = "not_me"

// Service keeps the accounts' devices.
type Service struct {
	Store  *store.Store
	Keys   *secret.Keyring
	Clock  clock.Clock
	Config *config.Config
	Outbox *notify.Outbox

	browsers memo.Table[Client]
}

// Policy returns the rules for an account at a tier.
func (s *Service) Policy(user *store.User, t tier.Tier) Policy {
	return Policy{
		Limit:       s.Config.DeviceLimits[t],
		Unlimited:   user.Trusted,
		FreeSwaps:   int(s.Config.FreeDeviceSwaps),
		SwapWindow:  s.Config.DeviceSwapWindow,
		VerifyEvery: s.Config.SessionMaxAge,
		CanSendCode: user.HasTelegram(),
	}
}

// Arrive decides on an arrival at a locked account and carries the decision
// out. The device is nil unless the arrival is registered, now or already.
func (s *Service) Arrive(ctx context.Context, user *store.User, t tier.Tier, a Arrival) (Verdict, *store.Device, error) {
	devices, err := s.Store.Devices(ctx, user.ID)
	if err != nil {
		return 0, nil, err
	}
	now := s.Clock.Now()
	decision := s.Policy(user, t).Decide(devices, a, now)
	if decision.Replaced != nil {
		if err := s.retire(ctx, decision.Replaced, decision.Removal, store.ByUser(a.Address)); err != nil {
			return 0, nil, err
		}
	}
	if decision.Verdict != Admit {
		return decision.Verdict, decision.Registered, nil
	}

	device := decision.Registered
	if device == nil {
		device = &store.Device{ID: store.NewID(), UserID: user.ID, Ordinal: len(devices) + 1}
	}
	earlier := decision.Predecessor()
	device.Traits, device.SignedOut, device.LastUsedAt = a.Traits, false, now
	if earlier == nil || a.Proof.BotCode || a.Proof.Telegram {
		device.VerifiedAt = now
	} else {
		device.VerifiedAt = earlier.VerifiedAt
	}
	if decision.Registered != nil {
		return Admit, device, s.Store.SaveDevice(ctx, device)
	}
	if err := s.Store.CreateDevice(ctx, device); err != nil || earlier != nil {
		return Admit, device, err
	}
	return Admit, device, s.announce(ctx, user, device)
}

// Registered returns the current device that a client is on an account, or nil.
func (s *Service) Registered(ctx context.Context, userID string, c Client) (*store.Device, error) {
	devices, err := s.Store.Devices(ctx, userID)
	return find(Current(devices), func(d *store.Device) bool { return d.ClientKey == c.Key }), err
}

// Remove takes a device off an account and ends its session at once. A device
// of another account is not found; removing one twice does no harm.
func (s *Service) Remove(ctx context.Context, userID, deviceID string, why store.Removal, origin store.Origin) (*store.Device, error) {
	return s.change(ctx, userID, deviceID, func(ctx context.Context, device *store.Device) error {
		return s.retire(ctx, device, why, origin)
	})
}

// SetBlocked removes a device and keeps it from coming back, or lifts that.
func (s *Service) SetBlocked(ctx context.Context, userID, deviceID string, blocked bool, origin store.Origin) (*store.Device, error) {
	return s.change(ctx, userID, deviceID, func(ctx context.Context, device *store.Device) error {
		action := "device.unblocked"
		if blocked {
			action = "device.blocked"
			if err := s.retire(ctx, device, store.RemovedByStaff, origin); err != nil {
				return err
			}
		}
		device.Blocked = blocked
		if err := s.Store.SaveDevice(ctx, device); err != nil {
			return err
		}
		return s.Store.Audit(ctx, origin, action, userID, device.Name)
	})
}

func (s *Service) change(ctx context.Context, userID, deviceID string, edit func(context.Context, *store.Device) error) (*store.Device, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.Device, error) {
		if _, err := s.Store.LockUser(ctx, userID); err != nil {
			return nil, err
		}
		device, err := s.Store.Device(ctx, deviceID)
		if err != nil {
			return nil, err
		}
		if device.UserID != userID {
			return nil, fault.ErrNotFound
		}
		return device, edit(ctx, device)
	})
}

func (s *Service) retire(ctx context.Context, device *store.Device, why store.Removal, origin store.Origin) error {
	if device.RemovedAt != nil {
		return nil
	}
	device.RemovedAt, device.Removal = new(s.Clock.Now()), why
	if err := s.Store.SaveDevice(ctx, device); err != nil {
		return err
	}
	if err := s.Store.EndDeviceSessions(ctx, device.UserID, device.ID, store.EndDeviceRemoved); err != nil {
		return err
	}
	return s.Store.Audit(ctx, origin.Because(string(why)), "device.removed", device.UserID, device.Name)
}

func (s *Service) announce(ctx context.Context, user *store.User, device *store.Device) error {
	if err := s.Store.Audit(ctx, store.ByUser(device.Address), "device.added", user.ID, device.Name); err != nil {
		return err
	}
	lang := user.Language
	return s.Outbox.ToLearner(ctx, user, notify.Say(
		lang.HTML("device.new", "Device", device.Name, "Time", i18n.DateTime(device.CreatedAt, s.Config.Zone())),
		notify.Action(lang.T("device.not_me"), NotMeAction, device.ID),
	))
}
