package config

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/darsxona/darsxona/internal/tier"
)

// Count is a whole number that is not negative.
type Count int

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *Count) UnmarshalText(text []byte) error {
	n, err := atLeast(0, string(text))
	*c = Count(n)
	return err
}

// Positive is a whole number above zero.
type Positive int

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Positive) UnmarshalText(text []byte) error {
	n, err := atLeast(1, string(text))
	*p = Positive(n)
	return err
}

// DeviceLimits is the number of devices that each tier may use.
type DeviceLimits tier.Table[int]

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *DeviceLimits) UnmarshalText(text []byte) error {
	table, err := tier.ParseTable(string(text), func(value string) (int, error) { return atLeast(1, value) })
	*d = DeviceLimits(table)
	return err
}

// Zone is a time zone, by its IANA name.
type Zone struct{ Location *time.Location }

// UnmarshalText implements encoding.TextUnmarshaler.
func (z *Zone) UnmarshalText(text []byte) (err error) {
	z.Location, err = time.LoadLocation(string(text))
	return err
}

// URL is an http or https address, without a final slash.
type URL string

// UnmarshalText implements encoding.TextUnmarshaler.
func (u *URL) UnmarshalText(text []byte) error {
	_, err := parseURL(string(text))
	*u = URL(strings.TrimRight(string(text), "/"))
	return err
}

// Origin is a scheme and a host, spelt as a browser's Origin header spells them.
type Origin string

// UnmarshalText implements encoding.TextUnmarshaler.
func (o *Origin) UnmarshalText(text []byte) error {
	parsed, err := parseURL(string(text))
	if err != nil {
		return err
	}
	if strings.Trim(parsed.Path, "/") != "" || parsed.RawQuery != "" || parsed.Fragment != "" || parsed.User != nil {
		return errors.New("give only the scheme and the host, with no path")
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
	*o = Origin(parsed.Scheme + "://" + strings.TrimSuffix(strings.ToLower(parsed.Host), defaultPort))
	return nil
}

// Address is a host and port to listen on.
type Address string

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *Address) UnmarshalText(text []byte) error {
	_, port, err := net.SplitHostPort(string(text))
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return fmt.Errorf("%q is not a host and port", text)
	}
	*a = Address(text)
	return nil
}

// UserIDs is a list of Telegram user ids.
type UserIDs []int64

// UnmarshalText implements encoding.TextUnmarshaler.
func (u *UserIDs) UnmarshalText(text []byte) error {
	for _, item := range items(text) {
		id, err := strconv.ParseInt(item, 10, 64)
		if err != nil || id <= 0 {
			return fmt.Errorf("%q is not a numeric Telegram user id", item)
		}
		if !slices.Contains(*u, id) {
			*u = append(*u, id)
		}
	}
	return nil
}

// Ranges is a list of addresses and address ranges.
type Ranges []netip.Prefix

// UnmarshalText implements encoding.TextUnmarshaler.
func (r *Ranges) UnmarshalText(text []byte) error {
	for _, item := range items(text) {
		prefix, err := netip.ParsePrefix(item)
		if single, singleErr := netip.ParseAddr(item); singleErr == nil {
			prefix, err = single.Unmap().Prefix(single.Unmap().BitLen())
		}
		if err != nil {
			return fmt.Errorf("%q is not an address or a range", item)
		}
		*r = append(*r, prefix)
	}
	return nil
}

// Contains reports whether addr is in any of the ranges.
func (r Ranges) Contains(addr netip.Addr) bool {
	return slices.ContainsFunc(r, func(prefix netip.Prefix) bool { return prefix.Contains(addr) })
}

func atLeast(least int, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < least {
		return 0, fmt.Errorf("%q is not a whole number of %d or more", text, least)
	}
	return n, nil
}

func parseURL(text string) (*url.URL, error) {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return nil, errors.New("it is not an address that starts with https:// or http://")
	}
	return parsed, nil
}

func items(list []byte) []string {
	return strings.FieldsFunc(string(list), func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
}
