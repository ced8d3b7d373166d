package demopage

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/darsxona/darsxona/internal/tgsim"
)

const (
	actionTimeout   = 15 * time.Second
	scenarioTimeout = time.Minute
)

// input holds the fields of every action; each reads those that it needs.
type input struct {
	Text       string `json:"text"`
	Message    int    `json:"message"`
	URL        string `json:"url"`
	StartParam string `json:"startParam"`
	Dark       bool   `json:"dark"`
}

var errMessageGone = errors.New("that message was deleted")

// act does one thing as a person. Like play, it does not derive from the
// request's context, which under fasthttp is recycled for another request.
func (p *page) act(r *http.Request) (any, error) {
	user, err := p.user(r)
	if err != nil {
		return nil, err
	}
	var in input
	if err := json.NewDecoder(r.Body).Decode(&in); err != nil {
		return nil, fmt.Errorf("the request cannot be read: %w", err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), actionTimeout)
	defer cancel()

	switch action := r.PathValue("action"); action {
	case "send":
		return object{}, send(user, in)
	case "press":
		_, err := user.Press(in.Text)
		return object{}, err
	case "tap":
		return tap(ctx, user, in)
	case "read":
		p.markRead(user, in.Message)
		return object{}, nil
	case "launch":
		return object{"url": launchURL(in.URL, user.InitData(tgsim.StartParam(in.StartParam)), in.Dark)}, nil
	case "invoice":
		return p.Sim.Invoice(in.URL)
	case "pay":
		return pay(ctx, user, in.URL)
	case "contact":
		_, err := user.ShareContact()
		return object{"response": user.ContactResponse()}, err
	case "write-access":
		user.AllowWriteAccess()
		return object{}, nil
	case "login":
		return object{"query": user.LoginWidget().Encode()}, nil
	default:
		return nil, fmt.Errorf("there is no action %q", action)
	}
}

func send(user *tgsim.User, in input) error {
	if in.Message == 0 {
		_, err := user.Send(in.Text)
		return err
	}
	quoted, found := user.Message(in.Message)
	if !found {
		return errMessageGone
	}
	_, err := user.Reply(quoted, in.Text)
	return err
}

func tap(ctx context.Context, user *tgsim.User, in input) (any, error) {
	message, found := user.Message(in.Message)
	if !found {
		return nil, errMessageGone
	}
	callback, err := user.TapData(message, in.Text)
	if err != nil {
		return nil, err
	}
	return callback.Answer(ctx)
}

// pay reports the bot's refusal as a result: the request itself went well.
func pay(ctx context.Context, user *tgsim.User, link string) (any, error) {
	_, err := user.Pay(ctx, link)
	if declined, ok := errors.AsType[*tgsim.DeclinedError](err); ok {
		return object{"declined": declined.Message}, nil
	}
	return object{}, err
}

func (p *page) markRead(user *tgsim.User, upTo int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.lastRead[user.ID()] = max(p.lastRead[user.ID()], upTo)
}

func (p *page) play(r *http.Request) (any, error) {
	ctx, cancel := context.WithTimeout(context.Background(), scenarioTimeout)
	defer cancel()
	for _, scenario := range p.Scenarios {
		if scenario.ID != r.PathValue("id") {
			continue
		}
		lines, err := scenario.Run(ctx)
		outcome := object{"lines": list(lines)}
		if err != nil {
			outcome["failure"] = err.Error()
		}
		return outcome, nil
	}
	return nil, errors.New("there is no such scenario in the demo")
}
