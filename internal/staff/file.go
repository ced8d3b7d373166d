package staff

import (
	"context"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// File is what an admin needs in order to judge an account.
type File struct {
	fraud.Risk
	Tier      tier.Tier
	Devices   device.List
	Holdings  []access.Holding
	Deletions int
}

// File gathers an account's file. It holds personal data, so looking is audited.
func (s *Service) File(ctx context.Context, user *store.User, origin store.Origin) (file File, err error) {
	if file.Risk, err = s.Fraud.Risk(ctx, user); err != nil {
		return file, err
	}
	if file.Tier, err = s.Store.Tier(ctx, user.ID); err != nil {
		return file, err
	}
	if file.Devices, err = s.Devices.List(ctx, user, file.Tier, ""); err != nil {
		return file, err
	}
	if file.Holdings, err = s.Access.Holdings(ctx, user); err != nil {
		return file, err
	}
	deletions, err := s.Store.Deletions(ctx, user.PersonID)
	if err != nil {
		return file, err
	}
	file.Deletions = len(deletions)
	return file, s.Store.Audit(ctx, origin, "staff.viewed_user", user.ID, "")
}
