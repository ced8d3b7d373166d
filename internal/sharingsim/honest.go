package sharingsim

import (
	"net/netip"
	"time"
)

// Kind is what a persona is, as far as the school's terms go.
type Kind string

// The kinds.
const (
	Honest Kind = "honest"
	// OverLimit is one person with more real devices than the terms allow.
	OverLimit Kind = "over the limit"
	Shared    Kind = "shared"
)

// persona is a way of using an account.
type persona struct {
	name string
	kind Kind
	// accounts is how many of them a full simulation has.
	accounts int
	plan     func(*life)
}

var honest = []persona{
	{"One phone on mobile data", Honest, 170, onePhone},
	{"Phone and laptop", Honest, 170, func(l *life) { phoneAndLaptop(l, l.homeCity()) }},
	{"Telegram's browser beside Chrome", Honest, 140, inAppBrowser},
	{"VPN on and off", Honest, 90, vpnOnAndOff},
	{"Clears cookies", Honest, 70, clearsCookies},
	{"Private windows", Honest, 70, privateWindows},
	{"A new phone", Honest, 70, newPhone},
	{"Flies abroad and back", Honest, 60, flies},
	{"Forgets the password", Honest, 60, forgetsPassword},
	{"Lives 800 km from the carrier's gateway", Honest, 40, func(l *life) { phoneAndLaptop(l, nukus) }},
	{"Work laptop always on a VPN", Honest, 20, workVPN},
	{"Tries every browser on the first day", Honest, 40, triesEverything},

	{"Four devices in rotation", OverLimit, 20, fourDevices},
	{"Five devices in one day", OverLimit, 10, fiveDevicesInADay},
}

// aroundHome is a phone's route: the home Wi-Fi, mobile data, or one and then the other.
func (l *life) aroundHome(home netip.Addr) route {
	return pick(l.dice, from(home), l.mobile(), l.mobile(), l.switching(home, l.carrier()), l.switching(l.carrier(), home))
}

// use studies on one of the phone's browsers or one of those that stay at home.
func (l *life) use(at time.Duration, home netip.Addr, onPhone, atHome []*browser) {
	if l.chance(0.6) {
		l.study(at, pick(l.dice, onPhone...), l.aroundHome(home))
	} else {
		l.study(at, pick(l.dice, atHome...), from(home))
	}
}

func onePhone(l *life) {
	phone := l.phone()
	l.keepUpdated(phone)
	l.habit(0, func(at time.Duration) { l.study(at, phone, l.mobile()) })
}

func phoneAndLaptop(l *life, c city) {
	phone, laptop, home := l.phone(), l.laptop(), l.line(c)
	l.keepUpdated(phone)
	l.keepUpdated(laptop)
	l.habit(0, func(at time.Duration) { l.use(at, home, []*browser{phone}, []*browser{laptop}) })
}

// inAppBrowser has three machines at most, but may have four cookies.
func inAppBrowser(l *life) {
	phone, home := l.phone(), l.line(l.homeCity())
	onPhone, atHome := []*browser{phone, phone.inApp()}, []*browser{l.laptop(), l.tablet()}[:l.between(1, 2)]
	l.keepUpdated(onPhone...)
	l.habit(0, func(at time.Duration) { l.use(at, home, onPhone, atHome) })
}

func vpnOnAndOff(l *life) {
	phone, laptop, home := l.phone(), l.laptop(), l.line(l.homeCity())
	l.habit(0, func(at time.Duration) {
		if l.chance(0.5) {
			l.use(at, home, []*browser{phone}, []*browser{laptop})
			return
		}
		l.study(at, phone, pick(l.dice, from(l.vpn()), l.switching(l.vpn(), home), l.switching(l.carrier(), l.vpn())))
	})
}

// workVPN has a laptop that is never seen at its true address.
func workVPN(l *life) {
	phone, laptop, home, exit := l.phone(), l.laptop(), l.line(l.homeCity()), l.vpn()
	l.habit(0, func(at time.Duration) {
		if l.chance(0.5) {
			l.study(at, laptop, from(exit))
		} else {
			l.study(at, phone, l.aroundHome(home))
		}
	})
}

func clearsCookies(l *life) {
	phone, laptop, home := l.phone(), l.laptop(), l.line(l.homeCity())
	l.keepUpdated(phone)
	l.habit(0, func(at time.Duration) {
		if l.chance(0.4) {
			l.happen(at-time.Second, pick(l.dice, phone, laptop).forget)
		}
		l.use(at, home, []*browser{phone}, []*browser{laptop})
	})
}

