package static_test

import (
	"fmt"
	"net/http"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/sample"
	"github.com/darsxona/darsxona/static"
)

const (
	playerPage = `{{template "layouts/panel" .}}{{define "content"}}<h1>Lesson</h1>{{template "partials/player" .}}{{end}}`
	viewerMark = "Oʻgʻiloy <b> · K7Q2-9XMD"

	// asOldIPhone takes away what Safari lacked before iOS 17.
	asOldIPhone = `delete window.MediaSource; delete window.ManagedMediaSource; delete Element.prototype.requestFullscreen`
	// hurried makes the player's slow timers, for progress and the watermark, run ten times as fast.
	hurried = `{ const every = setInterval; window.setInterval = (f, ms) => every(f, ms >= 5000 ? ms / 10 : ms) }`
)

type refusal struct {
	status int
	body   string
}

// cinema is a browser before a server of the sample lesson, which can be told to refuse.
type cinema struct {
	*browsertest.Browser
	site             *browsertest.Site
	refuseMedia      atomic.Pointer[refusal]
	refuseProgress   atomic.Pointer[refusal]
	reportedPosition atomic.Value
}

func newCinema(t *testing.T, before ...string) *cinema {
	t.Helper()
	dir, key := filepath.Join(t.TempDir(), "video"), hls.NewKey()
	layout, err := sample.Install(dir, key)
	require.NoError(t, err)

	c := &cinema{site: browsertest.NewSite(t, playerPage)}
	media := func(pattern string, serve http.HandlerFunc) {
		c.site.HandleFunc("GET /media/"+pattern, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Cache-Control", "no-store")
			if no := c.refuseMedia.Load(); no != nil {
				reply(w, no.status, no.body)
				return
			}
			serve(w, r)
		})
	}
	media(hls.KeyName, send("application/octet-stream", key))
	media(hls.MasterName, send(hls.PlaylistType, layout.MasterPlaylist()))
	media("{rendition}/"+hls.MediaName, send(hls.PlaylistType, layout.MediaPlaylist()))
	media("{rendition}/{segment}", func(w http.ResponseWriter, r *http.Request) {
		index, _ := hls.ParseSegmentName(r.PathValue("segment"))
		w.Header().Set("Content-Type", hls.SegmentType)
		http.ServeFile(w, r, hls.SegmentPath(dir, r.PathValue("rendition"), hls.A, index))
	})
	c.site.HandleFunc("PUT /progress/{position}", func(w http.ResponseWriter, r *http.Request) {
		if no := c.refuseProgress.Load(); no != nil {
			reply(w, no.status, no.body)
			return
		}
		c.reportedPosition.Store(r.PathValue("position"))
	})

	c.Browser = browsertest.New(t)
	for _, script := range before {
		c.Inject(script)
	}
	c.Open(c.site.URL)
	c.Eval(fmt.Sprintf(`Promise.all([import(%q), import(%q)]).then(([{ createPlayer }, { api }]) => {
		window.seen = { positions: [], ended: [], refusals: [] };
		window.player = createPlayer(document.querySelector("#player"), {
			onProgress: (at) => api.put("/progress/" + at, {}, { keepalive: true }).then(() => seen.positions.push(at)),
			onEnded: (lesson) => seen.ended.push([lesson.id, seen.positions.at(-1)]),
			onRefusal: (error) => seen.refusals.push(error.status + " " + error.code),
		});
		window.video = player.video;
		window.mark = () => document.querySelector(".player-watermark");
	})`, static.URL("js/player/player.js"), static.URL("js/lib/api.js")))
	return c
}

func send(contentType string, body []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		_, _ = w.Write(body)
	}
}

func (c *cinema) load(position int) {
	c.Eval(fmt.Sprintf(`player.load({ id: "one", playlistUrl: "/media/master.m3u8", position: %d, watermark: %q })`, position, viewerMark))
}

// watch starts the lesson as a learner does.
func (c *cinema) watch(position int) {
	c.load(position)
	c.WaitFor(`video.readyState >= 2`)
	c.Click(".player-play")
	c.waitPlaying()
}

// waitPlaying waits for more playback than lies between two checks of the watermark.
func (c *cinema) waitPlaying() {
	c.WaitFor(`video.readyState >= 2 && !video.paused && !video.seeking`)
	c.Eval(`window.from = video.currentTime`)
	c.WaitFor(`!video.paused && Math.abs(video.currentTime - from) > 0.5`)
}

func (c *cinema) number(script string) (n float64) {
	c.Eval(script, &n)
	return n
}
