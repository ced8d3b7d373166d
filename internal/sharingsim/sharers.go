package sharingsim

import "time"

var sharers = []persona{
	{"Password passed to 2-10 friends", Shared, 70, passedPassword},
	{"Copied cookie", Shared, 35, copiedCookie},
	{"Taking turns in one city", Shared, 35, takingTurns},
	{"Removing and re-adding devices", Shared, 30, revolvingDoor},
	{"Identical phones on one Wi-Fi", Shared, 15, dormitory},
	{"A friend abroad", Shared, 15, friendAbroad},
}

// member is one of the people on a shared account, with one device.
type member struct {
	browser *browser
	route   func() route
	// joins is the day on which they are given the way in.
	joins int
	conduct
}

// group makes an owner, who comes first, and friends, who join within three days.
func (l *life) group(size int, where func() city, friends conduct) []member {
	l.people = size
	members := make([]member, size)
	for i := range members {
		home := l.line(where())
		m := member{browser: l.phone(), route: func() route { return l.aroundHome(home) }}
		if l.chance(0.3) {
			m = member{browser: l.laptop(), route: func() route { return from(home) }}
		}
		if i > 0 {
			m.joins, m.conduct, m.browser.byLink = l.IntN(3), friends, false
			m.stranger = true
		}
		members[i] = m
	}
	return members
}

// live has each member try the account on the day that they join, and then keep their own habit.
func (l *life) live(members []member, when func(member int, wished time.Duration) time.Duration) {
	for i, m := range members {
		sit := func(at time.Duration) { l.sit(when(i, at), m.browser, m.route(), m.conduct) }
		sit(l.hourOf(m.joins, l.between(12, 21)))
		l.habit(m.joins+1, sit)
	}
}

func wheneverTheyLike(_ int, wished time.Duration) time.Duration { return wished }

// passedPassword has friends all over the country. Half of such groups do not
// dare remove a device.
func passedPassword(l *life) {
	l.live(l.group(1+l.between(2, 10), l.homeCity, conduct{givesUp: l.chance(0.5), codeChance: 0.2}), wheneverTheyLike)
}

// copiedCookie has friends who never sign in. They take a new copy from the
// owner whenever theirs stops working.
func copiedCookie(l *life) {
	members := l.group(l.between(2, 6), l.homeCity, conduct{})
	owner := &sitting{browser: members[0].browser, route: members[0].route()}
	for i := 1; i < len(members); i++ {
		members[i].copiesFrom = owner
	}
	l.live(members, wheneverTheyLike)
}

// takingTurns keeps a rota, so that no two ever watch at once.
func takingTurns(l *life) {
	c := l.homeCity()
	l.live(l.group(l.between(2, 6), func() city { return c }, conduct{codeChance: 0.5}), func(member int, wished time.Duration) time.Duration {
		return wished.Truncate(day) + time.Duration(10+2*member)*time.Hour + wished%time.Hour
	})
}

// revolvingDoor has an owner who forwards every code.
func revolvingDoor(l *life) {
	l.live(l.group(l.between(4, 6), l.homeCity, conduct{codeChance: 1}), wheneverTheyLike)
}

// dormitory has nothing to tell its people apart by, but their cookies.
func dormitory(l *life) {
	members, wiFi := l.group(l.between(2, 6), l.homeCity, conduct{codeChance: 1}), l.line(tashkent)
	model := *members[0].browser
	for i := range members {
		twin := model
		twin.byLink = false
		members[i].browser, members[i].route = &twin, func() route { return from(wiFi) }
	}
	l.live(members, wheneverTheyLike)
}

func friendAbroad(l *life) {
	members, there := l.group(2, l.homeCity, conduct{codeChance: 0.5}), pick(l.dice, abroad...)
	home := l.line(there)
	members[1].route, members[1].browser.hints.Timezone = func() route { return from(home) }, zones[there]
	l.live(members, wheneverTheyLike)
}
