package admin

import (
	"net/netip"

	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// witness puts addresses and evidence into words for a page, which must then
// end with the credit that the places' licence asks for.
type witness struct {
	places                *geo.Locator
	CreditText, CreditURL string
}

func (h *Handler) witness() witness {
	return witness{places: h.Places, CreditText: geo.CreditText, CreditURL: geo.CreditURL}
}

// Where adds the place to an address, if it is known.
func (w witness) Where(address string) string {
	parsed, err := netip.ParseAddr(address)
	if err != nil {
		return address
	}
	place, known := w.places.Lookup(parsed)
	if !known {
		return address
	}
	return located(address, place.String())
}

// Describe puts evidence into words.
func (witness) Describe(lang i18n.Lang, signal store.Signal, evidence store.Evidence) string {
	return fraud.Describe(signal, evidence).In(lang)
}

func located(address, place string) string {
	if place == "" {
		return address
	}
	return address + " · " + place
}
