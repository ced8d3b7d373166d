package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/darsxona/darsxona/internal/tier"
)

// Scope is what a session may open.
type Scope string

// The scopes.
const (
	// ScopeShop comes from the Mini App. It opens no lesson.
	ScopeShop Scope = "shop"
	// ScopePanel comes from a sign-in on a registered device.
	ScopePanel Scope = "panel"
	// ScopeStaff alone opens the back office.
	ScopeStaff Scope = "staff"
)

// EndReason is why a session ended. The sentence "session.ended.<reason>" explains it.
type EndReason string

// The reasons.
const (
	EndSignedOut     EndReason = "signed_out"
	EndElsewhere     EndReason = "signed_in_elsewhere"
	EndRenewed       EndReason = "signed_in_again"
	EndDeviceRemoved EndReason = "device_removed"
	EndTokenReused   EndReason = "token_reused"
	EndSecured       EndReason = "account_secured"
	EndBlocked       EndReason = "account_blocked"
	EndDeleted       EndReason = "account_deleted"
)

// Session is one sign-in, from its start to its end.
type Session struct {
	ID     string
	UserID string
	// Ordinal counts an account's sessions in the order of their start.
	Ordinal int
	Scope   Scope
	Method  Method
	// DeviceID is set for the panel scope only.
	DeviceID     string
	ClientKey    string
	Address      string
	CreatedAt    time.Time
	ExpiresAt    time.Time
	LastActiveAt time.Time
	SteppedUpAt  *time.Time
	EndedAt      *time.Time
	EndReason    EndReason
}

// CreateSession starts a session of a locked account.
func (s *Store) CreateSession(ctx context.Context, session *Session) error {
	err := s.write(ctx).Raw(`SELECT COALESCE(MAX(ordinal), 0) + 1 FROM sessions WHERE user_id = ?`, session.UserID).
		Scan(&session.Ordinal).Error
	if err != nil {
		return err
	}
	return s.write(ctx).Create(session).Error
}

// LiveSessions returns an account's sessions that have neither ended nor expired, newest first.
func (s *Store) LiveSessions(ctx context.Context, userID string) ([]Session, error) {
	return all[Session](s.read(ctx).
		Where("user_id = ? AND ended_at IS NULL AND expires_at > ?", userID, s.clock.Now()).Order("ordinal DESC"))
}

// Sessions returns an account's latest sessions, newest first. A negative limit means no limit.
func (s *Store) Sessions(ctx context.Context, userID string, limit int) ([]Session, error) {
	return all[Session](s.read(ctx).Where("user_id = ?", userID).Order("ordinal DESC").Limit(limit))
}

// EndSession ends one session.
func (s *Store) EndSession(ctx context.Context, id string, reason EndReason) error {
	return s.endSessions(ctx, reason, "id = ?", id)
}

// EndDeviceSessions ends the sessions on one device of an account.
func (s *Store) EndDeviceSessions(ctx context.Context, userID, deviceID string, reason EndReason) error {
	return s.endSessions(ctx, reason, "user_id = ? AND device_id = ?", userID, deviceID)
}

// EndUserSessions ends an account's sessions, except the one with the id spare.
func (s *Store) EndUserSessions(ctx context.Context, userID, spare string, reason EndReason) error {
	return s.endSessions(ctx, reason, "user_id = ? AND id <> ?", userID, spare)
}

func (s *Store) endSessions(ctx context.Context, reason EndReason, condition string, args ...any) error {
	return s.write(ctx).Model(&Session{}).Where("ended_at IS NULL").Where(condition, args...).
		Updates(map[string]any{"ended_at": s.clock.Now(), "end_reason": reason}).Error
}

// StepUpSession notes that the session's owner has just confirmed who they are.
func (s *Store) StepUpSession(ctx context.Context, id string) error {
	return s.write(ctx).Model(&Session{ID: id}).Update("stepped_up_at", s.clock.Now()).Error
}

// TouchSession notes that a session, its device and its account are in use.
func (s *Store) TouchSession(ctx context.Context, session *Session) error {
	now := s.clock.Now()
	return s.Tx(ctx, func(ctx context.Context) error {
		// The account comes first, as in every transaction that locks it.
		return errors.Join(
			s.write(ctx).Model(&User{ID: session.UserID}).Update("last_seen_at", now).Error,
			s.write(ctx).Model(&Device{}).Where("id = ?", session.DeviceID).Update("last_used_at", now).Error,
			s.write(ctx).Model(&Session{ID: session.ID}).Update("last_active_at", now).Error,
		)
	})
}

