package panel_test

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

const systemPlayer = "AppleCoreMedia/1.0.0.19H370 (iPhone; U; CPU OS 15_8 like Mac OS X; en_us)"

// class is a learner who has a course and is signed in to the panel.
type class struct {
	*schooltest.School
	course  *schooltest.Course
	learner *schooltest.Learner
	browser *schooltest.Client
	// lesson is the id of the first lesson.
	lesson string
}

func newClass(t *testing.T, options ...schooltest.Option) *class {
	t.Helper()
	t.Parallel()
	c := &class{School: schooltest.New(t, options...)}
	c.course, c.learner = c.Course(), c.Learner()
	c.learner.Give(c.course.ID)
	c.browser, c.lesson = c.learner.SignIn(), c.course.Lessons[0].ID
	return c
}

// api returns the path of a route of the first lesson.
func (c *class) api(rest string) string { return "/api/learn/lessons/" + c.lesson + rest }

func (c *class) classmate() *schooltest.Client {
	other := c.Learner()
	other.Give(c.course.ID)
	return other.SignIn()
}

func everyPartOf(p *schooltest.Playback) []string {
	return []string{p.PlaylistURL, p.URL(hls.KeyName), p.URL(p.Renditions[0], hls.MediaName), p.SegmentURL(0)}
}

func refusedEverywhere(client *schooltest.Client, p *schooltest.Playback, status int, code string) {
	for _, url := range everyPartOf(p) {
		client.Get(url).Refused(status, code)
	}
}

func TestALessonArrivesEncryptedAndItsKeyOpensIt(t *testing.T) {
	c := newClass(t)
	playback := c.browser.Play(c.lesson)
	require.Equal(t, []string{"360p", "720p"}, playback.Renditions)

	var ripped bytes.Buffer
	playback.Rip(&ripped)
	const packet, syncByte = 188, 0x47
	for at := 0; at < ripped.Len(); at += packet {
		require.EqualValues(t, syncByte, ripped.Bytes()[at])
	}
	segment := c.browser.Get(playback.URL("720p", "0.ts")).OK()
	assert.NotEqual(t, ripped.Bytes()[:packet], segment.Body[:packet])
	assert.Equal(t, "no-store", segment.Header.Get("Cache-Control"))
	assert.NotContains(t, c.Logged(), strings.Split(playback.PlaylistURL, "/")[2])
}

func TestOnlyWhatThePlaylistsNameCanBeAskedFor(t *testing.T) {
	c := newClass(t)
	playback := c.browser.Play(c.lesson)
	for _, name := range []string{"360p/12.ts", "360p/-1.ts", "360p/00.ts", "1080p/0.ts", "1080p/index.m3u8", "layout.json", "360p/a/0.ts", "%2e%2e/0.ts"} {
		c.browser.Get(playback.URL()+"/"+name).Refused(404, "NOT_FOUND")
	}
	c.browser.Get("/media/made-up/master.m3u8").Refused(404, "NOT_FOUND")
}

func TestACopiedMediaURLFailsInAnotherBrowserEvenAtTheSameAddress(t *testing.T) {
	c := newClass(t)
	playback := c.browser.Play(c.lesson)

	stranger, classmate := c.Browser(), c.classmate()
	stranger.Address, classmate.Address = c.browser.Address, c.browser.Address
	refusedEverywhere(stranger, playback, 401, "SESSION_TOKEN_MISSING")
	refusedEverywhere(classmate, playback, 401, "SESSION_EXPIRED")
	classmate.UserAgent = systemPlayer
	refusedEverywhere(classmate, playback, 401, "SESSION_EXPIRED")

	c.browser.Address = "203.0.113.9" // from Wi-Fi to mobile data
	playback.Segment(0).OK()
}

func TestAnOldIPhoneNeedsNoCookieFromItsOwnAddressForAboutTheLessonsLength(t *testing.T) {
	c := newClass(t)
	playback := c.browser.Play(c.lesson)
	player := c.Browser()
	player.UserAgent = systemPlayer
	refusedEverywhere(player, playback, 401, "SESSION_TOKEN_MISSING")

	player.Address = c.browser.Address
	c.Pass(5 * time.Minute)
	for _, url := range everyPartOf(playback) {
		player.Get(url).OK()
	}
	c.Pass(time.Minute)
	refusedEverywhere(player, playback, 403, "PLAYBACK_EXPIRED")
	playback.Segment(0).OK()
	c.Pass(6 * time.Hour)
	refusedEverywhere(c.browser, playback, 403, "PLAYBACK_EXPIRED")

	renewed := c.browser.Play(c.lesson)
	player.Get(renewed.SegmentURL(0)).OK()
	c.learner.SignIn()
	refusedEverywhere(player, renewed, 401, "SESSION_EXPIRED")
}

func TestAnAPIClientWatchesWithItsHeadersAndAShopTokenGetsNothing(t *testing.T) {
	c := newClass(t)
	client := c.learner.App.Copy() // the same device, so that only the scope differs
	c.learner.TrySignIn(client).OK()
	playback := client.Play(c.lesson)
	playback.Segment(0).OK()
	file, err := c.Media.Attach(t.Context(), store.BySystem(), c.lesson, "plan.pdf", strings.NewReader("plan"))
	require.NoError(t, err)

	shop := c.learner.App
	refusedEverywhere(shop, playback, 403, "WRONG_SCOPE")
	shop.Get(media.AttachmentsPath+file.ID).Refused(403, "WRONG_SCOPE")
	var walked int
	for _, route := range c.Web.Router.GetRoutes(true) {
		if route.Method != http.MethodHead && strings.HasPrefix(strings.TrimPrefix(route.Path, "/api"), "/learn") {
			walked++
			response := shop.Do(route.Method, strings.ReplaceAll(route.Path, ":id", c.lesson), nil).Refused(403, "WRONG_SCOPE")
			assert.NotContains(t, string(response.Body), schooltest.LessonMarker)
		}
	}
	assert.Greater(t, walked, 15)
}

