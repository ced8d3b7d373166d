package schooltest

import (
	"io"
	"path"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/hls"
)

// Playback is a lesson that a client has started. It reads the playlists as a player does.
type Playback struct {
	// PlaylistURL is the path of the master playlist.
	PlaylistURL string
	// Renditions are names such as "360p", smallest first.
	Renditions []string

	client *Client
}

// Play starts a lesson and fetches its master playlist.
func (c *Client) Play(lessonID string) *Playback {
	c.school.T.Helper()
	p := &Playback{client: c, PlaylistURL: c.Post("/api/learn/lessons/"+lessonID+"/play", nil).OK().String("playlistUrl")}
	for _, playlist := range p.entries(p.PlaylistURL) {
		p.Renditions = append(p.Renditions, path.Dir(playlist))
	}
	return p
}

// URL returns the path of something that lies beside the master playlist.
func (p *Playback) URL(parts ...string) string {
	return path.Join(append([]string{path.Dir(p.PlaylistURL)}, parts...)...)
}

// SegmentURL returns the path of a segment in the smallest rendition.
func (p *Playback) SegmentURL(index int) string {
	return p.URL(p.Renditions[0], hls.SegmentName(index))
}

// Segment asks for a segment in the smallest rendition.
func (p *Playback) Segment(index int) *Response { return p.client.Get(p.SegmentURL(index)) }

// Rip writes the largest rendition as one decrypted stream, as a downloader would.
func (p *Playback) Rip(to io.Writer) {
	t := p.client.school.T
	t.Helper()
	key, top := p.client.Get(p.URL(hls.KeyName)).OK().Body, p.Renditions[len(p.Renditions)-1]
	for index, name := range p.entries(p.URL(top, hls.MediaName)) {
		plain, err := hls.Decrypt(key, index, p.client.Get(p.URL(top, name)).OK().Body)
		require.NoError(t, err)
		_, err = to.Write(plain)
		require.NoError(t, err)
	}
}

func (p *Playback) entries(playlistURL string) (urls []string) {
	p.client.school.T.Helper()
	for line := range strings.Lines(string(p.client.Get(playlistURL).OK().Body)) {
		if !strings.HasPrefix(line, "#") {
			urls = append(urls, strings.TrimSpace(line))
		}
	}
	return urls
}
