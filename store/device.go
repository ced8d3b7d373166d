package store

import (
	"context"
	"time"
)

// Traits is what a client showed of itself at a sign-in.
type Traits struct {
	// ClientKey is the keyed hash of the browser's cookie id or of X-Device-Id.
	ClientKey string
	// UsesCookie tells a browser, which can lose its identity, from a client
	// that sends X-Device-Id.
	UsesCookie  bool
	Name        string
	UserAgent   string
	Screen      string
	Timezone    string
	Platform    string
	Fingerprint string
	Address     string
	Network     string
}

// Removal is why a device was removed.
type Removal string

// The causes of removal.
const (
	RemovedByLearner  Removal = "learner"
	RemovedLostCookie Removal = "lost_cookie"
	RemovedNotMe      Removal = "not_me"
	RemovedByStaff    Removal = "staff"
)

// Device is a client that has been admitted to an account. Its row outlives its removal.
type Device struct {
	ID     string
	UserID string
	// Ordinal counts an account's devices in the order of their admission.
	Ordinal int
	Traits
	SignedOut bool
	Blocked   bool
	CreatedAt time.Time
	// VerifiedAt is its last bot code or Telegram sign-in, or else its admission.
	VerifiedAt time.Time
	LastUsedAt time.Time
	RemovedAt  *time.Time
	Removal    Removal
}

// Devices returns an account's current and past devices, oldest first.
func (s *Store) Devices(ctx context.Context, userID string) ([]Device, error) {
	return all[Device](s.read(ctx).Where("user_id = ?", userID).Order("ordinal"))
}

// Device returns a current or past device.
func (s *Store) Device(ctx context.Context, id string) (*Device, error) {
	return one[Device](s.read(ctx).Where("id = ?", id))
}

// CreateDevice adds a device to a locked account.
func (s *Store) CreateDevice(ctx context.Context, device *Device) error {
	return s.write(ctx).Create(device).Error
}

// SaveDevice rewrites a device of a locked account.
func (s *Store) SaveDevice(ctx context.Context, device *Device) error {
	return s.write(ctx).Save(device).Error
}

// SignOutDevices marks the given devices of an account, or all, as signed out of.
func (s *Store) SignOutDevices(ctx context.Context, userID string, ids ...string) error {
	query := s.write(ctx).Model(&Device{}).Where("user_id = ?", userID)
	if len(ids) > 0 {
		query = query.Where("id IN ?", ids)
	}
	return query.Update("signed_out", true).Error
}

// BrowserGeneration returns the generation of a browser's newest cookie.
func (s *Store) BrowserGeneration(ctx context.Context, key string) (int, error) {
	var generation int
	err := s.read(ctx).Raw(`SELECT generation FROM browsers WHERE key = ?`, key).Scan(&generation).Error
	return generation, err
}

// AdvanceBrowser starts a browser's next generation, and returns it.
func (s *Store) AdvanceBrowser(ctx context.Context, key string) (int, error) {
	var generation int
	err := s.write(ctx).Raw(`
		INSERT INTO browsers (key, generation) VALUES (?, 1)
		ON CONFLICT (key) DO UPDATE SET generation = browsers.generation + 1
		RETURNING generation`, key).Scan(&generation).Error
	return generation, err
}

// Method is the credential with which someone signed in.
type Method string

// The methods.
const (
	MethodMiniApp  Method = "mini_app"
	MethodTelegram Method = "telegram"
	MethodGoogle   Method = "google"
	MethodPassword Method = "password"
	MethodHandoff  Method = "handoff"
	MethodBotLink  Method = "bot_link"
)

// Outcome is how the device rules answered a sign-in.
type Outcome string

// The outcomes.
const (
	OutcomeAdmitted Outcome = "admitted"
	// OutcomeLimit is a refusal for want of a free device slot.
	OutcomeLimit Outcome = "limit"
	// OutcomeChallenged is a demand for a bot code.
	OutcomeChallenged    Outcome = "challenged"
	OutcomeDeviceBlocked Outcome = "device_blocked"
)

// SignIn is a panel sign-in with correct credentials, admitted or not.
type SignIn struct {
	ID     int64
	UserID string
	// DeviceID is empty when the client is not a registered device.
	DeviceID string
	Method   Method
	Outcome  Outcome
	Traits
	CreatedAt time.Time
}

// RecordSignIn adds to the evidence.
func (s *Store) RecordSignIn(ctx context.Context, signIn *SignIn) error {
	return s.write(ctx).Create(signIn).Error
}

// SignIns returns an account's sign-ins from the given time on, oldest first.
func (s *Store) SignIns(ctx context.Context, userID string, since time.Time) ([]SignIn, error) {
	return all[SignIn](s.read(ctx).Where("user_id = ? AND created_at >= ?", userID, since).Order("created_at, id"))
}
