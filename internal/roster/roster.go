// Package roster is the school's list of learners as staff work with it: finding
// one, moving many in from a spreadsheet, and taking the list out again.
package roster

import (
	"context"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/upload"
	"github.com/darsxona/darsxona/store"
)

const (
	maxQuery = 200
	maxWords = 6
)

var (
	numeric = regexp.MustCompile(`^\+?[\d ()-]*\d[\d ()-]*$`)
	// usernameLink is how Telegram copies a username.
	usernameLink = regexp.MustCompile(`^((https?://)?t\.me/|@)`)
)

// Service finds, imports and exports learners.
type Service struct {
	Store   *store.Store
	Clock   clock.Clock
	Access  *access.Service
	Uploads *upload.Folder
	// Zone is the school's, in which exports give their times.
	Zone *time.Location
}

// Search returns a page of the learners that fit what was typed: a phone or its
// start or end, the starts of any words of a name or username, an e-mail, a
// Telegram id, or an account id as a watermark shows it.
func (s *Service) Search(ctx context.Context, typed string, provider store.Provider, standing store.Standing, page int) (store.Page[store.User], error) {
	search := interpret(typed)
	search.Provider, search.Standing = provider, standing
	return s.Store.SearchUsers(ctx, search, page)
}

// interpret reads a query in every way that it could be meant.
func interpret(typed string) (search store.UserSearch) {
	query := text.Fold(text.Truncate(typed, maxQuery))
	if email, err := text.Email(query); err == nil {
		return store.UserSearch{Email: email}
	}
	if number, err := phone.Parse(query); err == nil {
		search.PhoneStarts = []string{number}
	}
	if numeric.MatchString(query) {
		digits := strings.NewReplacer("+", "", " ", "", "(", "", ")", "", "-", "").Replace(query)
		search.PhoneStarts = append(search.PhoneStarts, "+"+digits, "+998"+digits)
		search.PhoneEnd = digits
	}
	if id, err := strconv.ParseInt(strings.TrimPrefix(query, "tg_"), 10, 64); err == nil {
		search.TelegramID = id
	}
	search.ID = strings.TrimPrefix(query, "user_")
	words := strings.Fields(strings.ReplaceAll(usernameLink.ReplaceAllString(query, ""), "-", " "))
	search.Words = words[:min(len(words), maxWords)]
	return search
}
