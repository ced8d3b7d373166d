package i18n

import (
	"strconv"
	"strings"
	"time"
)

const noBreakSpace = "\u00a0"

// Number groups digits in threes as Uzbekistan writes them: 1 250 000.
func Number(n int64) string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(n, 10), "-")
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + noBreakSpace + digits[at:]
	}
	if negative {
		return "-" + digits
	}
	return digits
}

// Som writes an amount given in tiyin: 1 250 000 soʻm, or 999,50 soʻm.
func (l Lang) Som(tiyin int64) string {
	amount := Number(tiyin / 100)
	if rest := tiyin % 100; rest > 0 {
		amount += "," + strconv.FormatInt(100+rest, 10)[1:]
	}
	return amount + noBreakSpace + l.T("currency.som")
}

// Stars writes an amount of Telegram Stars.
func Stars(n int64) string { return Number(n) + noBreakSpace + "⭐" }

// Date writes t's day in zone.
func Date(t time.Time, zone *time.Location) string { return t.In(zone).Format("02.01.2006") }

// DateTime writes t in zone, to the minute.
func DateTime(t time.Time, zone *time.Location) string { return t.In(zone).Format("02.01.2006 15:04") }

// Minutes rounds a wait up to whole minutes, so that "try again in 1 minute" is
// never too early.
func Minutes(d time.Duration) int { return int((d + time.Minute - 1) / time.Minute) }
