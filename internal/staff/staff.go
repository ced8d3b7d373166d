// Package staff is what admins do to accounts, beneath both the bot and the
// back office. Every action is one transaction that leaves an audit row and
// tells the learner. The caller has checked that the actor is an admin.
package staff

import (
	"context"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// MaxWords is how many characters a reason, a warning or an answer may have.
const MaxWords = 500

// ErrNothingToDo refuses an action that has been done, or has nothing to undo.
var ErrNothingToDo = fault.New(fault.Conflict, "NOTHING_TO_DO")

// Service carries out the admins' actions.
type Service struct {
	Store    *store.Store
	Clock    clock.Clock
	Config   *config.Config
	Outbox   *notify.Outbox
	Access   *access.Service
	Accounts *account.Service
	Billing  *billing.Service
	Devices  *device.Service
	Fraud    *fraud.Service
}

// withAccount runs an action on a locked account, and returns the account as it then is.
func (s *Service) withAccount(ctx context.Context, userID string, act func(context.Context, *store.User) error) (*store.User, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		user, err := s.Store.LockUser(ctx, userID)
		if err != nil {
			return nil, err
		}
		if err := act(ctx, user); err != nil {
			return nil, err
		}
		return s.Store.User(ctx, userID)
	})
}

// record audits an action and tells the learner of it.
func (s *Service) record(ctx context.Context, user *store.User, origin store.Origin, action string, notice i18n.Text) error {
	if err := s.Store.Audit(ctx, origin, action, user.ID, ""); err != nil {
		return err
	}
	return s.tell(ctx, user, notice)
}

func (s *Service) tell(ctx context.Context, user *store.User, notice i18n.Text) error {
	return s.Outbox.ToLearner(ctx, user, notify.Say(user.Language.HTML(notice.ID, notice.Args...)))
}

// words tidies what an admin typed into a field.
func words(field, typed string, required bool) (string, error) {
	var form fault.Form
	typed = text.CleanLines(typed)
	if required {
		form.Require(field, typed)
	}
	form.Limit(field, typed, MaxWords)
	return typed, form.Err()
}
