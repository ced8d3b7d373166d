package sharingsim

import (
	"context"
	"errors"
	"net/url"
	"slices"

	accounts "github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/auth"
	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
)

// signIn goes through the door as a person would: it enters the bot's code if it
// can get it, and at the limit removes the device that was used longest ago.
func (s *simulation) signIn(ctx context.Context, a *account, one sitting) error {
	client, err := s.client(one)
	if err != nil {
		return err
	}
	if client, err = s.school.Devices.Welcome(ctx, client); err != nil {
		return err
	}
	one.browser.cookie = s.school.Devices.Cookie(client)

	result, err := s.present(ctx, a, one, client)
	for err != nil {
		refusal, _ := fault.As(err)
		switch {
		case errors.Is(err, auth.ErrReverify):
			result, err = s.answerChallenge(ctx, a, one, client, refusal)
		case errors.Is(err, device.ErrLimitReached) && one.givesUp:
			a.outcome.Refused.mark(s.elapsed())
			return err
		case errors.Is(err, device.ErrLimitReached):
			a.outcome.Refused.mark(s.elapsed())
			devices, _ := refusal.Details["devices"].([]device.Summary)
			ticket, _ := refusal.Details["ticket"].(string)
			idlest := slices.MinFunc(devices, func(a, b device.Summary) int { return a.LastUsedAt.Compare(b.LastUsedAt) })
			result, err = s.school.Auth.ReplaceDevice(ctx, ticket, idlest.ID, client)
		default:
			return err
		}
	}
	one.browser.cookie, one.browser.tokens = s.school.Devices.Cookie(result.Client), result.Tokens
	return nil
}

var errNoCode = fault.New(fault.Unauthenticated, "NO_CODE")

func (s *simulation) answerChallenge(ctx context.Context, a *account, one sitting, c device.Client, challenge *fault.Error) (*auth.Result, error) {
	code, err := s.readCode(ctx, a)
	if err != nil {
		return nil, err
	}
	if one.stranger && !a.chance(one.codeChance) {
		a.outcome.Refused.mark(s.elapsed())
		return nil, errNoCode
	}
	requestID, _ := challenge.Details["requestId"].(string)
	return s.school.Auth.Reverify(ctx, accounts.Answer{RequestID: requestID, Code: code}, c)
}

// present shows the credential: the Mini App's link, or the password.
func (s *simulation) present(ctx context.Context, a *account, one sitting, c device.Client) (*auth.Result, error) {
	if one.forgot {
		if err := s.guessAndReset(ctx, a, c); err != nil {
			return nil, err
		}
	}
	if !one.browser.byLink {
		return s.school.Auth.ByPassword(ctx, a.user.Phone, password, c, false)
	}
	user, err := s.school.Store.User(ctx, a.user.ID)
	if err != nil {
		return nil, err
	}
	link, err := s.school.Auth.HandoffURL(user, "")
	if err != nil {
		return nil, err
	}
	parsed, err := url.Parse(link)
	if err != nil {
		return nil, err
	}
	return s.school.Auth.ByHandoff(ctx, auth.Handoff{Token: parsed.Query().Get("token"), Client: c})
}

func (s *simulation) guessAndReset(ctx context.Context, a *account, c device.Client) error {
	for range a.between(2, 8) {
		if _, err := s.school.Auth.ByPassword(ctx, a.user.Phone, "not the password", c, false); unlessRefusal(err) != nil {
			return err
		}
	}
	prompt, err := s.school.Accounts.Forgot(ctx, a.user.Phone, c)
	if err != nil {
		return err
	}
	code, err := s.readCode(ctx, a)
	if err != nil {
		return err
	}
	return s.school.Accounts.Reset(ctx, prompt.RequestID, code, password, c)
}

// readCode takes the code that the bot has just queued for the owner. Nothing
// delivers the outbox here, so it empties it.
func (s *simulation) readCode(ctx context.Context, a *account) (code string, err error) {
	queued, err := s.school.Store.NextMessages(ctx, nil, -1)
	if err != nil {
		return "", err
	}
	for _, row := range queued {
		if row.ChatID == a.user.TelegramID && row.Urgent {
			message, err := s.school.Outbox.Open(row)
			if err != nil {
				return "", err
			}
			if len(message.Buttons) > 0 && message.Buttons[0][0].Copy != "" {
				code = message.Buttons[0][0].Copy
			}
		}
		if err := s.school.Store.DeleteMessage(ctx, row.ID); err != nil {
			return "", err
		}
	}
	if code == "" {
		return "", errors.New("the bot sent no code")
	}
	return code, nil
}
