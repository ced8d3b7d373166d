// Package payme is the merchant's side of Payme's Merchant API: JSON-RPC calls
// by which Payme checks an order, opens a transaction, and performs or cancels it.
// Payme repeats a call whose answer it missed, so every answer comes from the stored row.
package payme

import (
	"context"
	"crypto/subtle"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

const (
	name = "payme"
	// accountField is the name that the cashbox must give its one account field.
	accountField = "order_id"
)

// Merchant is the school's cashbox.
type Merchant struct {
	Billing *billing.Service
}

// Name implements billing.Provider.
func (*Merchant) Name() string { return name }

// Currency implements billing.Provider.
func (*Merchant) Currency() string { return billing.UZS }

// PayURL implements billing.Provider. The link is unsigned, so its amount is checked again when Payme calls.
func (m *Merchant) PayURL(_ context.Context, order *store.Order, lang i18n.Lang) (string, error) {
	cfg := m.Billing.Config
	fields := fmt.Sprintf("m=%s;ac.%s=%s;a=%d;l=%s;c=%s", cfg.PaymeMerchantID, accountField, order.ID, order.Amount, lang, m.Billing.ReturnURL(order))
	return string(cfg.PaymeCheckoutURL) + "/" + base64.StdEncoding.EncodeToString([]byte(fields)), nil
}

// Call is a request as it arrived.
type Call struct {
	Posted        bool
	Authorization string
	Body          []byte
}

// Reply has a result or an error, never both.
type Reply struct {
	ID     json.RawMessage `json:"id"`
	Result any             `json:"result,omitempty"`
	Error  *Error          `json:"error,omitempty"`
}

type request struct {
	ID     json.RawMessage `json:"id"`
	Method string          `json:"method"`
	Params *params         `json:"params"`
}

// params is every method's parameters. A pointer is nil if its parameter is absent.
type params struct {
	ID         string                     `json:"id"`
	Time       *int64                     `json:"time"`
	Amount     json.Number                `json:"amount"`
	Account    map[string]json.RawMessage `json:"account"`
	Reason     *int32                     `json:"reason"`
	From       *int64                     `json:"from"`
	To         *int64                     `json:"to"`
	Type       string                     `json:"type"`
	FiscalData json.RawMessage            `json:"fiscal_data"`
}

var methods = map[string]func(*Merchant, context.Context, *params) (any, error){
	"CheckPerformTransaction": (*Merchant).checkPerform,
	"CreateTransaction":       (*Merchant).create,
	"PerformTransaction":      (*Merchant).perform,
	"CancelTransaction":       (*Merchant).cancel,
	"CheckTransaction":        (*Merchant).check,
	"GetStatement":            (*Merchant).statement,
	"SetFiscalData":           (*Merchant).setFiscalData,
}

// Serve answers a call.
func (m *Merchant) Serve(ctx context.Context, call Call) Reply {
	var r request
	malformed := json.Unmarshal(call.Body, &r)
	method, reply := methods[r.Method], Reply{ID: r.ID}
	_, unparsed := errors.AsType[*json.SyntaxError](malformed)
	switch {
	case !call.Posted:
		reply.Error = refusal(codeNotPost, "payme.bad_request", "")
	case !m.admits(call.Authorization):
		reply.Error = refusal(codeUnauthorized, "payme.unauthorized", "")
	case unparsed:
		reply.Error = refusal(codeUnparsed, "payme.bad_request", "")
	case r.Method != "" && method == nil:
		reply.Error = refusal(codeNoMethod, "payme.no_method", r.Method)
	case malformed != nil || method == nil || r.Params == nil:
		reply.Error = badRequest()
	default:
		result, err := method(m, ctx, r.Params)
		if err == nil {
			reply.Result = result
		} else if reply.Error, _ = errors.AsType[*Error](err); reply.Error == nil {
			m.Billing.Log.ErrorContext(ctx, "a call from Payme failed", "method", r.Method, "error", err)
			reply.Error = refusal(codeInternal, "error.internal", "")
		}
	}
	return reply
}

func (m *Merchant) admits(authorization string) bool {
	cfg := m.Billing.Config
	scheme, encoded, _ := strings.Cut(authorization, " ")
	given, err := base64.StdEncoding.DecodeString(strings.TrimSpace(encoded))
	return cfg.PaymeKey != "" && err == nil && strings.EqualFold(scheme, "Basic") &&
		subtle.ConstantTimeCompare(given, []byte(cfg.PaymeLogin+":"+cfg.PaymeKey)) == 1
}
