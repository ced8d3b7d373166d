package sharingsim

import (
	"time"
)

// Days is the length of a simulation.
const Days = 30

const day = 24 * time.Hour

// life is the month that a persona plans for one account. Times count from
// midnight of the first day.
type life struct {
	dice
	people   int
	sittings []sitting
	changes  []change
}

// sitting is somebody sitting down to a lesson.
type sitting struct {
	at      time.Duration
	minutes int
	browser *browser
	route   route
	conduct
}

// conduct is what somebody can and will do at the door.
type conduct struct {
	// stranger says that it is not the account's owner.
	stranger bool
	// codeChance is how likely a stranger is to get the bot's code out of the owner.
	codeChance float64
	// givesUp says that they leave at the device limit, instead of removing a device.
	givesUp bool
	// copiesFrom is the owner's sitting whose cookies they use, having no password.
	copiesFrom *sitting
	// forgot says that they try wrong passwords, and then reset it.
	forgot bool
}

// change is something that happens to a browser between sittings.
type change struct {
	at    time.Duration
	apply func()
}

func (l *life) sit(at time.Duration, b *browser, r route, c conduct) {
	l.sittings = append(l.sittings, sitting{at: at, minutes: l.between(8, 25), browser: b, route: r, conduct: c})
}

// study is a sitting of the owner's.
func (l *life) study(at time.Duration, b *browser, r route) { l.sit(at, b, r, conduct{}) }

func (l *life) happen(at time.Duration, apply func()) {
	l.changes = append(l.changes, change{at, apply})
}

// keepUpdated has browsers take a new version together, at some point of the month.
func (l *life) keepUpdated(browsers ...*browser) {
	l.happen(time.Duration(l.Int64N(int64(Days*day))), func() {
		for _, b := range browsers {
			b.version++
		}
	})
}

// habit calls plan for each time that one person studies from a day on: on
// about half of the days, mostly in the evening, and sometimes twice or thrice.
func (l *life) habit(firstDay int, plan func(at time.Duration)) {
	keenness := 0.3 + 0.5*l.Float64()
	for d := firstDay; d < Days; d++ {
		if !l.chance(keenness) {
			continue
		}
		at := l.hourOf(d, pick(l.dice, 8, 13, 18, 19, 20, 20, 21))
		plan(at)
		for again := 0; again < 2 && l.chance(0.3); again++ {
			at += time.Duration(l.between(30, 75)) * time.Minute
			plan(at)
		}
	}
}

// hourOf is some moment in an hour of a day.
func (l *life) hourOf(d, hour int) time.Duration {
	return time.Duration(d)*day + time.Duration(hour)*time.Hour + time.Duration(l.IntN(3600))*time.Second
}
