package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"gorm.io/gorm"
)

// indexedWords is how many words of an account's name and username have an index.
const indexedWords = 5

// Standing narrows a list of accounts.
type Standing string

// The standings.
const (
	StandingBlocked Standing = "blocked"
	StandingFlagged Standing = "flagged"
	StandingDeleted Standing = "deleted"
)

// UserSearch says which accounts to list. An account is listed if it fits any of
// the terms and both filters; with no terms, the newest come first.
type UserSearch struct {
	ID         string
	Email      string
	TelegramID int64
	// PhoneStarts are beginnings of phones in E.164.
	PhoneStarts []string
	// PhoneEnd is at least four last digits.
	PhoneEnd string
	// Words are folded. Each must begin a word of the name or the username.
	Words []string

	Provider Provider
	Standing Standing
}

// SearchUsers returns a page of accounts, exact matches first. Every query walks
// an index in its own order and stops at the end of the page, so the cost does
// not grow with the school.
func (s *Store) SearchUsers(ctx context.Context, search UserSearch, page int) (Page[User], error) {
	filtered := func() *gorm.DB { return s.filterUsers(s.read(ctx), search) }
	queries := s.userQueries(filtered, search)
	if len(queries) == 0 {
		return paged[User](filtered().Order("created_at DESC, id DESC"), page)
	}

	var found []User
	seen, wanted := map[string]bool{}, page*PageSize+1
	for _, query := range queries {
		users, err := all[User](query.Limit(wanted))
		if err != nil {
			return Page[User]{}, err
		}
		for _, user := range users {
			if !seen[user.ID] {
				found, seen[user.ID] = append(found, user), true
			}
		}
		if len(found) >= wanted {
			break
		}
	}
	return newPage(found[min(len(found), (page-1)*PageSize):], page), nil
}

func (s *Store) filterUsers(query *gorm.DB, search UserSearch) *gorm.DB {
	if search.Provider != "" {
		query = query.Where("provider = ?", search.Provider)
	}
	switch search.Standing {
	case StandingBlocked:
		// The first condition is the partial index's own.
		return query.Where("banned OR blocked_until IS NOT NULL").Where("banned OR blocked_until > ?", s.clock.Now())
	case StandingFlagged:
		return query.Where("flagged")
	case StandingDeleted:
		return query.Where("deleted_at IS NOT NULL")
	default:
		return query
	}
}

func (s *Store) userQueries(users func() *gorm.DB, search UserSearch) (queries []*gorm.DB) {
	if search.ID != "" {
		queries = append(queries, users().Where("id = ?", search.ID))
	}
	if search.Email != "" {
		queries = append(queries, users().Where("email = ? AND email <> ''", search.Email))
	}
	if search.TelegramID != 0 {
		queries = append(queries, users().Where("telegram_id = ? AND telegram_id <> 0", search.TelegramID))
	}
	if end := search.PhoneEnd; len(end) >= 4 {
		queries = append(queries, users().
			Where("substr(phone, length(phone) - 3) = ? AND phone LIKE ?", end[len(end)-4:], "%"+end).Order("id"))
	}
	for _, start := range search.PhoneStarts {
		// Digits sort alike in every collation; nothing else does.
		queries = append(queries, users().Where("phone BETWEEN ? AND ? AND phone <> ''", start, start+"999999999999999").Order("phone"))
	}
	if len(search.Words) == 0 {
		return queries
	}

	longest := slices.MaxFunc(search.Words, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	escape := strings.NewReplacer(`!`, `!!`, `%`, `!%`, `_`, `!_`)
	for n := range indexedWords {
		word := s.nthWord(n)
		query := users().Where(word+" >= ? AND "+word+" < ?", longest, longest+string(unicode.MaxRune))
		for _, other := range search.Words {
			if other != longest {
				query = query.Where(`' ' || replace(search, '-', ' ') LIKE ? ESCAPE '!'`, "% "+escape.Replace(other)+"%")
			}
		}
		queries = append(queries, query.Order(word+", search, id"))
	}
	return queries
}

// nthWord is the expression of the index users_word_n, which it must repeat exactly.
func (s *Store) nthWord(n int) string {
	if s.engine == Postgres {
		return fmt.Sprintf(`split_part(replace(search, '-', ' '), ' ', %d + 1) COLLATE "C"`, n)
	}
	return fmt.Sprintf(`json_extract('[' || replace(replace(json_quote(search), '-', ' '), ' ', '","') || ']', '$[%d]')`, n)
}

// UsersByID returns those of the accounts that exist.
func (s *Store) UsersByID(ctx context.Context, ids []string) (map[string]*User, error) {
	users, err := all[User](s.read(ctx).Where("id IN ?", ids))
	byID := make(map[string]*User, len(users))
	for i := range users {
		byID[users[i].ID] = &users[i]
	}
	return byID, err
}

// AuditSearch narrows the audit log.
type AuditSearch struct {
	UserID string
	// Staff keeps what admins and the operator did.
	Staff bool
	// Except is an action to leave out.
	Except string
}

// AuditLog returns a page of the whole school's audit entries, newest first.
func (s *Store) AuditLog(ctx context.Context, search AuditSearch, page int) (Page[AuditEntry], error) {
	query := s.read(ctx).Where("action <> ?", search.Except).Order("id DESC")
	if search.UserID != "" {
		query = query.Where("user_id = ?", search.UserID)
	}
	if search.Staff {
		query = query.Where("actor NOT IN ('user', 'system')")
	}
	return paged[AuditEntry](query, page)
}