func TestTheVeryNextSegmentFailsOnceTheSessionOrTheAccessIsGone(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]struct {
		cause  func(c *class)
		status int
		code   string
	}{
		"a block":          {func(c *class) { c.learner.Update(func(u *store.User) { u.Banned = true }) }, 403, "ACCOUNT_BLOCKED"},
		"a sign-in":        {func(c *class) { c.learner.SignIn() }, 401, "SESSION_EXPIRED"},
		"signing out":      {func(c *class) { c.browser.Copy().Post("/api/auth/logout", nil).OK() }, 401, "SESSION_EXPIRED"},
		"a removed device": {removeDevice, 401, "SESSION_EXPIRED"},
		"a revoked course": {revokeCourse, 403, "NO_ACCESS"},
	} {
		t.Run(name, func(t *testing.T) {
			c := newClass(t)
			playback := c.browser.Play(c.lesson)
			playback.Segment(0).OK()
			end.cause(c)
			playback.Segment(1).Refused(end.status, end.code)
			refusedEverywhere(c.browser, playback, end.status, end.code)
		})
	}
}

func removeDevice(c *class) {
	id := c.browser.Get("/api/auth/devices").OK().String("devices.0.id")
	c.learner.App.Delete("/api/auth/devices/"+id, nil).OK()
}

func revokeCourse(c *class) {
	_, err := c.Access.Revoke(c.T.Context(), c.learner.ID, store.CourseItem(c.course.ID), store.BySystem())
	require.NoError(c.T, err)
}

func TestMediaIsOutsideTheAPIsRateLimitAndIsHeardByListeners(t *testing.T) {
	heard := make(chan string, 16)
	listen := func(what string) func(context.Context, media.Viewing) error {
		return func(_ context.Context, v media.Viewing) error {
			heard <- fmt.Sprint(what, " ", v.LessonID, " ", v.Position, " ", v.Actor.Client.Address)
			return nil
		}
	}
	c := newClass(t, schooltest.Set("API_RATE_PER_MINUTE", "3"), schooltest.Wire(func(a *app.App) {
		a.Media.Started.On(listen("started"))
		a.Media.Fetched.On(listen("fetched"))
	}))
	playback := c.browser.Play(c.lesson)
	assert.Equal(t, "started "+c.lesson+" 0 "+c.browser.Address, <-heard)
	c.browser.Address = "203.0.113.9"
	for index := range 10 {
		playback.Segment(index).OK()
		assert.Equal(t, fmt.Sprintf("fetched %s %d 203.0.113.9", c.lesson, 2*index), <-heard)
	}
}

func TestTheDailyCapHoldsAcrossARestartAndLiftsAtMidnightInTashkent(t *testing.T) {
	c := newClass(t, schooltest.Set("VIDEO_LIMITS", "free:2s,pro:1m,ultra:1h"))
	used := func() int64 {
		n, err := c.Store.Used(t.Context(), store.Meter{PersonID: c.learner.ID, Name: media.MeterName, Period: "2027-03-01"})
		require.NoError(t, err)
		return n
	}
	playback := c.browser.Play(c.lesson)
	for index := range 10 {
		playback.Segment(index).OK()
	}
	assert.Zero(t, used(), "a segment must not write to the database")
	c.Restart()
	assert.EqualValues(t, 20, used())

	responses := schooltest.Parallel(50, func(i int) *schooltest.Response {
		if i%10 == 0 {
			assert.NoError(t, c.Media.FlushMeter(t.Context()))
		}
		return playback.Segment(0)
	})
	assert.Equal(t, map[string]int{"OK": 20, "QUOTA_EXCEEDED": 30}, schooltest.Tally(responses))
	require.NoError(t, c.Media.FlushMeter(t.Context()))
	assert.EqualValues(t, 60, used())

	refusal := c.browser.Post(c.api("/play"), nil).Refused(429, "QUOTA_EXCEEDED")
	assert.Equal(t, "You have reached today's limit of 1 minute of video. It lifts at 02.03.2027 00:00.", refusal.String("message"))
	assert.Equal(t, "46800", refusal.Header.Get("Retry-After"))
	c.Pass(13 * time.Hour)
	c.browser.Play(c.lesson).Segment(0).OK()
}

func TestAnAttachmentIsAuthorisedLikeVideoAndIsNeverAPage(t *testing.T) {
	c := newClass(t)
	const page = "<script>alert(1)</script>"
	file, err := c.Media.Attach(t.Context(), store.BySystem(), c.lesson, `C:\Users\ustoz\Vazifa "1"`+"\r\nнов.html", strings.NewReader(page))
	require.NoError(t, err)
	url := c.browser.Get(c.api("")).OK().String("attachments.0.url")

	download := c.browser.Page(url).OK()
	assert.Equal(t, page, string(download.Body))
	assert.Equal(t, "application/octet-stream", download.Header.Get("Content-Type"))
	assert.Regexp(t, `^attachment; filename\*=utf-8''Vazifa%20%221%22(%20)+%D0%BD%D0%BE%D0%B2\.html$`, download.Header.Get("Content-Disposition"))
	assert.Contains(t, download.Header.Get("Content-Security-Policy"), "sandbox")

	c.Browser().Get(url).Refused(401, "SESSION_TOKEN_MISSING")
	c.Learner().SignIn().Get(url).Refused(403, "NO_ACCESS")
	require.NoError(t, c.Media.Detach(t.Context(), store.BySystem(), file.ID))
	c.browser.Get(url).Refused(404, "NOT_FOUND")
}
