package payme

import (
	"fmt"

	"github.com/darsxona/darsxona/internal/i18n"
)

// Payme's codes.
const (
	codeNotPost       = -32300
	codeUnparsed      = -32700
	codeBadRequest    = -32600
	codeNoMethod      = -32601
	codeBadParams     = -32602
	codeUnauthorized  = -32504
	codeInternal      = -32400
	codeNoReceipt     = -32001
	codeWrongAmount   = -31001
	codeNoTransaction = -31003
	codeWrongState    = -31008
)

// Codes from -31050 to -31099 are the merchant's to define, and are about the account field.
const (
	codeUnknownOrder = -31050
	codeOrderClosed  = -31051
)

// Error is a refusal in Payme's form. The payer sees its message.
type Error struct {
	Code    int                  `json:"code"`
	Message map[i18n.Lang]string `json:"message"`
	Data    string               `json:"data,omitempty"`
}

func (e *Error) Error() string { return fmt.Sprintf("payme %d: %s", e.Code, e.Message[i18n.English]) }

func refusal(code int, sentence, data string) *Error {
	message := map[i18n.Lang]string{}
	for _, lang := range i18n.Languages() {
		message[lang] = lang.T(sentence)
	}
	return &Error{Code: code, Message: message, Data: data}
}

func badRequest() *Error { return refusal(codeBadRequest, "payme.bad_request", "") }

func wrongState() *Error { return refusal(codeWrongState, "payme.wrong_state", "") }
