package staff

import (
	"context"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// RemoveDevice takes a device off its account, which costs the learner no swap.
func (s *Service) RemoveDevice(ctx context.Context, deviceID string, origin store.Origin) (*store.User, error) {
	return s.withDevice(ctx, deviceID, func(ctx context.Context, user *store.User, device *store.Device) error {
		if device.RemovedAt != nil {
			return ErrNothingToDo
		}
		if _, err := s.Devices.Remove(ctx, user.ID, deviceID, store.RemovedByStaff, origin); err != nil {
			return err
		}
		return s.tell(ctx, user, i18n.M("moderation.notice.device_removed", "Device", device.Name))
	})
}

// BlockDevice removes a device and keeps it off its account, or with false lets it return.
func (s *Service) BlockDevice(ctx context.Context, deviceID string, blocked bool, origin store.Origin) (*store.User, error) {
	return s.withDevice(ctx, deviceID, func(ctx context.Context, user *store.User, device *store.Device) error {
		if device.Blocked == blocked {
			return ErrNothingToDo
		}
		if _, err := s.Devices.SetBlocked(ctx, user.ID, deviceID, blocked, origin); err != nil {
			return err
		}
		if blocked {
			return s.tell(ctx, user, i18n.M("moderation.notice.device_blocked", "Device", device.Name))
		}
		return s.tell(ctx, user, i18n.M("moderation.notice.device_unblocked", "Device", device.Name))
	})
}

func (s *Service) withDevice(ctx context.Context, deviceID string, act func(context.Context, *store.User, *store.Device) error) (*store.User, error) {
	device, err := s.Store.Device(ctx, deviceID)
	if err != nil {
		return nil, err
	}
	return s.withAccount(ctx, device.UserID, func(ctx context.Context, user *store.User) error {
		if device, err = s.Store.Device(ctx, deviceID); err != nil {
			return err
		}
		return act(ctx, user, device)
	})
}
