package account

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/otp"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tgauth"
	"github.com/darsxona/darsxona/store"
)

const (
	linkPurpose    = "link"
	linkCodeLength = 6
	// The alphabet leaves out what people confuse: 0 and O, 1, I and L.
	linkLetters = "ABCDEFGHJKMNPQRSTUVWXYZ"
	linkDigits  = "23456789"
)

// LinkCode links a Telegram account to the web account that asked for it.
type LinkCode struct {
	Code      string
	ExpiresAt time.Time
	// BotURL opens the bot with the code filled in.
	BotURL string
}

// LooksLikeLinkCode tells a code, as someone might type it to the bot, from a
// word or a number: every code has both a letter and a digit.
func LooksLikeLinkCode(typed string) bool {
	code := text.Code(typed)
	isLetter := func(r rune) bool { return r >= 'A' && r <= 'Z' }
	isDigit := func(r rune) bool { return r >= '0' && r <= '9' }
	isNeither := func(r rune) bool { return !isLetter(r) && !isDigit(r) }
	return len(code) == linkCodeLength && !strings.ContainsFunc(code, isNeither) &&
		strings.ContainsFunc(code, isLetter) && strings.ContainsFunc(code, isDigit)
}

// NewLinkCode gives an account its one link code.
func (s *Service) NewLinkCode(ctx context.Context, actor *session.Actor) (LinkCode, error) {
	user := actor.User
	if user.HasTelegram() {
		return LinkCode{}, ErrDuplicateLink
	}
	if err := s.requireStepUpUnlessFirst(actor, true); err != nil {
		return LinkCode{}, err
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (link LinkCode, err error) {
		if err := s.Store.DeleteChallenges(ctx, linkPurpose, user.ID); err != nil {
			return link, err
		}
		link.ExpiresAt = s.Clock.Now().Add(s.Config.LinkCodeTTL)
		for added := false; !added; {
			if link.Code = secret.Pick(linkLetters+linkDigits, linkCodeLength); !LooksLikeLinkCode(link.Code) {
				continue
			}
			added, err = s.Store.AddChallenge(ctx, &store.Challenge{
				ID: s.linkCodeID(link.Code), Purpose: linkPurpose, Subject: user.ID,
				ClientKey: strconv.Itoa(user.Epoch), ExpiresAt: link.ExpiresAt,
			})
			if err != nil {
				return link, err
			}
		}
		link.BotURL, err = s.Outbox.BotLink(ctx, "link_"+link.Code)
		return link, err
	})
}

// PreviewLink returns the account that a code would link, and leaves the code
// unspent. A wrong code counts just as in LinkByCode.
func (s *Service) PreviewLink(ctx context.Context, telegramID int64, code string) (*store.User, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) { return s.checkLinkCode(ctx, telegramID, code) })
}

// LinkByCode links a proven Telegram user to the account whose code they hold.
func (s *Service) LinkByCode(ctx context.Context, tg tgauth.User, code string, origin store.Origin) (*store.User, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*store.User, error) {
		user, err := s.checkLinkCode(ctx, tg.ID, code)
		if err != nil {
			return nil, err
		}
		spent, err := s.Store.SpendChallenge(ctx, s.linkCodeID(code))
		if err != nil {
			return nil, err
		}
		if !spent {
			return nil, otp.ErrInvalid
		}
		return s.Link(ctx, user.ID, tg, origin.Because("link code"))
	})
}

// checkLinkCode counts failures against the sender, since a wrong code names no account.
func (s *Service) checkLinkCode(ctx context.Context, telegramID int64, code string) (*store.User, error) {
	user, err := s.linkCodeOwner(ctx, code)
	if err != nil {
		return nil, err
	}
	if _, err := s.Attempts.Record(ctx, "link:"+s.telegramMark(telegramID), s.Codes.Guessing(), user == nil); err != nil {
		return nil, err
	}
	if user == nil {
		return nil, store.Keep(otp.ErrInvalid)
	}
	return user, nil
}

func (s *Service) linkCodeOwner(ctx context.Context, code string) (*store.User, error) {
	challenge, err := s.Store.Challenge(ctx, s.linkCodeID(code))
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	user, err := s.Store.User(ctx, challenge.Subject)
	if err != nil || strconv.Itoa(user.Epoch) != challenge.ClientKey {
		return nil, err
	}
	return user, nil
}

func (s *Service) linkCodeID(typed string) string { return s.Keys.Hash("link code", text.Code(typed)) }
