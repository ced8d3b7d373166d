package device_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

type JSON = schooltest.JSON

const day = 24 * time.Hour

// newSchool leaves the block at five devices out of the way: package fraud tests it.
func newSchool(t *testing.T, options ...schooltest.Option) *schooltest.School {
	t.Helper()
	t.Parallel()
	return schooltest.New(t, append([]schooltest.Option{schooltest.Set("BLOCK_AT_DEVICES", "100")}, options...)...)
}

func TestTheFourthDeviceIsRefusedUntilOneIsRemoved(t *testing.T) {
	school := newSchool(t)
	learner, fourth := school.Learner(), school.Device()
	devices := learner.SignInOn(3)

	fourth.Header.Set("Accept-Language", "uz")
	refusal := learner.TrySignIn(fourth).Refused(403, "DEVICE_LIMIT_REACHED")
	assert.Equal(t, "Siz 3 ta qurilmadan foydalanmoqdasiz. Yangi qurilma qo'shish uchun mavjud qurilmalardan birini o'chiring", refusal.String("message"))
	assert.Equal(t, "SHOW_DEVICE_MANAGER", refusal.String("action"))
	assert.Equal(t, 3, refusal.Len("devices"))
	assert.False(t, refusal.Bool("canUpgrade"))
	devices[2].Get("/api/auth/session").OK()

	choice := JSON{"ticket": refusal.String("ticket"), "deviceId": refusal.String("devices.2.id")}
	assert.Equal(t, 401, school.Device().Post("/api/auth/devices/replace", choice).Status, "the ticket is the refused device's alone")
	fourth.SignIn("/api/auth/devices/replace", choice).OK()
	assert.Equal(t, 401, fourth.Post("/api/auth/devices/replace", choice).Status, "the ticket works once")

	assert.Equal(t, "device_removed", devices[2].Get("/api/auth/session").Refused(401, "SESSION_EXPIRED").String("reason"))
	assert.Equal(t, 3, fourth.Get("/api/auth/devices").OK().Len("devices"))
	history, err := school.Store.Devices(t.Context(), learner.ID)
	require.NoError(t, err)
	assert.Len(t, history, 4)
}

func TestNobodyRemovesAnotherLearnersDevice(t *testing.T) {
	school := newSchool(t)
	victim, other, fourth := school.Learner(), school.Learner(), school.Device()
	victim.SignIn()
	theirs, signedIn := victim.CurrentDevices()[0].ID, other.SignInOn(3)[2]

	signedIn.Delete("/api/auth/devices/"+theirs, nil).Refused(404, "NOT_FOUND")
	ticket := other.TrySignIn(fourth).String("ticket")
	fourth.Post("/api/auth/devices/replace", JSON{"ticket": ticket, "deviceId": theirs}).Refused(404, "NOT_FOUND")
	callback, err := other.TapData(other.Say("/devices"), "remove_device:"+theirs)
	require.NoError(t, err)
	_, err = callback.Answer(school.Context())
	require.NoError(t, err)

	assert.Len(t, victim.CurrentDevices(), 1)
}

func TestADeviceSurvivesSignOutAndANewAddress(t *testing.T) {
	school := newSchool(t)
	learner, browser := school.Learner(), school.Browser()
	signIn := func(screen string) store.Device {
		browser.Post("/api/auth/login", JSON{"login": learner.Phone, "password": schooltest.Password, "device": JSON{
			"screen": screen, "timezone": "Asia/Tashkent", "platform": "Linux armv81",
		}}).OK()
		require.Len(t, learner.CurrentDevices(), 1)
		return learner.CurrentDevices()[0]
	}
	first := signIn("360x800")
	assert.Equal(t, []string{"Chrome on Android", "360x800", "Asia/Tashkent", "Linux armv81", browser.Address},
		[]string{first.Name, first.Screen, first.Timezone, first.Platform, first.Address})

	browser.Post("/api/auth/logout", nil).OK()
	browser.Address = "2001:db8:7:8::9"
	again := signIn("800x360")
	assert.Equal(t, first.ID, again.ID)
	assert.Equal(t, first.Fingerprint, again.Fingerprint, "a phone on its side is the same phone")
	assert.Equal(t, "2001:db8:7::/48", again.Network)
	assert.Len(t, learner.Heard("new device"), 1)
}

