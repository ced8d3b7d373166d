package fraud_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/geo/geotest"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

type JSON = schooltest.JSON

const (
	day       = 24 * time.Hour
	tashkent  = "198.51.100.1"
	samarkand = "10.1.0.1"
	andijan   = "10.2.0.1"
	nukus     = "10.3.0.1"
	moscow    = "10.4.0.1" // 2,790 km away: 3 h 6 min at 900 km/h
	frankfurt = "203.0.113.1"
	nowhere   = "192.0.2.1"
)

// scene is a school that knows places, with a learner who has a course.
type scene struct {
	*schooltest.School
	learner *schooltest.Learner
	course  *schooltest.Course
}

func newScene(t *testing.T, options ...schooltest.Option) scene {
	t.Helper()
	t.Parallel()
	places := geotest.File(t, geotest.Flat, geotest.Places{
		"198.51.100.0/24": geotest.Tashkent, "10.0.0.0/16": geotest.Tashkent, "10.1.0.0/16": geotest.Samarkand, "10.2.0.0/16": geotest.Andijan,
		"10.3.0.0/16": geotest.Nukus, "10.4.0.0/16": geotest.Moscow, "203.0.113.0/24": geotest.Frankfurt,
	})
	s := scene{School: schooltest.New(t, append([]schooltest.Option{schooltest.Set("GEOIP_DB", places)}, options...)...)}
	s.learner, s.course = s.Learner(tgsim.Profile{FirstName: "Aziza", LastName: "<b>Karimova", Username: "aziza"}), s.Course()
	s.learner.Give(s.course.Slug)
	return s
}

// signIn comes by password from an address, a second later.
func (s scene) signIn(c *schooltest.Client, address string, hints ...JSON) *schooltest.Response {
	s.Pass(time.Second)
	c.Address = address
	return c.SignIn("/api/auth/login", JSON{"login": s.learner.Phone, "password": schooltest.Password, "device": append(hints, JSON{})[0]})
}

func (s scene) watch(c *schooltest.Client) *schooltest.Playback {
	s.Pass(time.Minute)
	return c.Play(s.course.Lessons[0].ID)
}

// knock tries n new devices, and returns the last answer.
func (s scene) knock(n int) (last *schooltest.Response) {
	for range n {
		last = s.signIn(s.Device(), nowhere)
	}
	return last
}

func (s scene) notes() (signals []store.Signal) {
	risk, err := s.Fraud.Risk(s.T.Context(), s.learner.Account())
	require.NoError(s.T, err)
	for _, note := range risk.Notes {
		signals = append(signals, note.Signal)
	}
	return signals
}

func TestTheFifthDeviceInADayBlocksForADay(t *testing.T) {
	s := newScene(t)
	own := s.learner.SignInOn(1)[0]
	s.knock(3).Refused(403, "DEVICE_LIMIT_REACHED")

	s.Pass(day - 5*time.Second)
	assert.NotEmpty(t, s.knock(1).Refused(403, "ACCOUNT_SUSPENDED").String("until"))
	assert.Contains(t, s.learner.Last().Text, "blocked until 03.03.2027 11:00. Reason: sign-ins from too many devices")
	assert.Empty(t, s.learner.StandingOffences())

	s.Pass(day - time.Second)
	s.learner.TrySignIn(own).Refused(403, "ACCOUNT_SUSPENDED")
	s.Pass(time.Second)
	s.learner.TrySignIn(own).OK()
}

func TestADeviceOfADayAgoNoLongerCounts(t *testing.T) {
	s := newScene(t)
	s.knock(4)
	s.Pass(day - 4*time.Second)
	s.knock(1).Refused(403, "DEVICE_LIMIT_REACHED")
}

func TestRetriesWrongPasswordsAndTheMiniAppAreNoEvidence(t *testing.T) {
	s := newScene(t)
	s.knock(3)
	fourth := s.Device()
	for i := range 5 {
		fourth.UserAgent += "x"
		s.signIn(fourth, fmt.Sprintf("192.0.%d.1", i)).Refused(403, "DEVICE_LIMIT_REACHED")
		s.Device().Post("/api/auth/login", JSON{"login": s.learner.Phone, "password": "a stranger's guess"}).Refused(401, "INVALID_CREDENTIALS")
		s.learner.OpenApp()
	}
	assert.False(t, s.learner.Account().IsBlocked(s.Time.Now()))
}

func TestOnePhonesManyCookiesCountAsOneDevice(t *testing.T) {
	const iPhone = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) "
	const android = "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Mobile Safari/537.36"
	for name, userAgents := range map[string][]string{
		"private windows":    {android, android, android},
		"Telegram's browser": {android + " Telegram-Android/12.1.0", android},
		"an iPhone's":        {iPhone + "Version/26.0 Mobile/15E148 Safari/604.1", iPhone + "Mobile/15E148"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t)
			s.knock(3)
			for i, userAgent := range userAgents {
				browser := s.Browser()
				browser.UserAgent = userAgent
				s.signIn(browser, fmt.Sprintf("192.0.%d.1", i), JSON{"screen": "390x844"}).Refused(403, "DEVICE_LIMIT_REACHED")
			}
			another := s.Browser()
			another.UserAgent = userAgents[0]
			s.signIn(another, nowhere, JSON{"screen": "360x800"}).Refused(403, "ACCOUNT_SUSPENDED")
		})
	}
}