// Presence is all that an authenticated request needs to know.
type Presence struct {
	Session Session
	User    User
	Tier    tier.Tier
	// OlderDevices is how many current devices were admitted before the session's.
	OlderDevices int
}

// Presence reads a session with its account in one indexed query. Every request
// runs it, so it is scanned by hand, without reflection.
func (s *Store) Presence(ctx context.Context, sessionID string) (*Presence, error) {
	var p Presence
	session, user, now := &p.Session, &p.User, s.clock.Now()
	err := s.queryRow(ctx, presenceQuery, sessionID, now).Scan(
		&session.ID, &session.UserID, &session.Ordinal, &session.Scope, &session.Method, &session.DeviceID,
		&session.ClientKey, &session.Address, &session.CreatedAt, &session.ExpiresAt, &session.LastActiveAt,
		&session.SteppedUpAt, &session.EndedAt, &session.EndReason,
		&user.PersonID, &user.Handle, &user.Provider, &user.FirstName, &user.LastName, &user.NameTyped,
		&user.Phone, &user.PhoneVerified, &user.Email, &user.EmailVerified, &user.Address, &user.Language,
		&user.Currency, &user.PasswordHash, &user.TelegramID, &user.TelegramUsername, &user.GoogleID, &user.Search,
		&user.Epoch, &user.Trusted, &user.Banned, &user.BlockedUntil, &user.BlockReason, &user.EvidenceSince,
		&user.Flagged, &user.RecreationCount, &user.FirstRegisteredAt, &user.CreatedAt, &user.LastSeenAt,
		&user.DeletedAt, &user.ClosedAt,
		&p.Tier, &p.OlderDevices,
	)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, ErrNotFound
	}
	if err != nil {
		return nil, err
	}
	user.ID = session.UserID
	return &p, nil
}

const presenceQuery = `
	SELECT s.id, s.user_id, s.ordinal, s.scope, s.method, s.device_id,
		s.client_key, s.address, s.created_at, s.expires_at, s.last_active_at,
		s.stepped_up_at, s.ended_at, s.end_reason,
		u.person_id, u.handle, u.provider, u.first_name, u.last_name, u.name_typed,
		u.phone, u.phone_verified, u.email, u.email_verified, u.address, u.language,
		u.currency, u.password_hash, u.telegram_id, u.telegram_username, u.google_id, u.search,
		u.epoch, u.trusted, u.banned, u.blocked_until, u.block_reason, u.evidence_since,
		u.flagged, u.recreation_count, u.first_registered_at, u.created_at, u.last_seen_at,
		u.deleted_at, u.closed_at,
		(SELECT COALESCE(MAX(g.tier), 0) FROM grants g
			WHERE g.user_id = s.user_id AND g.revoked_at IS NULL AND g.starts_at <= $2 AND (g.ends_at IS NULL OR g.ends_at > $2)),
		(SELECT COUNT(*) FROM devices d
			WHERE d.user_id = s.user_id AND d.removed_at IS NULL
			AND d.ordinal < (SELECT ordinal FROM devices WHERE id = s.device_id))
	FROM sessions s JOIN users u ON u.id = s.user_id
	WHERE s.id = $1`

// RefreshToken is the keyed hash of a refresh token.
type RefreshToken struct {
	Hash      string `gorm:"primaryKey"`
	SessionID string
	UsedAt    *time.Time
	ExpiresAt time.Time
}

// AddRefreshToken records a token, unless it is known already.
func (s *Store) AddRefreshToken(ctx context.Context, token *RefreshToken) error {
	_, err := insertOnce(s.write(ctx), token)
	return err
}

// LockRefreshToken returns a token and holds it until the transaction ends.
func (s *Store) LockRefreshToken(ctx context.Context, hash string) (*RefreshToken, error) {
	return one[RefreshToken](s.locking(ctx).Where("hash = ?", hash))
}

// UseRefreshToken notes a token's first use.
func (s *Store) UseRefreshToken(ctx context.Context, hash string) error {
	return s.write(ctx).Model(&RefreshToken{Hash: hash}).Where("used_at IS NULL").Update("used_at", s.clock.Now()).Error
}
