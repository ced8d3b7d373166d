package authoring

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// The limits of a price and of a term.
const (
	MaxStars = 100_000
	MaxSom   = 1_000_000_000
	MaxDays  = 3650
)

// wholeNumber takes digits, grouped in threes or not. "1.5" is not fifteen.
var wholeNumber = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}([ .,']\d{3})+)$`)

// Number is a whole number as a person types it, such as "1 250 000". Empty is zero.
type Number string

// UnmarshalJSON takes a JSON number as well as a string.
func (n *Number) UnmarshalJSON(data []byte) error {
	var typed string
	if json.Unmarshal(data, &typed) != nil {
		typed = string(data)
	}
	*n = Number(typed)
	return nil
}

// Read returns the number, or rejects the field if it is not one from 0 to limit.
func (n Number) Read(form *fault.Form, field string, limit int64) int64 {
	typed := text.Fold(string(n))
	if typed == "" {
		return 0
	}
	value, err := strconv.ParseInt(strings.NewReplacer(" ", "", ".", "", ",", "", "'", "").Replace(typed), 10, 64)
	if err != nil || !wholeNumber.MatchString(typed) || value > limit {
		form.Reject(field, i18n.M("admin.field.number", "Limit", i18n.Number(limit)))
		return 0
	}
	return value
}

// PriceForm is a price as it is typed, with soʻm and not tiyin.
type PriceForm struct {
	Stars Number `json:"stars"`
	Som   Number `json:"som"`
}

// Read returns the price, or rejects its fields.
func (f PriceForm) Read(form *fault.Form) store.Price {
	const tiyinInSom = 100
	return store.Price{Stars: f.Stars.Read(form, "stars", MaxStars), Tiyin: tiyinInSom * f.Som.Read(form, "som", MaxSom)}
}
