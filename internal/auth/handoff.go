package auth

import (
	"context"
	"net/url"
	"time"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/store"
)

const handoffPurpose = "handoff"

// ErrConfirmSwitch asks before a handoff signs a browser out of another account.
var ErrConfirmSwitch = fault.New(fault.Conflict, "CONFIRM_SWITCH")

type handoff struct {
	UserID    string    `json:"u"`
	Epoch     int       `json:"e"`
	CourseID  string    `json:"c"`
	ExpiresAt time.Time `json:"x"`
}

func (h handoff) next() string {
	if h.CourseID == "" {
		return "/learn"
	}
	return "/learn/" + url.PathEscape(h.CourseID)
}

// HandoffURL returns a link that carries a learner from Telegram to the panel:
// to a course, or with an empty courseID to their list of courses.
func (s *Service) HandoffURL(user *store.User, courseID string) (string, error) {
	token, err := s.Keys.Seal(handoffPurpose, handoff{
		UserID: user.ID, Epoch: user.Epoch, CourseID: courseID, ExpiresAt: s.Clock.Now().Add(s.Config.HandoffTTL),
	})
	return s.Config.Link("/handoff?token=" + token), err
}

// WatchButton returns the button that starts watching, for a message from the bot.
func (s *Service) WatchButton(user *store.User, courseID string) (notify.Button, error) {
	link, err := s.HandoffURL(user, courseID)
	return notify.Button{Label: user.Language.T("handoff.start_watching"), URL: link}, err
}

// Handoff is a handoff link being opened.
type Handoff struct {
	Token  string
	Client device.Client
	// SignedIn is who the browser is signed in to the panel as, if anyone.
	SignedIn *store.User
	// Switch agrees to leave that account for the link's.
	Switch bool
}

// ByHandoff spends a handoff link. The link alone admits only a registered
// device that the learner has not signed out of; any other must reverify.
func (s *Service) ByHandoff(ctx context.Context, h Handoff) (*Result, error) {
	var link handoff
	if s.Keys.Open(handoffPurpose, h.Token, &link) != nil {
		return nil, errBadSignature.Saying(i18n.M("error.handoff"))
	}
	// The page can still send a browser that is signed in on to the course.
	stale := func(refusal *fault.Error) error {
		return refusal.Saying(i18n.M("error.handoff")).With("next", link.next()).
			With("signedIn", h.SignedIn != nil && h.SignedIn.ID == link.UserID)
	}
	if !s.Clock.Now().Before(link.ExpiresAt) {
		return nil, stale(ErrExpired)
	}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (*Result, error) {
		first, err := s.Store.Claim(ctx, s.Keys.Hash(handoffPurpose, h.Token), h.Client.Key, link.ExpiresAt)
		if err != nil {
			return nil, err
		}
		if !first {
			return nil, stale(ErrReplayed)
		}
		user, err := s.Store.LockUser(ctx, link.UserID)
		if err != nil {
			return nil, err
		}
		if err := s.standing(user); err != nil {
			return nil, err
		}
		if user.Epoch != link.Epoch {
			return nil, stale(ErrExpired)
		}
		if h.SignedIn != nil && h.SignedIn.ID != user.ID && !h.Switch {
			// Rolling back leaves the link unspent, for the answer.
			return nil, ErrConfirmSwitch.Saying(i18n.M("error.confirm_switch", "Current", h.SignedIn.Name(), "Other", user.Name()))
		}
		passage := passageFor(user, store.MethodHandoff, h.Client)
		passage.Next = link.next()
		return s.enterByLink(ctx, user, passage, h.Client)
	})
}

func (s *Service) enterByLink(ctx context.Context, user *store.User, p device.Passage, c device.Client) (*Result, error) {
	registered, err := s.Devices.Registered(ctx, user.ID, c)
	if err != nil {
		return nil, err
	}
	if registered == nil || registered.SignedOut {
		return nil, store.Keep(s.challenge(ctx, user, reverification{Passage: p, PasswordWillDo: user.HasPassword()}, c))
	}
	return s.enter(ctx, p, c, false)
}
