package learning

import (
	"regexp"
	"strings"
)

// subscriberDigits is how much of a phone is typed however it is written: all of
// an Uzbek number but its country code.
const subscriberDigits = 9

var (
	number    = regexp.MustCompile(`\+?\(?\d[\d ().\x{a0}-]{7,}\d`)
	notADigit = regexp.MustCompile(`\D`)
)

// withoutPhone masks a person's own phone in what they typed, since other
// learners and a watermark must not show it. Other numbers stay.
func withoutPhone(typed, phone string) string {
	if len(phone) <= subscriberDigits {
		return typed
	}
	subscriber := phone[len(phone)-subscriberDigits:]
	return number.ReplaceAllStringFunc(typed, func(found string) string {
		if strings.Contains(notADigit.ReplaceAllString(found, ""), subscriber) {
			return "•••"
		}
		return found
	})
}
