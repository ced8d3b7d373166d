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
	return s.withAccount(ctx, userID, func(ctx context.Context, _ *store.User) error {
		if _, err := s.Accounts.Relink(ctx, userID, telegramID, origin.Because(evidence)); err != nil {
			return err
		}
		plea, err := store.Optional(s.Store.LockOpenAppeal(ctx, telegramID))
		if plea == nil {
			return err
		}
		// The appeal is not tied to the account, so accepting it lifts no block.
		return s.AnswerAppeal(ctx, plea.ID, store.RulingAccepted, "", origin)
	})
}
