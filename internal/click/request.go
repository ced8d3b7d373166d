package click

import (
	"crypto/md5"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/text"
)

// Action is which of the two calls Click makes.
type Action string

// The actions, as Click numbers them.
const (
	Prepare  Action = "0"
	Complete Action = "1"
)

// Code is a verdict in Click's numbers. Zero is success.
type Code int

const (
	errSignature     Code = -1
	errWrongAmount   Code = -2
	errNoAction      Code = -3
	errAlreadyPaid   Code = -4
	errNoOrder       Code = -5
	errNoTransaction Code = -6
	errNotSaved      Code = -7
	errBadRequest    Code = -8
	errCancelled     Code = -9
)

var notes = map[Code]string{
	0: "Success", errSignature: "SIGN CHECK FAILED!", errWrongAmount: "Incorrect parameter amount", errNoAction: "Action not found",
	errAlreadyPaid: "Already paid", errNoOrder: "User does not exist", errNoTransaction: "Transaction does not exist",
	errNotSaved: "Failed to update user", errBadRequest: "Error in request from click", errCancelled: "Transaction cancelled",
}

// Error returns the note that Click expects with the code.
func (c Code) Error() string { return notes[c] }

func codeOf(err error) Code {
	code, isCode := errors.AsType[Code](err)
	switch {
	case err == nil || isCode:
		return code
	case errors.Is(err, billing.ErrWrongAmount):
		return errWrongAmount
	case errors.Is(err, billing.ErrOrderPaid):
		return errAlreadyPaid
	case errors.Is(err, billing.ErrOrderClosed):
		return errCancelled
	default:
		return errNotSaved
	}
}

// call is a request whose signature has passed.
type call struct {
	transID   int64
	document  string
	orderID   string
	prepareID int64
	tiyin     int64
	// failure is Click's own error, negative if it took no money.
	failure int
}

func read(form url.Values, action Action, cfg config.Selling) (call, error) {
	if err := verify(form, cfg.ClickSecretKey); err != nil {
		return call{}, err
	}
	if Action(form.Get("action")) != action {
		return call{}, errNoAction
	}

	transID, badID := strconv.ParseInt(form.Get("click_trans_id"), 10, 64)
	failure, badFailure := strconv.ParseInt(form.Get("error"), 10, 32)
	document, badDocument := strconv.ParseInt(form.Get("click_paydoc_id"), 10, 64)
	if errors.Join(badID, badFailure, badDocument) != nil || failure > 0 || form.Get("service_id") != cfg.ClickServiceID {
		return call{}, errBadRequest
	}
	prepareID, _ := strconv.ParseInt(form.Get("merchant_prepare_id"), 10, 64) // anything else matches no transaction
	return call{
		transID: transID, document: strconv.FormatInt(document, 10), orderID: text.Clean(form.Get("merchant_trans_id")),
		prepareID: prepareID, tiyin: tiyin(form.Get("amount")), failure: int(failure),
	}, nil
}

// verify hashes the values as they were written: 1000 and 1000.00 have different signatures.
func verify(form url.Values, secret string) error {
	values := []string{form.Get("click_trans_id"), form.Get("service_id"), form.Get("merchant_trans_id")}
	if Action(form.Get("action")) == Complete {
		values = append(values, form.Get("merchant_prepare_id"))
	}
	values = append(values, form.Get("amount"), form.Get("action"), form.Get("sign_time"))
	given := strings.ToLower(form.Get("sign_string"))
	if given == "" || slices.Contains(values, "") {
		return errBadRequest
	}
	sum := md5.Sum([]byte(strings.Join(slices.Insert(values, 2, secret), "")))
	if secret == "" || subtle.ConstantTimeCompare([]byte(hex.EncodeToString(sum[:])), []byte(given)) != 1 {
		return errSignature
	}
	return nil
}

var somShape = regexp.MustCompile(`^(\d{1,15})(?:\.(\d{1,2})0*)?$`)

// tiyin reads an amount of soʻm exactly, without floating point. Anything but a
// whole number of tiyin reads as -1, which matches no order.
func tiyin(som string) int64 {
	parts := somShape.FindStringSubmatch(som)
	if parts == nil {
		return -1
	}
	amount, _ := strconv.ParseInt(parts[1]+(parts[2] + "00")[:2], 10, 64) // at most 17 digits
	return amount
}
