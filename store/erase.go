package store

import (
	"context"
	"database/sql"
	"fmt"
)

// blankTraits is the assignments that empty a row's Traits.
const blankTraits = `name = '', user_agent = '', screen = '', timezone = '', platform = '', fingerprint = '', address = '', network = ''`

// erasures blank what identifies the owner of account @id. The rows stay, so
// counts and books still add up.
var erasures = []string{
	`UPDATE waiting_grants SET contact = 'erased:' || id, name = '' WHERE contact <> '' AND contact IN
		(SELECT new_value FROM field_changes WHERE user_id = @id AND field IN ('phone', 'email'))`,
	`UPDATE field_changes SET old_value = '', new_value = '', address = '', reason = '' WHERE user_id = @id`,
	`UPDATE audit_entries SET address = '', reason = '' WHERE user_id = @id`,
	`UPDATE deletions SET reason = '', address = '' WHERE user_id = @id`,
	`UPDATE reset_attempts SET address = '', device = '' WHERE user_id = @id`,
	`UPDATE sessions SET address = '', client_key = '' WHERE user_id = @id`,
	`UPDATE devices SET client_key = id, ` + blankTraits + ` WHERE user_id = @id`,
	`UPDATE sign_ins SET client_key = '', ` + blankTraits + ` WHERE user_id = @id`,
	`DELETE FROM identity_marks WHERE user_id = @id`,
	`DELETE FROM outgoing_messages WHERE chat_id = @chat`,
	`DELETE FROM sent_messages WHERE chat_id = @chat`,
	`DELETE FROM chats WHERE id = @chat`,
}

// AnonymiseUser removes what identifies an account's owner, history included.
// It is the one exception to keeping everything, and cannot be undone.
func (s *Store) AnonymiseUser(ctx context.Context, user *User) error {
	return s.Tx(ctx, func(ctx context.Context) error {
		_, err := s.UpdateUser(ctx, user.ID, BySystem(), func(u *User) {
			*u = User{
				ID: u.ID, PersonID: u.PersonID, Handle: "erased_" + u.ID, Provider: u.Provider, Language: u.Language, Epoch: u.Epoch + 1,
				FirstRegisteredAt: u.FirstRegisteredAt, CreatedAt: u.CreatedAt, LastSeenAt: u.LastSeenAt,
				DeletedAt: u.DeletedAt, ClosedAt: new(s.clock.Now()),
			}
		})
		if err != nil {
			return err
		}
		for i, statement := range erasures {
			if err := s.write(ctx).Exec(statement, sql.Named("id", user.ID), sql.Named("chat", user.TelegramID)).Error; err != nil {
				return fmt.Errorf("erasure %d: %w", i, err)
			}
		}
		return nil
	})
}
