package static_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/sample"
)

const bufferedToTheEnd = `video.buffered.end(video.buffered.length - 1) > video.duration - 0.5`

var signedInElsewhere = &refusal{401, `{"code": "SESSION_EXPIRED", "reason": "displaced", "message": "Signed in elsewhere"}`}

func TestALessonResumesReportsProgressAndEnds(t *testing.T) {
	c := newCinema(t, hurried)
	c.watch(9)
	assert.InDelta(t, 9, c.number(`video.played.start(0)`), 0.5)
	c.WaitText(".player-watermark", viewerMark)
	c.Eval(`window.was = mark().style.cssText`)
	c.WaitFor(`!video.paused && mark().style.cssText !== was && seen.positions.length >= 2`)

	c.Click("#player video")
	c.WaitFor(`video.paused && Math.abs(seen.positions.at(-1) - video.currentTime) < 0.1`)
	c.Accessible()
	c.Screenshots("player")

	c.Fill(".player-seek", "23")
	c.Click(".player-play")
	c.WaitFor(`seen.ended.length === 1 && seen.ended[0][0] === "one"`)
	assert.InDelta(t, sample.Seconds, c.number(`seen.ended[0][1]`), 0.3, "the end is reported before onEnded")

	c.load(sample.Seconds)
	c.WaitFor(`video.readyState >= 2 && video.currentTime < 1`)
}

func TestLeavingThePageReportsThePosition(t *testing.T) {
	c := newCinema(t, `{ const every = setInterval; window.setInterval = (f, ms) => ms < 5000 && every(f, ms) }`)
	c.watch(5)
	require.Nil(t, c.reportedPosition.Load())
	c.Open("about:blank")
	require.Eventually(t, func() bool { return c.reportedPosition.Load() != nil }, browsertest.Patience, browsertest.Patience/1000)
}

func TestTheKeyboardAndTheMenusControlPlayback(t *testing.T) {
	c := newCinema(t)
	c.load(10)
	c.WaitFor(`video.readyState >= 2 && video.currentTime === 10`)
	c.Eval(`document.querySelector("#player").focus()`)

	c.Press(kb.ArrowRight + "j" + kb.ArrowDown + "m.")
	c.WaitFor(`video.currentTime === 5 && video.volume === 0.9 && video.muted && video.playbackRate === 1.25`)
	c.Press(" ")
	c.waitPlaying()
	c.Press("f")
	c.WaitFor(`document.fullscreenElement?.contains(mark())`)
	c.waitPlaying()
	c.Press("f")
	c.WaitFor(`!document.fullscreenElement`)

	c.Eval(`video.loop = true; document.querySelector(".player-quality").focus()`)
	c.Fill(".player-quality", "1")
	c.WaitFor(`video.videoHeight === 720`)
	c.Fill(".player-quality", "0")
	c.WaitFor(`video.videoHeight === 360`)

	c.Fill(".player-speed", "2")
	c.load(0)
	c.WaitFor(`video.readyState >= 2 && video.playbackRate === 2`)
}

func TestAnOldIPhonePlaysNativelyAndFillsTheWindow(t *testing.T) {
	c := newCinema(t, asOldIPhone)
	if c.number(`video.canPlayType("application/vnd.apple.mpegurl").length`) == 0 {
		t.Skip("this Chromium is too old to play HLS natively")
	}
	c.Viewport(390, 800)
	c.watch(6)
	assert.Equal(t, c.site.URL+"/media/master.m3u8", evalText(c.Browser, `video.src`))
	assert.Greater(t, c.number(`video.currentTime`), 6.0)

	c.Eval(`document.querySelector(".player-enlarge").focus()`)
	c.Click(".player-enlarge")
	c.WaitFor(`video.clientHeight === 800 && video.clientWidth === 390`)
	c.waitPlaying()
	assert.InDelta(t, 400, c.number(`mark().offsetTop`), 110, "the mark is on the picture, not on the black bars")
	c.Screenshot("player-full-window")
	c.Viewport(800, 390)
	c.waitPlaying()

	c.Expect(401, "/media/")
	c.refuseMedia.Store(signedInElsewhere)
	c.load(0)
	c.WaitText(".player-notice", "Signed in elsewhere")
	c.WaitGone(".full-window")
}

