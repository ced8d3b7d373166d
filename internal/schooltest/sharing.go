package schooltest

import (
	"strconv"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/store"
)

// AdminOrigin attributes an action to [School.Admin].
func (s *School) AdminOrigin() store.Origin { return store.ByAdmin(adminID, "") }

// TelegramID is the learner's Telegram id, as an admin types it.
func (l *Learner) TelegramID() string { return strconv.FormatInt(l.Profile().ID, 10) }

// SignInOn signs in on each of n new clients without cookies, a second apart.
func (l *Learner) SignInOn(n int) []*Client {
	l.school.T.Helper()
	clients := make([]*Client, n)
	for i := range clients {
		clients[i] = l.school.Device()
		l.school.Pass(time.Second)
		l.TrySignIn(clients[i]).OK()
	}
	return clients
}

// SwapIn signs in on a client that meets the limit, by removing the oldest
// device. It enters the bot's code if one is asked for.
func (l *Learner) SwapIn(c *Client) *Response {
	l.school.T.Helper()
	refusal := l.TrySignIn(c).Refused(403, "DEVICE_LIMIT_REACHED")
	return l.Reverify(c, c.SignIn("/api/auth/devices/replace", JSON{"ticket": refusal.String("ticket"), "deviceId": refusal.String("devices.0.id")}))
}

// Reverify answers a demand for the bot's code, and passes any other response on.
func (l *Learner) Reverify(c *Client, demand *Response) *Response {
	l.school.T.Helper()
	if demand.Status != 401 || demand.Code() != "REVERIFY_REQUIRED" {
		return demand
	}
	return c.SignIn("/api/auth/reverify", JSON{"requestId": demand.String("requestId"), "code": l.Code()})
}

// CurrentDevices reads the learner's devices, oldest first.
func (l *Learner) CurrentDevices() []store.Device {
	l.school.T.Helper()
	devices, err := l.school.Store.Devices(l.school.T.Context(), l.ID)
	require.NoError(l.school.T, err)
	return device.Current(devices)
}

// StandingOffences reads the offences that count against the learner, newest first.
func (l *Learner) StandingOffences() []store.Offence {
	l.school.T.Helper()
	risk, err := l.school.Fraud.Risk(l.school.T.Context(), l.Account())
	require.NoError(l.school.T, err)
	return risk.Offences
}

// PlayOnTwoScreens commits an offence: the learner's cookies are copied to
// another network, and both browsers play for a minute. It returns the first.
func (l *Learner) PlayOnTwoScreens(browser *Client, course *Course) *Playback {
	l.school.T.Helper()
	const step = 10 * time.Second
	friend := browser.Copy()
	friend.Address = l.school.Device().Address
	own, copied := browser.Play(course.Lessons[0].ID), friend.Play(course.Lessons[1].ID)
	for i := range int(time.Minute/step) + 1 {
		if i > 0 {
			l.school.Pass(step)
		}
		own.Segment(i).OK()
		copied.Segment(i).OK()
	}
	return own
}
