package store

import (
	"context"

	"github.com/darsxona/darsxona/internal/tier"
)

// Presence is all that an authenticated request needs to know.
type Presence struct {
	Session Session
	User    User
	Tier    tier.Tier
	// OlderDevices is how many current devices were admitted before the session's.
	OlderDevices int
}

// Presence reads a session with its account, as they are now. Every request calls
// it, so it is one indexed query, shared by the calls of the same moment.
func (s *Store) Presence(ctx context.Context, sessionID string) (*Presence, error) {
	p, err := s.presences.get(ctx, s.loadPresences, sessionID)
	if err != nil {
		return nil, err
	}
	p.Session.ID, p.User.ID = sessionID, p.Session.UserID
	return p, nil
}

func (s *Store) loadPresences(ctx context.Context, keys [][]string) ([]*Presence, error) {
	return queryBatch(ctx, s, presenceQuery[s.engine], keys, func(p *Presence) []any {
		session, user := &p.Session, &p.User
		return []any{
			&session.UserID, &session.Ordinal, &session.Scope, &session.Method, &session.DeviceID,
			&session.ClientKey, &session.Address, &session.CreatedAt, &session.ExpiresAt, &session.LastActiveAt,
			&session.SteppedUpAt, &session.EndedAt, &session.EndReason,
			&user.PersonID, &user.Handle, &user.Provider, &user.FirstName, &user.LastName, &user.NameTyped,
			&user.Phone, &user.PhoneVerified, &user.Email, &user.EmailVerified, &user.Address, &user.Language,
			&user.Currency, &user.PasswordHash, &user.TelegramID, &user.TelegramUsername, &user.GoogleID, &user.Search,
			&user.Epoch, &user.Trusted, &user.Banned, &user.BlockedUntil, &user.BlockReason, &user.EvidenceSince,
			&user.Flagged, &user.RecreationCount, &user.FirstRegisteredAt, &user.CreatedAt, &user.LastSeenAt,
			&user.DeletedAt, &user.ClosedAt,
			&p.Tier, &p.OlderDevices,
		}
	})
}

const presenceColumns = `
	SELECT asked.key, s.user_id, s.ordinal, s.scope, s.method, s.device_id,
		s.client_key, s.address, s.created_at, s.expires_at, s.last_active_at,
		s.stepped_up_at, s.ended_at, s.end_reason,
		u.person_id, u.handle, u.provider, u.first_name, u.last_name, u.name_typed,
		u.phone, u.phone_verified, u.email, u.email_verified, u.address, u.language,
		u.currency, u.password_hash, u.telegram_id, u.telegram_username, u.google_id, u.search,
		u.epoch, u.trusted, u.banned, u.blocked_until, u.block_reason, u.evidence_since,
		u.flagged, u.recreation_count, u.first_registered_at, u.created_at, u.last_seen_at,
		u.deleted_at, u.closed_at,
		(SELECT COALESCE(MAX(g.tier), 0) FROM grants g WHERE g.user_id = s.user_id AND ` + inForce + `),
		(SELECT COUNT(*) FROM devices d
			WHERE d.user_id = s.user_id AND d.removed_at IS NULL
			AND d.ordinal < (SELECT ordinal FROM devices WHERE id = s.device_id))
	FROM `

// CROSS JOIN and OFFSET 0 hold each planner to a lookup by index for every key.
// Not knowing how few the keys are, it might read a whole table instead.
var presenceQuery = map[Engine]string{
	SQLite: presenceColumns + asked[SQLite] + `
		CROSS JOIN sessions s ON s.id = asked.value ->> 0
		CROSS JOIN users u ON u.id = s.user_id`,
	Postgres: presenceColumns + asked[Postgres] + `,
		LATERAL (SELECT * FROM sessions WHERE id = asked.value ->> 0 OFFSET 0) s,
		LATERAL (SELECT * FROM users WHERE id = s.user_id OFFSET 0) u`,
}