func TestATierSoldWithFiveDevicesIsNotBlockedForUsingThem(t *testing.T) {
	s := newScene(t, schooltest.Set("DEVICE_LIMITS", "free:3,pro:5,ultra:5"))
	s.knock(5).OK()
	s.knock(1).Refused(403, "DEVICE_LIMIT_REACHED")
	s.knock(1).Refused(403, "ACCOUNT_SUSPENDED")
}

func TestUnblockingStartsTheDeviceCountAfresh(t *testing.T) {
	s := newScene(t)
	s.knock(5).Refused(403, "ACCOUNT_SUSPENDED")
	s.Admin.Say("/unblock @aziza")
	s.knock(4).Refused(403, "DEVICE_LIMIT_REACHED")
	s.knock(1).Refused(403, "ACCOUNT_SUSPENDED")
}

func TestTravel(t *testing.T) {
	type story func(s scene, laptop, phone *schooltest.Client)
	after := func(wait time.Duration, address string, hints ...JSON) story {
		return func(s scene, _, phone *schooltest.Client) {
			s.Pass(wait)
			s.signIn(phone, address, hints...).OK()
		}
	}
	for name, c := range map[string]struct {
		story    story
		offences int
	}{
		"faster than a plane":  {after(3*time.Hour, moscow), 1},
		"a real flight":        {after(3*time.Hour+10*time.Minute, moscow), 0},
		"under 500 km":         {after(0, samarkand), 0},
		"an unknown place":     {after(0, nowhere), 0},
		"a listed VPN":         {after(0, "203.0.113.200"), 0},
		"a friend's own clock": {after(0, moscow, JSON{"timezone": "Europe/Moscow"}), 1},
		"one device's VPN":     {func(s scene, laptop, _ *schooltest.Client) { s.signIn(laptop, frankfurt).OK() }, 0},
		"a VPN phone seen at home": {func(s scene, laptop, phone *schooltest.Client) {
			s.signIn(phone, tashkent).OK()
			s.Pass(20 * day)
			s.signIn(laptop, tashkent).OK()
			s.signIn(phone, frankfurt).OK()
		}, 0},
		"the owner's phone behind a far gateway": {func(s scene, _, phone *schooltest.Client) {
			phone.Address = nukus
			phone.SignIn("/api/auth/telegram", s.learner.Widget()).OK()
		}, 0},
		"a lesson is a sighting too": {func(s scene, laptop, phone *schooltest.Client) {
			s.Pass(10 * time.Hour)
			s.watch(laptop)
			s.signIn(phone, moscow).OK()
		}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t, schooltest.Set("VPN_RANGES", "203.0.113.128/25"))
			laptop := s.Device()
			s.signIn(laptop, tashkent).OK()
			c.story(s, laptop, s.Device())
			assert.Len(t, s.learner.StandingOffences(), c.offences)
		})
	}
}

func TestWithoutALocationDatabaseTravelIsOffAndStartUpSaysSo(t *testing.T) {
	s := newScene(t, schooltest.Set("GEOIP_DB", ""))
	s.signIn(s.Device(), tashkent).OK()
	s.signIn(s.Device(), moscow).OK()
	assert.Empty(t, s.learner.StandingOffences())
	assert.Contains(t, s.Logged(), "the travel rule is off")
}

func TestTwoScreensForAMinuteAreAnOffence(t *testing.T) {
	s := newScene(t)
	browser := s.learner.SignIn()
	friend := browser.Copy()
	friend.Address = nowhere
	own, copied := s.watch(browser), s.watch(friend)
	both := func(segment int, wait time.Duration) {
		s.Pass(wait)
		own.Segment(segment).OK()
		copied.Segment(segment + 7).OK()
	}
	both(0, 0)
	both(1, 30*time.Second)
	both(2, 29*time.Second)
	require.Empty(t, s.learner.StandingOffences())
	both(3, time.Second)

	offences := s.learner.StandingOffences()
	require.Len(t, offences, 1)
	assert.Equal(t, store.SignalTwoScreens, offences[0].Signal)
	assert.ElementsMatch(t, []string{browser.Address, nowhere}, []string{offences[0].Evidence.Seen[0].Address, offences[0].Evidence.Seen[1].Address})
}

func TestOnePlayerMayMoveBetweenNetworks(t *testing.T) {
	for name, address := range map[string]func(segment int) string{
		"Wi-Fi, then mobile data": func(segment int) string { return []string{tashkent, nowhere}[segment/6] },
		"IPv4 and IPv6 together":  func(segment int) string { return []string{tashkent, "2001:db8::1"}[segment%2] },
		"a carrier's three exits": func(segment int) string { return fmt.Sprintf("100.64.%d.1", segment%3) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t)
			browser := s.learner.SignIn()
			playback := s.watch(browser)
			for segment := range 12 {
				s.Pass(12 * time.Second)
				browser.Address = address(segment)
				playback.Segment(segment).OK()
			}
			assert.Empty(t, s.learner.StandingOffences())
		})
	}
}