func privateWindows(l *life) {
	phone, laptop, home := l.phone(), l.laptop(), l.line(l.homeCity())
	onPhone, atHome := []*browser{phone, phone.privateWindow()}, []*browser{laptop.privateWindow()}
	l.keepUpdated(onPhone...)
	l.keepUpdated(atHome...)
	l.habit(0, func(at time.Duration) { l.use(at, home, onPhone, atHome) })
}

// newPhone may already be at the limit when the phone changes.
func newPhone(l *life) {
	old, replacement, home := l.phone(), l.phone(), l.line(l.homeCity())
	before, after := []*browser{old, old.inApp()}, []*browser{replacement, replacement.inApp()}
	atHome, bought := []*browser{l.laptop(), l.tablet()}[:l.between(1, 2)], l.hourOf(l.between(3, 25), 19)
	l.habit(0, func(at time.Duration) {
		if at < bought {
			l.use(at, home, before, atHome)
		} else {
			l.use(at, home, after, atHome)
		}
	})
}

// flies studies at the airport, and again on another device soon after landing.
// Abroad, the phone roams through its home carrier or uses the hotel's Wi-Fi.
func flies(l *life) {
	phone, laptop, home, destination := l.phone(), l.laptop(), l.line(l.homeCity()), pick(l.dice, abroad...)
	flight := map[city]time.Duration{moscow: 4 * time.Hour, istanbul: 5 * time.Hour, seoul: 6 * time.Hour}[destination]
	firstDay := l.between(0, 20)
	leaves, returns, hotel := l.hourOf(firstDay, 6), l.hourOf(firstDay+l.between(2, 8), 6), l.line(destination)

	l.study(leaves-time.Hour, phone, l.mobile())
	l.happen(leaves+flight, func() { phone.hints.Timezone = zones[destination] })
	l.study(leaves+flight+time.Hour, laptop, from(hotel))
	l.happen(returns+flight, func() { phone.hints.Timezone = laptop.hints.Timezone })
	l.habit(0, func(at time.Duration) {
		switch {
		case at < leaves-2*time.Hour || at > returns+flight:
			l.use(at, home, []*browser{phone}, []*browser{laptop})
		case at > leaves+flight+2*time.Hour && at < returns && l.chance(0.5):
			l.study(at, laptop, from(hotel))
		case at > leaves+flight+2*time.Hour && at < returns:
			l.study(at, phone, pick(l.dice, from(hotel), from(l.carrier())))
		}
	})
}

func forgetsPassword(l *life) {
	phone, laptop, home := l.phone(), l.laptop(), l.line(l.homeCity())
	laptop.byLink = false
	l.habit(0, func(at time.Duration) {
		if l.chance(0.5) {
			l.sit(at, laptop, from(home), conduct{forgot: l.chance(0.3)})
		} else {
			l.study(at, phone, l.aroundHome(home))
		}
	})
}

// triesEverything opens seven cookie jars on three machines in one evening.
func triesEverything(l *life) {
	phone, laptop, tablet, home := l.phone(), l.laptop(), l.tablet(), l.line(l.homeCity())
	inApp, at := phone.inApp(), l.hourOf(0, 15)
	for _, b := range []*browser{inApp, phone, phone.privateWindow(), laptop, laptop.privateWindow(), tablet, tablet.inApp()} {
		l.study(at, b, pick(l.dice, from(home), l.mobile()))
		at += 30 * time.Minute
	}
	l.habit(1, func(at time.Duration) { l.use(at, home, []*browser{phone, inApp}, []*browser{laptop, tablet}) })
}

func fourDevices(l *life) {
	c := l.homeCity()
	phone, atHome, home := l.phone(), []*browser{l.laptop(), l.tablet()}, l.line(c)
	office, work := l.browser(windowsUA, "Win32", 0, "2560x1440"), l.line(c)
	l.habit(0, func(at time.Duration) {
		if l.chance(0.25) {
			l.study(at, office, from(work))
		} else {
			l.use(at, home, []*browser{phone}, atHome)
		}
	})
}

func fiveDevicesInADay(l *life) {
	home, at := l.line(l.homeCity()), l.hourOf(0, 12)
	kept := []*browser{l.phone(), l.laptop(), l.tablet()}
	for _, b := range append([]*browser{l.browser(windowsUA, "Win32", 0, "2560x1440"), l.browser(androidUA, "Linux armv81", 0, "320x640")}, kept...) {
		l.study(at, b, from(home))
		at += time.Hour
	}
	l.habit(1, func(at time.Duration) { l.use(at, home, kept[:1], kept[1:]) })
}
