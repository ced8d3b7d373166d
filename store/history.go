package store

import (
	"cmp"
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/text"
)

// Origin says who caused a change, from where and why.
type Origin struct {
	// Actor is "user", "admin:{telegram id}", "operator" or "system".
	Actor   string
	Address string
	Reason  string
}

// ByUser is the origin of what learners do to their own account.
func ByUser(address string) Origin { return Origin{Actor: "user", Address: address} }

// ByAdmin is the origin of what an admin does. The address is empty in the bot.
func ByAdmin(telegramID int64, address string) Origin {
	return Origin{Actor: "admin:" + strconv.FormatInt(telegramID, 10), Address: address}
}

// ByOperator is the origin of what is done on the command line.
func ByOperator() Origin { return Origin{Actor: "operator"} }

// BySystem is the origin of what the school does by its own rules.
func BySystem() Origin { return Origin{Actor: "system"} }

// Because adds the reason.
func (o Origin) Because(reason string) Origin {
	o.Reason = reason
	return o
}

// FieldChange is one line of an account's history.
type FieldChange struct {
	ID       int64
	UserID   string
	Field    string
	OldValue string
	NewValue string
	Origin
	CreatedAt time.Time
}

// tracked lists the fields whose every value is kept.
var tracked = []struct {
	field string
	value func(*User) string
}{
	{"phone", func(u *User) string { return u.Phone }},
	{"email", func(u *User) string { return u.Email }},
	{"firstName", func(u *User) string { return u.FirstName }},
	{"lastName", func(u *User) string { return u.LastName }},
	{"address", func(u *User) string { return u.Address }},
	{"telegramId", func(u *User) string { return strings.TrimPrefix(strconv.FormatInt(u.TelegramID, 10), "0") }},
	{"telegramUsername", func(u *User) string { return u.TelegramUsername }},
	{"googleId", func(u *User) string { return u.GoogleID }},
}

// CreateUser adds an account, filling in its id and dates. It returns
// ErrDuplicate if the phone, e-mail or link belongs to another.
func (s *Store) CreateUser(ctx context.Context, user *User, origin Origin) error {
	now := s.clock.Now()
	user.ID = newUserID()
	user.PersonID = user.ID
	user.Handle = cmp.Or(user.Handle, "user_"+user.ID)
	user.FirstRegisteredAt, user.CreatedAt, user.LastSeenAt = now, now, now
	user.Search = searchText(user)
	return s.Tx(ctx, func(ctx context.Context) error {
		if err := s.write(ctx).Create(user).Error; err != nil {
			return err
		}
		return s.recordChanges(ctx, &User{}, user, origin)
	})
}

// UpdateUser applies edit to the locked account and returns the result. It is
// the only way to change an account, so no change can miss its history row.
// It returns ErrDuplicate if a new phone, e-mail or link belongs to another.
func (s *Store) UpdateUser(ctx context.Context, id string, origin Origin, edit func(*User)) (*User, error) {
	return InTx(ctx, s, func(ctx context.Context) (*User, error) {
		before, err := s.LockUser(ctx, id)
		if err != nil {
			return nil, err
		}
		after := *before
		edit(&after)
		after.Search = searchText(&after)
		if after == *before {
			return before, nil
		}
		if err := s.write(ctx).Save(&after).Error; err != nil {
			return nil, err
		}
		return &after, s.recordChanges(ctx, before, &after, origin)
	})
}

// FieldChanges returns an account's history, newest first.
func (s *Store) FieldChanges(ctx context.Context, userID string) ([]FieldChange, error) {
	return all[FieldChange](s.read(ctx).Where("user_id = ?", userID).Order("id DESC"))
}

func (s *Store) recordChanges(ctx context.Context, before, after *User, origin Origin) error {
	var changes []FieldChange
	for _, t := range tracked {
		if was, is := t.value(before), t.value(after); was != is {
			changes = append(changes, FieldChange{UserID: after.ID, Field: t.field, OldValue: was, NewValue: is, Origin: origin})
		}
	}
	if len(changes) == 0 {
		return nil
	}
	return s.write(ctx).Create(&changes).Error
}

func searchText(u *User) string {
	return text.Fold(strings.Join([]string{u.FirstName, u.LastName, u.TelegramUsername}, " "))
}