func TestACopiedCookieGoesStaleAndCountsAsAnotherDevice(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	browser := learner.SignIn()
	copied := browser.Copy()
	copied.Address = school.Device().Address

	learner.TrySignIn(browser).OK()
	copied.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	learner.TrySignIn(copied).OK()
	assert.Len(t, learner.CurrentDevices(), 2)
}

func TestABrowserThatLostItsCookieTakesItsOwnPlace(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.SignInOn(2)
	browser := learner.SignIn()
	old, elsewhere := browser.Copy(), browser.Copy()

	elsewhere.ClearCookies()
	elsewhere.Address = school.Device().Address
	learner.TrySignIn(elsewhere).Refused(403, "DEVICE_LIMIT_REACHED")

	browser.ClearCookies()
	learner.TrySignIn(browser).OK()
	assert.Len(t, learner.CurrentDevices(), 3)
	old.Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	learner.TrySignIn(old).Refused(403, "DEVICE_LIMIT_REACHED")
}

func TestTheThirdSwapInThirtyDaysNeedsABotCode(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.SignInOn(3)
	swap := func(c *schooltest.Client) *schooltest.Response {
		refusal := learner.TrySignIn(c).Refused(403, "DEVICE_LIMIT_REACHED")
		return c.SignIn("/api/auth/devices/replace", JSON{"ticket": refusal.String("ticket"), "deviceId": refusal.String("devices.0.id")})
	}
	swap(school.Device()).OK()
	swap(school.Device()).OK()

	school.Pass(30*day - time.Second)
	third, before := school.Device(), learner.CurrentDevices()
	demand := swap(third).Refused(401, "REVERIFY_REQUIRED")
	third.Post("/api/auth/reverify", JSON{"requestId": demand.String("requestId"), "password": schooltest.Password}).Refused(400, "INVALID_INPUT")
	assert.Equal(t, before, learner.CurrentDevices(), "a friend with only the password removes nothing")
	learner.Reverify(third, demand).OK()

	school.Pass(time.Second)
	swap(school.Device()).OK()
}

func TestRemovingInTheManagerAndClearingCookiesAreSwapsToo(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	browser := learner.SignIn()
	browser.ClearCookies()
	learner.TrySignIn(browser).OK()
	for range 2 {
		spare := learner.SignInOn(1)[0]
		spare.Delete("/api/auth/devices/"+learner.CurrentDevices()[1].ID, nil).OK()
	}
	learner.TrySignIn(school.Device()).Refused(401, "REVERIFY_REQUIRED")
	learner.TrySignIn(browser).OK()
}

func TestAnOwnerWithoutTelegramIsNeverAskedForACode(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.Update(func(u *store.User) { u.TelegramID = 0 })
	browser := learner.SignIn()
	for range 4 {
		browser.ClearCookies()
		learner.TrySignIn(browser).OK()
	}
	school.Pass(31 * day)
	learner.TrySignIn(browser).OK()
}

func TestAfterADowngradeTheOldestDevicesWorkAndNoneIsRemoved(t *testing.T) {
	school := newSchool(t, schooltest.Set("DEVICE_LIMITS", "free:2,pro:3,ultra:3"))
	learner := school.Learner()
	learner.Give(school.Course(func(c *store.Course) { c.Days = 1 }).Slug)
	school.Pass(day - time.Hour)
	devices := learner.SignInOn(3)

	school.Pass(time.Hour)
	assert.True(t, devices[2].Get("/api/auth/session").Refused(403, "DEVICE_OVER_LIMIT").Bool("canUpgrade"))
	assert.Contains(t, learner.Say("/devices").Text, "Over your plan’s limit")
	learner.TrySignIn(devices[1]).OK()
	refusal := learner.TrySignIn(devices[2]).Refused(403, "DEVICE_OVER_LIMIT")
	assert.Len(t, learner.CurrentDevices(), 3)

	devices[2].SignIn("/api/auth/devices/replace", JSON{"ticket": refusal.String("ticket"), "deviceId": refusal.String("devices.0.id")}).OK()
	devices[2].Get("/api/auth/session").OK()
}

func TestADeviceNeedsACodeThirtyDaysAfterItsLastProof(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	device := learner.SignInOn(1)[0]

	school.Pass(30*day - time.Second)
	learner.TrySignIn(device).OK()
	school.Pass(time.Second)
	learner.Reverify(device, learner.TrySignIn(device).Refused(401, "REVERIFY_REQUIRED")).OK()

	school.Pass(30 * day)
	device.SignIn("/api/auth/telegram", learner.Widget()).OK()
	learner.TrySignIn(device).OK()
}

