// Package tier names the levels of service. A learner's tier follows from the
// access that they hold, and sets their limits.
package tier

import (
	"fmt"
	"slices"
	"strings"
)

// Tier is a level of service. A higher one is greater, and the numbers are stored.
type Tier int

// The tiers.
const (
	Free  Tier = 0 // no paid access
	Pro   Tier = 1 // any paid access
	Ultra Tier = 2 // an ultra plan
)

var names = [...]string{Free: "free", Pro: "pro", Ultra: "ultra"}

// Parse reads a tier's name.
func Parse(name string) (Tier, error) {
	at := slices.Index(names[:], strings.ToLower(strings.TrimSpace(name)))
	if at < 0 {
		return Free, fmt.Errorf("%q is not a tier (free, pro or ultra)", name)
	}
	return Tier(at), nil
}

func (t Tier) String() string { return names[t] }

// MarshalText writes the tier's name.
func (t Tier) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads a tier's name.
func (t *Tier) UnmarshalText(name []byte) (err error) {
	*t, err = Parse(string(name))
	return err
}

// Table holds one value for each tier, indexed by tier.
type Table[V any] [len(names)]V

// ParseTable reads a list such as "free:3,pro:3,ultra:5", which must name every tier.
func ParseTable[V any](list string, parse func(string) (V, error)) (Table[V], error) {
	var table Table[V]
	var given Table[bool]
	for entry := range strings.SplitSeq(list, ",") {
		name, value, _ := strings.Cut(entry, ":")
		t, err := Parse(name)
		if err != nil {
			return table, err
		}
		if table[t], err = parse(strings.TrimSpace(value)); err != nil {
			return table, fmt.Errorf("%s: %w", t, err)
		}
		given[t] = true
	}
	if at := slices.Index(given[:], false); at >= 0 {
		return table, fmt.Errorf("the tier %s has no value", Tier(at))
	}
	return table, nil
}
