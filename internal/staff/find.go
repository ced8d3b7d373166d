package staff

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// Refusals of a name for an account.
var (
	ErrNoSuchUser = fault.New(fault.NotFound, "NO_SUCH_USER")
	// ErrAmbiguous carries the accounts' ids as the detail "userIds".
	ErrAmbiguous = fault.New(fault.Conflict, "AMBIGUOUS_USER")
)

// Find returns every account, deleted or not, that a phone, @username, e-mail,
// Telegram id or account id could mean. Nine digits can be both a phone and a
// Telegram id, and usernames change hands.
func (s *Service) Find(ctx context.Context, who string) ([]store.User, error) {
	who = text.Clean(who)
	found, err := s.Store.UsersByTelegramUsername(ctx, strings.TrimPrefix(who, "@"))
	if err != nil {
		return nil, err
	}
	lookups := []func() (*store.User, error){
		func() (*store.User, error) { return s.Store.User(ctx, strings.ToLower(who)) },
	}
	if id, err := strconv.ParseUint(strings.TrimPrefix(who, "tg_"), 10, 63); err == nil {
		lookups = append(lookups, func() (*store.User, error) { return s.Store.UserByTelegramID(ctx, int64(id)) })
	}
	if contact := asContact(who); contact != "" {
		lookups = append(lookups,
			func() (*store.User, error) { return s.Store.UserByPhone(ctx, contact) },
			func() (*store.User, error) { return s.Store.UserByEmail(ctx, contact) })
	}
	for _, lookUp := range lookups {
		user, err := store.Optional(lookUp())
		if err != nil {
			return nil, err
		}
		if user != nil && !slices.ContainsFunc(found, func(u store.User) bool { return u.ID == user.ID }) {
			found = append(found, *user)
		}
	}
	return found, nil
}

// FindOne is Find for an action, which must be sure of its account.
func (s *Service) FindOne(ctx context.Context, who string) (*store.User, error) {
	found, err := s.Find(ctx, who)
	if err != nil {
		return nil, err
	}
	return only(found)
}

func only(found []store.User) (*store.User, error) {
	switch len(found) {
	case 0:
		return nil, ErrNoSuchUser
	case 1:
		return &found[0], nil
	}
	var ids []string
	for _, user := range found {
		ids = append(ids, user.ID)
	}
	return nil, ErrAmbiguous.With("userIds", ids)
}

// asContact returns a phone or an e-mail as it is stored, or "" for anything else.
func asContact(who string) string {
	if email, err := text.Email(who); err == nil {
		return email
	}
	if number, err := phone.Parse(who); err == nil && !strings.ContainsAny(who, "@_") {
		return number
	}
	return ""
}
