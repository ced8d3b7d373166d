package tgsim

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// refusal is an error as the Bot API reports it.
type refusal struct {
	status      int
	description string
	retryAfter  int
}

func (r *refusal) Error() string { return r.description }

func refuse(status int, format string, args ...any) error {
	return &refusal{status: status, description: http.StatusText(status) + ": " + fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return refuse(http.StatusBadRequest, format, args...)
}

func bare(status int) error { return &refusal{status: status, description: http.StatusText(status)} }

func tooManyRequests(seconds int) error {
	return &refusal{http.StatusTooManyRequests, fmt.Sprintf("Too Many Requests: retry after %d", seconds), seconds}
}

// methods are the calls that finish at once, and so run under the lock. Names
// are in lower case because Telegram ignores their case.
var methods = map[string]func(*Sim, params) (any, error){
	"getme":                    (*Sim).getMe,
	"setwebhook":               (*Sim).setWebhook,
	"deletewebhook":            (*Sim).deleteWebhook,
	"getwebhookinfo":           (*Sim).getWebhookInfo,
	"sendmessage":              (*Sim).sendMessage,
	"editmessagetext":          (*Sim).editMessageText,
	"editmessagereplymarkup":   (*Sim).editMessageReplyMarkup,
	"deletemessage":            (*Sim).deleteMessage,
	"answercallbackquery":      (*Sim).answerCallbackQuery,
	"setmycommands":            (*Sim).setMyCommands,
	"deletemycommands":         (*Sim).deleteMyCommands,
	"setchatmenubutton":        (*Sim).setChatMenuButton,
	"createinvoicelink":        (*Sim).createInvoiceLink,
	"answerprecheckoutquery":   (*Sim).answerPreCheckoutQuery,
	"refundstarpayment":        (*Sim).refundStarPayment,
	"edituserstarsubscription": (*Sim).editUserStarSubscription,
	"getstartransactions":      (*Sim).getStarTransactions,
}

// ServeHTTP answers the Bot API at /bot<token>/<method>.
func (s *Sim) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	path, isAPI := strings.CutPrefix(r.URL.Path, "/bot")
	token, method, hasMethod := strings.Cut(path, "/")
	switch {
	case !isAPI || !hasMethod:
		reply(w, nil, bare(http.StatusNotFound))
	case token != s.opts.Token:
		reply(w, nil, bare(http.StatusUnauthorized))
	default:
		p, err := readParams(w, r)
		if err != nil {
			reply(w, nil, badRequest("can't parse the request: %v", err))
			return
		}
		result, err := s.call(r.Context(), method, p)
		reply(w, result, err)
	}
}

func (s *Sim) call(ctx context.Context, method string, p params) (result any, err error) {
	name := strings.ToLower(method)
	err = s.sufferOutage(ctx, name)
	if err == nil && name == "getupdates" {
		result, err = s.getUpdates(ctx, p)
	}

	// The effect and its record appear together, so whoever saw a message
	// also finds it among the calls.
	defer s.edit()()
	if handle, known := methods[name]; err == nil && known {
		result, err = handle(s, p)
	} else if err == nil && name != "getupdates" {
		err = refuse(http.StatusNotFound, "method not found")
	}
	s.record(method, p, err)
	return result, err
}

func (s *Sim) getMe(params) (any, error) { return s.bot, nil }

// asRefusal reports a call cut short, by its caller or by Close, as a gateway would.
func asRefusal(err error) *refusal {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r
	}
	return &refusal{status: http.StatusBadGateway, description: "Bad Gateway"}
}

func reply(w http.ResponseWriter, result any, err error) {
	w.Header().Set("Content-Type", "application/json")
	body := object{"ok": true, "result": result}
	if err != nil {
		r := asRefusal(err)
		body = object{"ok": false, "error_code": r.status, "description": r.description}
		if r.retryAfter > 0 {
			body["parameters"] = object{"retry_after": r.retryAfter}
		}
		w.WriteHeader(r.status)
	}
	_ = json.NewEncoder(w).Encode(body) // A caller that has gone needs no answer.
}
