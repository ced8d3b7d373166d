package demo

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/tgsim/demopage"
	"github.com/darsxona/darsxona/store"
)

// visitor is a device that calls the school's real routes.
type visitor struct {
	name, userAgent, address string
	deviceID, token          string
}

// answer is what the scenario reads of a response.
type answer struct {
	Status               int
	Code, Message, Token string
	User                 struct{ ID string }
}

func (a answer) String() string {
	if a.Code == "" {
		return "let in"
	}
	return fmt.Sprintf("refused, %d %s: “%s”", a.Status, a.Code, a.Message)
}

func newVisitors() []*visitor {
	const chrome = " AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 "
	visitors := []*visitor{
		{name: "His own phone", userAgent: "Mozilla/5.0 (Linux; Android 10; K)" + chrome + "Mobile Safari/537.36"},
		{name: "A friend’s laptop", userAgent: "Mozilla/5.0 (Windows NT 10.0; Win64; x64)" + chrome + "Safari/537.36"},
		{name: "A second friend’s iPhone", userAgent: "Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/26.0 Mobile/15E148 Safari/604.1"},
		{name: "A third friend’s Mac", userAgent: "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)" + chrome + "Safari/537.36"},
		{name: "A fourth friend’s PC", userAgent: "Mozilla/5.0 (X11; Linux x86_64; rv:150.0) Gecko/20100101 Firefox/150.0"},
	}
	for i, v := range visitors {
		v.deviceID, v.address = secret.Token(), fmt.Sprintf("198.18.%d.7", i+1)
	}
	return visitors
}

func (d *demo) scenarios() []demopage.Scenario {
	s := &sharing{demo: d}
	return []demopage.Scenario{
		{
			ID: "share", Label: "Share this account", Run: s.share,
			Description: "A sample learner, Jasur, gives his password to four friends. Watch the admin’s chat.",
		},
		{
			ID: "retry", Label: "Let a friend try again", Run: s.retry,
			Description: "Shows what the admin’s buttons, /block and /unblock have changed.",
		},
	}
}

// sharing is the story of a shared account. Each telling has a new account, so
// that the visitor's own stays as it is.
type sharing struct {
	*demo

	mu              sync.Mutex
	tellings        int
	username, login string
	password        string
	friend          *visitor
}

func (s *sharing) share(ctx context.Context) ([]string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.enrol(ctx); err != nil {
		return nil, err
	}
	lines := []string{"Jasur (@" + s.username + ") has a course, and passes his password on."}
	visitors := newVisitors()
	for i, v := range visitors {
		result, err := s.signIn(ctx, v)
		if err != nil {
			return lines, err
		}
		lines = append(lines, v.name+": "+result.String())
		if i == 1 {
			if result, err = s.call(ctx, visitors[0], http.MethodGet, "/api/auth/session", nil); err != nil {
				return lines, err
			}
			lines = append(lines, "His own phone, a moment later: "+result.String())
		}
	}
	s.friend = visitors[1]
	return append(lines, "The admin has the alert. Press one of its buttons, or send /block @"+s.username+" as the admin. Then let a friend try again."), nil
}

func (s *sharing) retry(ctx context.Context) ([]string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.friend == nil {
		return []string{"Share the account first."}, nil
	}
	result, err := s.signIn(ctx, s.friend)
	if err != nil {
		return nil, err
	}
	return []string{s.friend.name + ": " + result.String()}, nil
}

// enrol signs Jasur up in the Mini App, with a phone and a password, and gives him a course.
func (s *sharing) enrol(ctx context.Context) error {
	s.tellings++
	s.username, s.password = strings.TrimSuffix(fmt.Sprint("jasur_demo_", s.tellings), "_1"), secret.Token()
	jasur := s.telegram.NewUser(tgsim.Profile{FirstName: "Jasur", LastName: "Aliyev", Username: s.username, Language: "en", Started: true})
	s.login = jasur.Profile().Phone
	signedUp, err := s.call(ctx, newVisitors()[0], http.MethodPost, "/api/auth/register",
		map[string]string{"initData": jasur.InitData(), "phone": s.login, "password": s.password})
	if err != nil {
		return err
	}
	if signedUp.Code != "" {
		return fmt.Errorf("the sign-up was %s", signedUp)
	}
	offer, err := s.school.Access.Offer(ctx, sampleCourses[0].course.Slug)
	if err != nil {
		return err
	}
	_, _, err = s.school.Access.Give(ctx, signedUp.User.ID, access.Gift{Offer: offer, Source: store.SourceStaff, Origin: store.BySystem()})
	return err
}

func (s *sharing) signIn(ctx context.Context, v *visitor) (answer, error) {
	v.token = ""
	result, err := s.call(ctx, v, http.MethodPost, "/api/auth/login", map[string]string{"login": s.login, "password": s.password})
	v.token = result.Token
	return result, err
}

func (s *sharing) call(ctx context.Context, v *visitor, method, path string, fields map[string]string) (result answer, err error) {
	var body bytes.Buffer
	if fields != nil {
		if err := json.NewEncoder(&body).Encode(fields); err != nil {
			return result, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, s.school.Config.Link(path), &body)
	if err != nil {
		return result, err
	}
	request.Close = true
	for name, value := range map[string]string{
		"Content-Type": "application/json", "Accept-Language": "en", "User-Agent": v.userAgent,
		"X-Device-Id": v.deviceID, "X-Forwarded-For": v.address, "X-Session-Token": v.token,
	} {
		request.Header.Set(name, value)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return result, err
	}
	defer response.Body.Close()
	err = json.NewDecoder(response.Body).Decode(&result)
	result.Status = response.StatusCode
	return result, err
}
