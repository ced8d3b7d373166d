package schooltest

import (
	"crypto/md5"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// The secrets that [WithCards] gives the school.
const (
	PaymeKey    = "testkey"
	ClickSecret = "testsecret"
)

// WithCards sets Payme and Click up.
func WithCards() Option {
	return func(s *setup) {
		for name, value := range map[string]string{
			"PAYME_MERCHANT_ID": "587f72c72cac0d162c722ae2", "PAYME_KEY": PaymeKey,
			"CLICK_SERVICE_ID": "777", "CLICK_MERCHANT_ID": "888", "CLICK_SECRET_KEY": ClickSecret,
		} {
			s.settings[name] = value
		}
	}
}

// Payme calls the school as Payme does.
func (s *School) Payme(method string, params JSON) *Response {
	s.T.Helper()
	credentials := base64.StdEncoding.EncodeToString([]byte("Paycom:" + PaymeKey))
	return s.Device().Do(http.MethodPost, "/pay/payme", JSON{"id": 7, "method": method, "params": params},
		"Authorization", "Basic "+credentials, "Content-Type", "text/json; charset=UTF-8").OK()
}

// ClickForm returns a Prepare, or with a prepareID a Complete, that has yet to be signed.
func ClickForm(transID int, orderID, som string, prepareID int) url.Values {
	form := url.Values{
		"click_trans_id": {fmt.Sprint(transID)}, "service_id": {"777"}, "click_paydoc_id": {fmt.Sprint(transID + 1000)},
		"merchant_trans_id": {orderID}, "amount": {som}, "action": {"0"}, "error": {"0"}, "error_note": {""}, "sign_time": {"2027-03-01 11:00:00"},
	}
	if prepareID != 0 {
		form.Set("action", "1")
		form.Set("merchant_prepare_id", fmt.Sprint(prepareID))
	}
	return form
}

// Click calls the school as Click does, signing the form unless it has a signature.
func (s *School) Click(form url.Values) *Response {
	s.T.Helper()
	body, path := form.Encode(), "/pay/click/prepare"
	if form.Has("merchant_prepare_id") {
		path = "/pay/click/complete"
	}
	if !form.Has("sign_string") {
		signed := form.Get("click_trans_id") + form.Get("service_id") + s.Settings["CLICK_SECRET_KEY"] + form.Get("merchant_trans_id") +
			form.Get("merchant_prepare_id") + form.Get("amount") + form.Get("action") + form.Get("sign_time")
		body += fmt.Sprintf("&sign_string=%x", md5.Sum([]byte(signed)))
	}
	return s.Device().Do(http.MethodPost, path, strings.NewReader(body), "Content-Type", "application/x-www-form-urlencoded").OK()
}
