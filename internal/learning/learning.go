// Package learning is what a learner does with a course that they have: watching
// it, getting through it, and talking about it.
package learning

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/checkin"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

// Service keeps the learners' progress, comments, likes and favourites. Whatever
// a learner calls checks their access first.
type Service struct {
	Store    *store.Store
	Clock    clock.Clock
	Config   *config.Config
	Outbox   *notify.Outbox
	Access   *access.Service
	Media    *media.Service
	Checkins *checkin.Service
}

// Export adds a learner's progress and comments to their copy of their data.
func (s *Service) Export(ctx context.Context, export *account.Export) error {
	var errs [4]error
	export.Sections["progress"], errs[0] = s.Store.Watchings(ctx, export.User.ID)
	export.Sections["studyDays"], errs[1] = s.Store.StudyDays(ctx, export.User.ID)
	export.Sections["comments"], errs[2] = s.Store.UserComments(ctx, export.User.ID)
	export.Sections["reactions"], errs[3] = s.Store.Reactions(ctx, export.User.ID)
	return errors.Join(errs[:]...)
}

// Erase removes the words of an account that is being anonymised.
func (s *Service) Erase(ctx context.Context, user *store.User) error {
	return s.Store.EraseComments(ctx, user.ID)
}
