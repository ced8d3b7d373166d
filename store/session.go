package store

import (
	"context"
	"errors"
	"time"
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
	EndFlagged       EndReason = "account_flagged"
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
