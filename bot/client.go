package bot

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	telegram "github.com/go-telegram/bot"

	"github.com/darsxona/darsxona/internal/config"
)

const (
	callTimeout = 10 * time.Second
	longPoll    = 25 * time.Second
)

// allowedUpdates is always sent, since leaving it out keeps whatever was set before.
var allowedUpdates = []string{"message", "callback_query", "pre_checkout_query", "my_chat_member", "subscription"}

// Client calls the Bot API. It uses the library for models and calls but not
// for intake, which there acknowledges an update before handling it.
type Client struct {
	*telegram.Bot

	endpoint string
	polling  *http.Client
}

// NewClient returns a client. It does not contact Telegram.
func NewClient(cfg config.Telegram) (*Client, error) {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: 32, IdleConnTimeout: time.Minute}
	library, err := telegram.New(cfg.BotToken,
		telegram.WithServerURL(string(cfg.TelegramAPIURL)),
		telegram.WithSkipGetMe(),
		telegram.WithHTTPClient(longPoll, &http.Client{Transport: transport, Timeout: callTimeout}),
		telegram.WithErrorsHandler(func(error) {}),
	)
	return &Client{
		Bot:      library,
		endpoint: string(cfg.TelegramAPIURL) + "/bot" + cfg.BotToken + "/getUpdates",
		polling:  &http.Client{Transport: transport, Timeout: longPoll + callTimeout},
	}, err
}

// getUpdates returns the updates from offset on, undecoded, so that one that we
// cannot read does not hide the rest. It confirms all that are below offset.
func (c *Client) getUpdates(ctx context.Context, offset int64, wait time.Duration) ([]json.RawMessage, error) {
	params, err := json.Marshal(map[string]any{"offset": offset, "timeout": int(wait.Seconds()), "allowed_updates": allowedUpdates})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.endpoint, bytes.NewReader(params))
	if err != nil {
		return nil, withoutURL(err)
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := c.polling.Do(request)
	if err != nil {
		return nil, withoutURL(err)
	}
	defer response.Body.Close()

	var answer struct {
		OK          bool              `json:"ok"`
		Result      []json.RawMessage `json:"result"`
		Description string            `json:"description"`
		Parameters  struct {
			RetryAfter int `json:"retry_after"`
		} `json:"parameters"`
	}
	switch err := json.NewDecoder(response.Body).Decode(&answer); {
	case answer.Parameters.RetryAfter > 0:
		return nil, &telegram.TooManyRequestsError{Message: answer.Description, RetryAfter: answer.Parameters.RetryAfter}
	case err != nil || !answer.OK:
		return nil, fmt.Errorf("getUpdates: %s %s", response.Status, answer.Description)
	}
	return answer.Result, nil
}

// withoutURL drops the address from an HTTP error, as it holds the token.
func withoutURL(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		return wrapped.Err
	}
	return err
}

// retryAfter returns how long Telegram has asked us to wait, if it has.
func retryAfter(err error) (time.Duration, bool) {
	if limited, ok := errors.AsType[*telegram.TooManyRequestsError](err); ok {
		return time.Duration(max(limited.RetryAfter, 1)) * time.Second, true
	}
	return 0, false
}

// isUnreachable reports whether a chat's owner has blocked the bot or never started it.
func isUnreachable(err error) bool {
	return errors.Is(err, telegram.ErrorForbidden) ||
		errors.Is(err, telegram.ErrorBadRequest) && strings.Contains(err.Error(), "chat not found")
}

// backoff returns the wait after the nth failure in a row: doubling, up to a limit.
func backoff(failures int, first, limit time.Duration) time.Duration {
	return min(first<<min(failures-1, 16), limit)
}

// pause waits, and reports false if ctx ended first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