func TestHidingTheWatermarkInAnyWayPausesTheVideo(t *testing.T) {
	c := newCinema(t)
	c.Viewport(480, 800)
	c.watch(0)
	c.Eval(`video.loop = true; window.sheet = new CSSStyleSheet(); document.adoptedStyleSheets = [sheet]`)
	tricks := []string{
		`mark().remove()`,
		`mark().textContent = ""`,
		`mark().firstChild.data = "Somebody else entirely"`,
		`mark().hidden = true`,
		`document.body.append(mark())`,
		`mark().style.left = "-999px"`,
		`mark().style.opacity = 0.05`,
		`document.body.append(Object.assign(document.createElement("aside"), { style: "position: fixed; inset: 0" }))`,
	}
	for _, rule := range []string{
		`.player-watermark { visibility: hidden }`,
		`.player-watermark { color: transparent }`,
		`.player-watermark { font-size: 1px }`,
		`.player-watermark { filter: blur(9px) }`,
		`.player-watermark { clip-path: inset(50%) }`,
		`.player video { z-index: 3 }`,
	} {
		tricks = append(tricks, fmt.Sprintf(`sheet.replaceSync(%q)`, rule))
	}
	for _, trick := range tricks {
		t.Log(trick)
		c.Eval(trick)
		c.WaitFor(`video.paused`)
		c.WaitText(".player-notice", "with your name in view")

		c.Eval(`sheet.replaceSync(""); document.querySelector("aside")?.remove()`)
		c.ClickText("Continue")
		c.waitPlaying()
		assert.Equal(t, viewerMark, c.Text("#player > .player-watermark"))
	}

	c.Eval(`sheet.replaceSync(".player-watermark { display: none }")`)
	c.ClickText("Continue")
	c.WaitFor(`video.paused && document.querySelector(".player-notice").checkVisibility()`)
	c.Screenshot("player-notice")
}

func TestALongNameAndThePagesOwnOverlaysDoNotPauseTheVideo(t *testing.T) {
	c := newCinema(t, hurried)
	c.Viewport(320, 480)
	c.Eval(`video.loop = true;
		player.load({ playlistUrl: "/media/master.m3u8", autoplay: true, watermark: "Ш🙂".repeat(200) + " · K7Q2-9XMD" })`)
	c.waitPlaying()
	c.WaitText(".player-watermark", "K7Q2-9XMD")

	c.Click("#account-menu summary")
	c.waitPlaying()
	c.Eval(`document.body.style.height = "300vh"; scrollTo(0, 130)`)
	c.waitPlaying()
	c.Eval(`document.body.appendChild(document.createElement("dialog")).showModal()`)
	c.waitPlaying()
}

func TestTheBareVideoDoesNotPlayInFullScreenOrPictureInPicture(t *testing.T) {
	c := newCinema(t)
	c.watch(0)
	for _, request := range []string{"requestFullscreen", "requestPictureInPicture"} {
		// Browsers grant these only to a click.
		c.Eval(`video.loop = true; video.disablePictureInPicture = false;
			document.querySelector("h1").onclick = () => video.` + request + `()`)
		c.Click("h1")
		c.WaitFor(`video.paused && !document.fullscreenElement && !document.pictureInPictureElement`)
		c.ClickText("Continue")
		c.waitPlaying()
	}
}

func TestARefusedSegmentStopsPlaybackAndSaysWhy(t *testing.T) {
	c := newCinema(t)
	c.Expect(429, "/media/")
	c.watch(16)
	c.WaitFor(bufferedToTheEnd)
	c.refuseMedia.Store(&refusal{429, `{"code": "QUOTA_EXCEEDED", "message": "Enough for today"}`})
	c.Eval(`video.currentTime = 4`)

	c.WaitText(".player-notice", "Enough for today")
	assert.Equal(t, "429 QUOTA_EXCEEDED", evalText(c.Browser, `seen.refusals.join()`))
	c.WaitFor(`video.paused && video.buffered.length === 0`)

	c.refuseMedia.Store(nil)
	c.ClickText("Try again")
	c.waitPlaying()
	assert.InDelta(t, 4, c.number(`video.played.start(0)`), 0.5)
}

func TestARefusedReportStopsEvenBufferedVideo(t *testing.T) {
	c := newCinema(t, hurried)
	c.Expect(401, "/progress/")
	c.watch(0)
	c.refuseProgress.Store(signedInElsewhere)
	c.WaitText(".player-notice", "Signed in elsewhere")
	c.WaitFor(`video.paused && video.buffered.length === 0 && seen.refusals.length === 1`)
}

func TestAnExpiredTokenIsRefreshedWithoutTheViewerNoticing(t *testing.T) {
	c := newCinema(t)
	c.Expect(401, "/media/")
	c.site.HandleFunc("POST /api/auth/refresh", func(http.ResponseWriter, *http.Request) { c.refuseMedia.Store(nil) })
	c.watch(16)
	c.WaitFor(bufferedToTheEnd)
	c.refuseMedia.Store(&refusal{401, staleToken})
	c.Eval(`video.currentTime = 4`)

	c.waitPlaying()
	assert.Nil(t, c.refuseMedia.Load())
	assert.Zero(t, c.number(`seen.refusals.length`))
}
