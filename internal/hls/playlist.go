package hls

import (
	"fmt"
	"strconv"
	"strings"
)

// The last parts of a video's URLs.
const (
	MasterName = "master.m3u8"
	MediaName  = "index.m3u8"
	KeyName    = "key"
)

// Content types of playlists and segments.
const (
	PlaylistType = "application/vnd.apple.mpegurl"
	SegmentType  = "video/mp2t"
)

const playlistHeader = "#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-INDEPENDENT-SEGMENTS\n"

// MasterPlaylist lists the renditions. The smallest comes first, because native
// players start with the first and learners are on mobile data.
func (l Layout) MasterPlaylist() []byte {
	out := []byte(playlistHeader)
	for _, r := range l.Renditions {
		out = fmt.Appendf(out,
			"#EXT-X-STREAM-INF:BANDWIDTH=%d,AVERAGE-BANDWIDTH=%d,RESOLUTION=%dx%d,FRAME-RATE=%d.000,CODECS=%q\n%s/%s\n",
			r.Bandwidth, r.AverageBandwidth, r.Width, r.Height, l.FrameRate, r.Codecs, r.Name, MediaName)
	}
	return out
}

// MediaPlaylist lists the segments. It is the same for every rendition and
// every viewer, so it cannot give away a variant.
func (l Layout) MediaPlaylist() []byte {
	out := fmt.Appendf([]byte(playlistHeader),
		"#EXT-X-TARGETDURATION:%d\n#EXT-X-MEDIA-SEQUENCE:0\n#EXT-X-PLAYLIST-TYPE:VOD\n#EXT-X-KEY:METHOD=AES-128,URI=\"../%s\"\n",
		SegmentSeconds, KeyName)
	for index, seconds := range l.Segments {
		out = fmt.Appendf(out, "#EXTINF:%.3f,\n%s\n", seconds, SegmentName(index))
	}
	return append(out, "#EXT-X-ENDLIST\n"...)
}

// SegmentName returns the last part of a segment's URL.
func SegmentName(index int) string { return strconv.Itoa(index) + ".ts" }

// ParseSegmentName is the inverse of SegmentName. It accepts no other spelling
// of the number.
func ParseSegmentName(name string) (index int, ok bool) {
	index, err := strconv.Atoi(strings.TrimSuffix(name, ".ts"))
	if err != nil || index < 0 || name != SegmentName(index) {
		return 0, false
	}
	return index, true
}