func TestABlockedBrowserStaysOutWithoutItsCookie(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	browser := learner.SignIn()
	id := learner.CurrentDevices()[0].ID
	_, err := school.App.Staff.BlockDevice(t.Context(), id, true, school.AdminOrigin())
	require.NoError(t, err)

	learner.TrySignIn(browser).Refused(403, "DEVICE_BLOCKED")
	browser.ClearCookies()
	learner.TrySignIn(browser).Refused(403, "DEVICE_BLOCKED")
	learner.SignIn()

	_, err = school.App.Staff.BlockDevice(t.Context(), id, false, school.AdminOrigin())
	require.NoError(t, err)
	learner.TrySignIn(browser).OK()
}

func TestALearnerRemovesADeviceInTheBot(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	assert.Contains(t, learner.Say("/devices").Text, "no devices")
	devices := learner.SignInOn(2)

	list := learner.Say("/devices")
	assert.Contains(t, list.Text, "2 of 3")
	learner.Push(list, "Remove 2. Chrome on Android")
	devices[1].Get("/api/auth/session").Refused(401, "SESSION_EXPIRED")
	assert.Contains(t, learner.Last().Text, "1 of 3")
}

func TestTwentySignInsAtOnceLeaveThreeDevicesAndOneSession(t *testing.T) {
	for blockAt, want := range map[string]map[string]int{
		"100": {"OK": 3, "DEVICE_LIMIT_REACHED": 17},
		"5":   {"OK": 3, "DEVICE_LIMIT_REACHED": 1, "ACCOUNT_SUSPENDED": 16},
	} {
		t.Run("with the block at "+blockAt, func(t *testing.T) {
			school := newSchool(t, schooltest.Set("BLOCK_AT_DEVICES", blockAt))
			learner, clients := school.Learner(), schooltest.Parallel(20, func(int) *schooltest.Client { return school.Device() })

			assert.Equal(t, want, schooltest.Tally(schooltest.Parallel(20, func(i int) *schooltest.Response { return learner.TrySignIn(clients[i]) })))
			assert.Len(t, learner.CurrentDevices(), 3)
			live := schooltest.Tally(schooltest.Parallel(20, func(i int) *schooltest.Response { return clients[i].Get("/api/auth/session") }))["OK"]
			if blockAt == "5" {
				assert.Zero(t, live)
				assert.Len(t, school.Admin.Heard("FRAUD ALERT"), 1)
			} else {
				assert.Equal(t, 1, live)
			}
		})
	}
}

func TestRacingTicketsNeverPassTheLimit(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	learner.SignInOn(3)
	clients, refusals := make([]*schooltest.Client, 8), make([]*schooltest.Response, 8)
	for i := range clients {
		clients[i] = school.Device()
		refusals[i] = learner.TrySignIn(clients[i])
	}
	answers := schooltest.Parallel(8, func(i int) *schooltest.Response {
		return clients[i].Post("/api/auth/devices/replace", JSON{"ticket": refusals[i].String("ticket"), "deviceId": refusals[i].String("devices.0.id")})
	})
	assert.Equal(t, map[string]int{"OK": 1, "DEVICE_LIMIT_REACHED": 7}, schooltest.Tally(answers))
	assert.Len(t, learner.CurrentDevices(), 3)
}

func TestForwardedForIsBelievedOnlyFromTrustedProxies(t *testing.T) {
	for proxies, cases := range map[string]map[string]string{
		"192.0.2.1": {"203.0.113.9": "127.0.0.1"},
		"127.0.0.1,192.0.2.0/24": {
			"203.0.113.9":                          "203.0.113.9",
			"198.51.100.1, 203.0.113.9":            "203.0.113.9",
			"198.51.100.1, 203.0.113.9, 192.0.2.5": "203.0.113.9",
			"[2001:db8::1]:443":                    "2001:db8::1",
			"::ffff:203.0.113.9":                   "203.0.113.9",
			"203.0.113.9, not an address":          "127.0.0.1",
		},
	} {
		t.Run(proxies, func(t *testing.T) {
			school := newSchool(t, schooltest.Set("TRUSTED_PROXIES", proxies))
			learner, device := school.Learner(), school.Device()
			for header, want := range cases {
				device.Address = header
				learner.TrySignIn(device).OK()
				assert.Equal(t, want, learner.CurrentDevices()[0].Address, header)
			}
		})
	}
}
