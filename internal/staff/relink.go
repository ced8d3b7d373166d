package staff

import (
	"context"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// Relink gives an account to a new Telegram id, for someone who has lost both
// ways in. The evidence of their payment goes on record, and every session ends.
func (s *Service) Relink(ctx context.Context, userID string, telegramID int64, evidence string, origin store.Origin) (*store.User, error) {
	evidence, err := words("evidence", evidence, true)
	if err != nil {
		return nil, err
	}
	if telegramID <= 0 {
		return nil, fault.Field("telegramId", i18n.M("moderation.bad_telegram_id"))
	}
	relink := func(ctx context.Context, _ *store.User) error {
		if _, err := s.Accounts.Relink(ctx, userID, telegramID, origin.Because(evidence)); err != nil {
			return err
		}
		plea, err := store.Optional(s.Store.LockOpenAppeal(ctx, telegramID))
		if plea == nil {
			return err
		}
		// The appeal is not tied to the account, so accepting it lifts no block.
		return s.AnswerAppeal(ctx, plea.ID, store.RulingAccepted, "", origin)
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		if err := s.Store.LockIdentities(ctx); err != nil {
			return nil, err
		}
		return s.withAccount(ctx, userID, relink)
	})
}
