package store

import (
	"context"
	"time"
)

// Checkin is a learner's mark on a day. Of several on one day, the last stands.
type Checkin struct {
	ID        int64     `json:"-"`
	UserID    string    `json:"-"`
	Day       string    `json:"day"`
	Mood      string    `json:"mood"`
	Note      string    `json:"note"`
	CreatedAt time.Time `json:"createdAt"`
}

// AddCheckin adds a check-in to a locked account.
func (s *Store) AddCheckin(ctx context.Context, checkin *Checkin) error {
	return s.write(ctx).Create(checkin).Error
}

// Checkins returns an account's check-ins on the days that start with a prefix,
// such as "2027-03", in the order of their making.
func (s *Store) Checkins(ctx context.Context, userID, dayPrefix string) ([]Checkin, error) {
	return all[Checkin](s.read(ctx).Where("user_id = ? AND day LIKE ?", userID, dayPrefix+"%").Order("id"))
}

// CheckinDays returns the days on which an account checked in, in order.
func (s *Store) CheckinDays(ctx context.Context, userID string) ([]string, error) {
	var days []string
	err := s.read(ctx).Model(&Checkin{}).Where("user_id = ?", userID).Distinct("day").Order("day").Pluck("day", &days).Error
	return days, err
}

// EraseCheckins blanks an account's moods and notes.
func (s *Store) EraseCheckins(ctx context.Context, userID string) error {
	return s.write(ctx).Model(&Checkin{}).Where("user_id = ?", userID).Updates(map[string]any{"mood": "", "note": ""}).Error
}

// CheckinReminder is a learner's wish to be reminded.
type CheckinReminder struct {
	UserID     string `gorm:"primaryKey"`
	Enabled    bool
	RemindedOn string
}

// SetCheckinReminder switches an account's reminder on or off.
func (s *Store) SetCheckinReminder(ctx context.Context, userID string, enabled bool) error {
	return upsert(s.write(ctx), &CheckinReminder{UserID: userID, Enabled: enabled}, "user_id", "enabled")
}

// WantsCheckinReminder reports whether an account's reminder is on.
func (s *Store) WantsCheckinReminder(ctx context.Context, userID string) (bool, error) {
	return exists[CheckinReminder](s.read(ctx).Where("user_id = ? AND enabled", userID))
}

// UsersDueCheckinReminder returns the live accounts that want a reminder, and
// have neither had one nor checked in on a day.
func (s *Store) UsersDueCheckinReminder(ctx context.Context, day string) ([]User, error) {
	return all[User](s.read(ctx).
		Where("deleted_at IS NULL AND id IN (SELECT user_id FROM checkin_reminders WHERE enabled AND reminded_on <> ?)", day).
		Where("NOT EXISTS (SELECT 1 FROM checkins c WHERE c.user_id = users.id AND c.day = ?)", day))
}

// MarkCheckinReminded reports whether this call is the first to remind an account on a day.
func (s *Store) MarkCheckinReminded(ctx context.Context, userID, day string) (bool, error) {
	return changed(s.write(ctx).Model(&CheckinReminder{UserID: userID}).Where("reminded_on <> ?", day).Update("reminded_on", day))
}
