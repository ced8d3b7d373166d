package text

import (
	"errors"
	"net/mail"
	"strings"
	"unicode"

	"golang.org/x/net/idna"
)

// The limits of RFC 5321, in bytes.
const (
	maxEmail     = 254
	maxLocalPart = 64
)

// ErrEmail means that the text is not one e-mail address.
var ErrEmail = errors.New("not an e-mail address")

// Email returns the one spelling under which an address is stored: lower case
// and ASCII. It also takes the pasted forms "mailto:a@b.uz" and "Ali <a@b.uz>".
func Email(typed string) (string, error) {
	if len(typed) > 4*maxEmail {
		return "", ErrEmail
	}
	visible := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, typed)
	parsed, err := mail.ParseAddress(strings.TrimPrefix(strings.TrimSpace(visible), "mailto:"))
	if err != nil {
		return "", ErrEmail
	}
	local, domain, _ := strings.Cut(parsed.Address, "@")
	domain, err = idna.Lookup.ToASCII(domain)
	if err != nil || !strings.Contains(domain, ".") || strings.HasSuffix(domain, ".") || !plainLocalPart(local) {
		return "", ErrEmail
	}
	address := local + "@" + domain
	if len(address) > maxEmail {
		return "", ErrEmail
	}
	return address, nil
}

// plainLocalPart refuses what needs quoting or SMTPUTF8: in practice a typing mistake.
func plainLocalPart(local string) bool {
	return local != "" && len(local) <= maxLocalPart && !strings.ContainsFunc(local, func(r rune) bool {
		return r <= ' ' || r > '~' || strings.ContainsRune(`"(),:;<>[\]`, r)
	})
}
