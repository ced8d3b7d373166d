package sharingsim

import (
	"fmt"
	"math/rand/v2"
	"net/netip"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/geo/geotest"
	"github.com/darsxona/darsxona/internal/session"
)

// city is a place with fixed lines. Its addresses are 10.<index>.0.0/16.
type city int

const (
	tashkent city = iota
	samarkand
	andijan
	bukhara
	nukus
	moscow
	istanbul
	seoul
)

var (
	abroad = []city{moscow, istanbul, seoul}
	zones  = map[city]string{moscow: "Europe/Moscow", istanbul: "Europe/Istanbul", seoul: "Asia/Seoul"}
)

// Places is the location database of the simulated world. As in life, it puts
// every mobile address in the capital. The VPN is on no operator's list.
func Places() geotest.Places {
	return geotest.Places{
		"10.0.0.0/16": geotest.Tashkent, "10.1.0.0/16": geotest.Samarkand, "10.2.0.0/16": geotest.Andijan,
		"10.3.0.0/16": geotest.Bukhara, "10.4.0.0/16": geotest.Nukus,
		"10.5.0.0/16": geotest.Moscow, "10.6.0.0/16": geotest.Istanbul, "10.7.0.0/16": geotest.Seoul,
		"100.64.0.0/16": geotest.Tashkent, "2001:db8::/32": geotest.Tashkent, "203.0.113.0/24": geotest.Frankfurt,
	}
}

// dice draws everything that is left to chance.
type dice struct{ *rand.Rand }

func (d dice) chance(p float64) bool { return d.Float64() < p }

// between includes both ends.
func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) homeCity() city {
	return pick(d, tashkent, tashkent, tashkent, samarkand, andijan, bukhara)
}

func (d dice) line(c city) netip.Addr {
	return netip.AddrFrom4([4]byte{10, byte(c), byte(d.IntN(256)), byte(d.between(1, 254))})
}

// carrier is one of the 48 addresses, in 12 networks, that every phone shares.
func (d dice) carrier() netip.Addr {
	return netip.AddrFrom4([4]byte{100, 64, byte(d.IntN(12)), byte(d.between(1, 4))})
}

func (d dice) ipv6() netip.Addr {
	return netip.MustParseAddr(fmt.Sprintf("2001:db8:%x::1", d.IntN(1<<16)))
}

func (d dice) vpn() netip.Addr { return netip.AddrFrom4([4]byte{203, 0, 113, byte(d.between(1, 254))}) }

// route gives the address of each second of a sitting.
type route func(second int) netip.Addr

func from(address netip.Addr) route { return func(int) netip.Addr { return address } }

// switching changes address once, some minutes in.
func (d dice) switching(first, then netip.Addr) route {
	at := d.between(60, 400)
	return func(second int) netip.Addr {
		if second < at {
			return first
		}
		return then
	}
}

// alternating sends each request by either address, as IPv4 and IPv6 do together.
func (d dice) alternating(one, other netip.Addr) route {
	return func(int) netip.Addr { return pick(d, one, other) }
}

// mobile is a carrier's address, which may change, or be paired with IPv6.
func (d dice) mobile() route {
	return pick(d, from(d.carrier()), d.switching(d.carrier(), d.carrier()), d.alternating(d.carrier(), d.ipv6()))
}

// browser is one cookie jar on some hardware.
type browser struct {
	// userAgent has a %d for the version.
	userAgent string
	version   int
	hints     device.Hints
	// byLink says that it signs in by the Mini App's link, and not by password.
	byLink bool
	// private says that its cookies last for one sitting.
	private bool

	cookie string
	tokens *session.Tokens
	// playing is its one open lesson.
	playing *player
}

const (
	webKit    = " AppleWebKit/537.36 (KHTML, like Gecko) Chrome/%d.0.0.0 "
	androidUA = "Mozilla/5.0 (Linux; Android 10; K)" + webKit + "Mobile Safari/537.36"
	tabletUA  = "Mozilla/5.0 (Linux; Android 10; K)" + webKit + "Safari/537.36"
	windowsUA = "Mozilla/5.0 (Windows NT 10.0; Win64; x64)" + webKit + "Safari/537.36"
	iPhoneUA  = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/%d.0 Mobile/15E148 Safari/604.1"
)

func (d dice) browser(userAgent, platform string, linkChance float64, screens ...string) *browser {
	return &browser{
		userAgent: userAgent, version: d.between(149, 150), byLink: d.chance(linkChance),
		hints: device.Hints{Screen: pick(d, screens...), Platform: platform, Timezone: "Asia/Tashkent"},
	}
}

// There are few kinds of hardware, so different people often share a fingerprint.

func (d dice) phone() *browser {
	if d.chance(0.2) {
		return d.browser(iPhoneUA, "iPhone", 0.7, "390x844", "393x852", "414x896")
	}
	return d.browser(androidUA, "Linux armv81", 0.7, "360x800", "384x854", "393x873", "412x915", "360x780")
}

func (d dice) laptop() *browser {
	return d.browser(windowsUA, "Win32", 0.3, "1366x768", "1536x864", "1920x1080")
}

func (d dice) tablet() *browser {
	return d.browser(tabletUA, "Linux armv81", 0.3, "800x1280", "800x1340")
}

// inApp is Telegram's own browser on the same phone. On Android it names itself.
// On an iPhone it does not, and differs from Safari only in lacking its version.
func (b *browser) inApp() *browser {
	twin := &browser{userAgent: b.userAgent + " Telegram-Android/12.1.0", version: b.version, hints: b.hints, byLink: true}
	if b.userAgent == iPhoneUA {
		twin.userAgent = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15E%d"
	}
	return twin
}

// privateWindow is the same browser without its cookies.
func (b *browser) privateWindow() *browser {
	return &browser{userAgent: b.userAgent, version: b.version, hints: b.hints, private: true}
}

func (b *browser) forget() { b.cookie, b.tokens = "", nil }
