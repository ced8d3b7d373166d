package store

import (
	"context"
	"errors"
	"time"
)

// Signal is a thing that the school has noticed about an account. The sentence
// "fraud.signal.<signal>" names it.
type Signal string

// The signals.
const (
	SignalManyDevices Signal = "many_devices"
	SignalTwoScreens  Signal = "two_screens"
	SignalTravel      Signal = "travel"
	SignalTurns       Signal = "turns"

	SignalManyNetworks Signal = "many_networks"
	SignalManyCities   Signal = "many_cities"
	SignalVPN          Signal = "vpn"
	SignalAPIRate      Signal = "api_rate"

	SignalPasswords    Signal = "passwords"
	SignalPhoneChanged Signal = "phone_changed"
	SignalPhoneTaken   Signal = "phone_taken"
)

// Evidence is what a signal rests on, as it stood at the time.
type Evidence struct {
	// Count is of devices, networks, cities, calls or wrong passwords.
	Count int `json:"count,omitempty"`
	// Minutes is the time within which, or for which, it happened.
	Minutes int `json:"minutes,omitempty"`
	Km      int `json:"km,omitempty"`
	// Doubtful says that a VPN or a mobile carrier could explain it.
	Doubtful bool `json:"doubtful,omitempty"`
	// WrongClock says that a device's time zone disagrees with its place, as on a VPN.
	WrongClock bool   `json:"wrongClock,omitempty"`
	OldPhone   string `json:"oldPhone,omitempty"`
	// TakenBy is the account that proved the old phone.
	TakenBy string `json:"takenBy,omitempty"`
	Seen    []Seen `json:"seen,omitempty"`
}

// Seen is a device at an address.
type Seen struct {
	Device  string `json:"device"`
	Address string `json:"address"`
	// Place is empty when unknown. Whatever shows one must credit DB-IP.
	Place string    `json:"place,omitempty"`
	At    time.Time `json:"at"`
}

// LessonStart is a device opening a lesson.
type LessonStart struct {
	ID        int64
	UserID    string
	DeviceID  string
	Address   string
	CreatedAt time.Time
}

// RecordLessonStart adds to the evidence.
func (s *Store) RecordLessonStart(ctx context.Context, start *LessonStart) error {
	return s.write(ctx).Create(start).Error
}

// LessonStarts returns an account's lesson starts from the given time on, oldest first.
func (s *Store) LessonStarts(ctx context.Context, userID string, since time.Time) ([]LessonStart, error) {
	return all[LessonStart](s.read(ctx).Where("user_id = ? AND created_at >= ?", userID, since).Order("created_at, id"))
}

// AnonymiseEvidence removes the addresses, places, phones and words from what
// is held against an account. That things happened stays on record.
func (s *Store) AnonymiseEvidence(ctx context.Context, user *User) error {
	var errs []error
	for _, table := range []string{"offences", "risk_notes", "alerts"} {
		errs = append(errs, s.write(ctx).Table(table).Where("user_id = ?", user.ID).Update("evidence", "{}").Error)
	}
	return errors.Join(append(errs,
		s.write(ctx).Model(&LessonStart{}).Where("user_id = ?", user.ID).Update("address", "").Error,
		s.write(ctx).Model(&Appeal{}).Where("user_id = ? OR telegram_id = ? AND telegram_id <> 0", user.ID, user.TelegramID).
			Updates(map[string]any{"telegram_id": 0, "sender": "", "text": "", "answer": ""}).Error,
	)...)
}