func TestARemovedDeviceThatComesBackIsTakingTurns(t *testing.T) {
	for wait, offences := range map[time.Duration]int{6 * day: 1, 7 * day: 0} {
		t.Run(wait.String(), func(t *testing.T) {
			s := newScene(t)
			first, fourth := s.Device(), s.Device()
			for _, device := range []*schooltest.Client{first, s.Device(), s.Device()} {
				s.signIn(device, nowhere).OK()
				s.watch(device)
			}
			s.learner.SwapIn(fourth).OK()
			s.watch(fourth)
			require.Empty(t, s.learner.StandingOffences(), "a new phone is no offence")

			s.Pass(wait)
			s.learner.SwapIn(first).OK()
			s.watch(first)
			assert.Len(t, s.learner.StandingOffences(), offences)
			assert.Len(t, s.Admin.Heard("4 devices took turns at the lessons within 7 days"), offences)

			s.Pass(7 * time.Hour)
			s.watch(first)
			assert.Len(t, s.learner.StandingOffences(), offences, "one return is one offence")
		})
	}
}

func TestWeakSignalsOnlyReachTheRiskList(t *testing.T) {
	s := newScene(t, schooltest.Set("VPN_RANGES", "203.0.113.0/24"))
	phone := s.Device()
	for i := range 5 {
		s.signIn(phone, fmt.Sprintf("10.0.%d.1", i)).OK()
	}
	s.signIn(phone, samarkand).OK()
	require.Empty(t, s.notes(), "one phone passes through any number of networks")

	s.signIn(s.Device(), andijan).OK()
	s.signIn(phone, frankfurt).OK()
	s.signIn(phone, frankfurt).OK()
	assert.ElementsMatch(t, []store.Signal{store.SignalManyNetworks, store.SignalManyCities, store.SignalVPN}, s.notes())
	assert.Empty(t, s.learner.StandingOffences())
	assert.Empty(t, s.Admin.Inbox())
	assert.Contains(t, s.Admin.Say("/risks").Text, "offences 0, notes 3")
}

func TestTheFiftyFirstCallInAMinuteIsThrottledAndNotedButMediaIsNot(t *testing.T) {
	s := newScene(t, schooltest.Set("API_RATE_PER_MINUTE", "50"))
	browser := s.learner.SignIn()
	playback := s.watch(browser)
	s.Pass(time.Minute)
	for range 50 {
		browser.Get("/api/auth/session").OK()
	}
	require.Empty(t, s.notes())

	assert.Equal(t, "60", browser.Get("/api/auth/session").Refused(429, "RATE_LIMITED").Header.Get("Retry-After"))
	playback.Segment(0).OK()
	s.Learner().App.Get("/api/auth/session").OK()
	assert.Equal(t, []store.Signal{store.SignalAPIRate}, s.notes())
	s.Pass(time.Minute)
	browser.Get("/api/auth/session").OK()
}

func TestReplacingOnesOwnEntryAndThenAPhoneIsNotTakingTurns(t *testing.T) {
	s := newScene(t)
	pc, phone := s.Browser(), s.Device()
	remove := func(device *schooltest.Client) {
		s.signIn(device, device.Address).OK()
		device.Delete("/api/auth/devices/"+device.Me().String("session.deviceId"), nil).OK()
		s.Pass(time.Minute)
	}
	use := func(devices ...*schooltest.Client) {
		for _, device := range devices {
			s.signIn(device, nowhere).OK()
			s.watch(device)
			s.Pass(time.Minute)
		}
	}
	use(pc, s.Device(), phone)

	remove(pc)
	pc.ClearCookies()
	s.signIn(pc, nowhere).OK()
	remove(phone)
	use(s.Device(), pc)

	assert.Empty(t, s.learner.StandingOffences())
}

func TestALaptopPushedOutByANewPhoneMayComeBack(t *testing.T) {
	for name, c := range map[string]struct {
		oldPhoneWatchesOn bool
		offences          int
	}{
		"the old phone is given up":   {false, 0},
		"the old phone is a friend's": {true, 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t)
			laptop, oldPhone, tablet, newPhone := s.Device(), s.Device(), s.Device(), s.Device()
			laptop.UserAgent = "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Safari/537.36"
			tablet.UserAgent = "Mozilla/5.0 (iPad; CPU OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/26.0 Mobile/15E148 Safari/604.1"
			for _, device := range []*schooltest.Client{laptop, oldPhone, tablet} {
				s.signIn(device, nowhere).OK()
				s.watch(device)
			}
			s.Pass(day)
			s.learner.SwapIn(newPhone).OK()
			s.watch(newPhone)
			if c.oldPhoneWatchesOn {
				s.signIn(oldPhone, nowhere).OK()
				s.watch(oldPhone)
			}

			s.learner.SwapIn(laptop).OK()
			s.watch(laptop)
			assert.Len(t, s.learner.StandingOffences(), c.offences)
		})
	}
}
