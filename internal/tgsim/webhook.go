package tgsim

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"time"
)

var webhookSecret = regexp.MustCompile(`^[A-Za-z0-9_-]{0,256}$`)

// webhookClient uses no proxy and follows no redirect, so that a request for a
// loopback address goes nowhere else.
var webhookClient = &http.Client{
	Timeout:       time.Minute,
	Transport:     &http.Transport{DisableKeepAlives: true},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

type webhook struct {
	url            string
	secret         string
	maxConnections int
	lastError      string
	lastErrorAt    time.Time

	routes    map[string]string // public host to loopback address
	busyLanes map[string]bool
}

// RouteWebhook delivers webhooks meant for publicURL's host to localURL, such
// as http://127.0.0.1:8080, keeping their path. The simulator connects only to
// loopback: a webhook with no route stays undelivered, and getWebhookInfo says so.
func (s *Sim) RouteWebhook(publicURL, localURL string) error {
	public, err := url.Parse(publicURL)
	if err != nil || public.Host == "" {
		return fmt.Errorf("tgsim: %q is not a URL like https://school.example", publicURL)
	}
	local, err := url.Parse(localURL)
	if err != nil || !isLoopback(local) {
		return fmt.Errorf("tgsim: %q is not a loopback URL like http://127.0.0.1:8080", localURL)
	}
	defer s.edit()()
	s.webhook.routes[public.Host] = local.Host
	return nil
}

func (s *Sim) setWebhook(p params) (any, error) {
	if p["url"] == "" {
		return s.deleteWebhook(p)
	}
	target, err := url.Parse(p["url"])
	switch {
	case err != nil || !s.isSecureURL(p["url"]):
		return nil, badRequest("bad webhook: An HTTPS URL must be provided for webhook")
	case !isLoopback(target) && !slices.Contains([]string{"", "80", "88", "443", "8443"}, target.Port()):
		return nil, badRequest("bad webhook: Webhook can be set up only on ports 80, 88, 443 or 8443")
	case !webhookSecret.MatchString(p["secret_token"]):
		return nil, badRequest("secret token contains unallowed characters")
	}
	if err := p.decode("allowed_updates", &s.queue.allowed); err != nil {
		return nil, err
	}
	s.clearWebhook(p)
	s.webhook.url, s.webhook.secret = p["url"], p["secret_token"]
	s.webhook.maxConnections = p.bounded("max_connections", 40, 100)
	return true, nil
}

func (s *Sim) deleteWebhook(p params) (any, error) {
	s.clearWebhook(p)
	return true, nil
}

func (s *Sim) clearWebhook(p params) {
	s.webhook = webhook{routes: s.webhook.routes, busyLanes: s.webhook.busyLanes}
	if p.bool("drop_pending_updates") {
		s.queue.pending = nil
	}
}

func (s *Sim) getWebhookInfo(params) (any, error) {
	info := object{"url": s.webhook.url, "has_custom_certificate": false, "pending_update_count": len(s.queue.pending)}
	if s.webhook.url != "" {
		info["max_connections"] = s.webhook.maxConnections
	}
	if len(s.queue.allowed) > 0 {
		info["allowed_updates"] = slices.Clone(s.queue.allowed)
	}
	if s.webhook.lastError != "" {
		info["last_error_date"], info["last_error_message"] = s.webhook.lastErrorAt.Unix(), s.webhook.lastError
	}
	return info, nil
}

// dispatchWebhooks starts a delivery for the head of every idle lane, after
// every change, until the simulator closes.
func (s *Sim) dispatchWebhooks() {
	_ = s.awaitLocked(context.Background(), func() bool {
		hook := &s.webhook
		for _, update := range s.queue.pending {
			if len(hook.busyLanes) >= hook.maxConnections || s.life.Err() != nil {
				break
			}
			if !hook.busyLanes[update.lane] {
				hook.busyLanes[update.lane] = true
				s.workers.Go(func() { s.deliver(update) })
			}
		}
		return false
	})
}

// deliver makes one attempt, and after a failure keeps the lane for the retry delay.
func (s *Sim) deliver(update *Update) {
	err := s.post(update)

	done := s.edit()
	update.attempts++
	if err == nil {
		s.queue.acknowledge(func(u *Update) bool { return u == update })
	} else {
		s.webhook.lastError, s.webhook.lastErrorAt = err.Error(), s.now()
	}
	done()

	if err != nil {
		select {
		case <-time.After(s.opts.WebhookRetryDelay):
		case <-s.life.Done():
		}
	}
	defer s.edit()()
	delete(s.webhook.busyLanes, update.lane)
}

func (s *Sim) post(update *Update) error {
	request, err := s.webhookRequest(update)
	if err != nil {
		return err
	}
	response, err := webhookClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("wrong response from the webhook: %s", response.Status)
	}
	return nil
}

func (s *Sim) webhookRequest(update *Update) (*http.Request, error) {
	defer s.view()()
	request, err := http.NewRequestWithContext(s.life, http.MethodPost, s.webhook.url, bytes.NewReader(update.JSON()))
	if err != nil {
		return nil, err
	}
	if local, routed := s.webhook.routes[request.Host]; routed {
		request.URL.Scheme, request.URL.Host = "http", local
	}
	if !isLoopback(request.URL) {
		return nil, fmt.Errorf("the simulator has no route to %q", request.Host)
	}
	request.Header.Set("Content-Type", "application/json")
	if s.webhook.secret != "" {
		request.Header.Set("X-Telegram-Bot-Api-Secret-Token", s.webhook.secret)
	}
	return request, nil
}
