package click

import (
	"context"
	"crypto/sha1"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/store"
)

// reversible is a shop that may call Click's merchant API.
type reversible struct{ *Shop }

// Refund implements billing.Refunder.
func (r reversible) Refund(ctx context.Context, payment *store.Payment) error {
	t, err := r.Billing.Store.CardTransaction(ctx, name, payment.ChargeID)
	if err != nil {
		return err
	}
	cfg := r.Billing.Config
	address := fmt.Sprintf("%s/payment/reversal/%s/%s", cfg.ClickAPIURL, url.PathEscape(cfg.ClickServiceID), t.Document)
	request, err := http.NewRequestWithContext(ctx, http.MethodDelete, address, nil)
	if err != nil {
		return err
	}
	now := strconv.FormatInt(r.Billing.Clock.Now().Unix(), 10)
	request.Header.Set("Auth", fmt.Sprintf("%s:%x:%s", cfg.ClickMerchantUserID, sha1.Sum([]byte(now+cfg.ClickSecretKey)), now))
	request.Header.Set("Accept", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()

	var answer struct {
		Code *int   `json:"error_code"`
		Note string `json:"error_note"`
	}
	unreadable := json.NewDecoder(io.LimitReader(response.Body, 64<<10)).Decode(&answer) != nil || answer.Code == nil
	switch {
	case response.StatusCode >= http.StatusInternalServerError || response.StatusCode == http.StatusTooManyRequests:
		return fmt.Errorf("click answered %s", response.Status)
	case unreadable:
		return fmt.Errorf("%w: %s", billing.ErrRejected, response.Status)
	case *answer.Code != 0:
		return fmt.Errorf("%w: %d %q", billing.ErrRejected, *answer.Code, answer.Note)
	default:
		return nil
	}
}
