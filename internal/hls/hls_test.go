package hls

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestPlaylistsHoldOnlyRelativeURLs(t *testing.T) {
	layout := NewLayout(110, 25, []Rendition{
		{Name: "360p", Width: 640, Height: 360, Bandwidth: 900, AverageBandwidth: 700, Codecs: "avc1.64001e,mp4a.40.2"},
	}, true)

	require.Equal(t, playlistHeader+
		`#EXT-X-STREAM-INF:BANDWIDTH=900,AVERAGE-BANDWIDTH=700,RESOLUTION=640x360,FRAME-RATE=25.000,CODECS="avc1.64001e,mp4a.40.2"
360p/index.m3u8
`, string(layout.MasterPlaylist()))
	require.Equal(t, playlistHeader+`#EXT-X-TARGETDURATION:2
#EXT-X-MEDIA-SEQUENCE:0
#EXT-X-PLAYLIST-TYPE:VOD
#EXT-X-KEY:METHOD=AES-128,URI="../key"
#EXTINF:2.000,
0.ts
#EXTINF:2.000,
1.ts
#EXTINF:0.400,
2.ts
#EXT-X-ENDLIST
`, string(layout.MediaPlaylist()))
}

func TestOnlyTheVideosOwnSegmentsCanBeNamed(t *testing.T) {
	index, ok := ParseSegmentName("12.ts")
	require.True(t, ok)
	require.Equal(t, 12, index)
	for _, name := range []string{"", "12", "012.ts", "+1.ts", "-1.ts", "../b/1.ts", "99999999999999999999.ts"} {
		_, ok := ParseSegmentName(name)
		require.False(t, ok, name)
	}

	layout := twoSegments(false)
	require.True(t, layout.HasSegment("360p", 1))
	require.False(t, layout.HasSegment("360p", 2))
	require.False(t, layout.HasSegment("360p/b", 0))
}

func TestSegmentIsEncryptedWithItsSequenceNumberAsIV(t *testing.T) {
	key := NewKey()
	sealed, err := Encrypt(key, 258, []byte("thirteen byte"))
	require.NoError(t, err)

	block, err := aes.NewCipher(key)
	require.NoError(t, err)
	cipher.NewCBCDecrypter(block, []byte{14: 1, 15: 2}).CryptBlocks(sealed, sealed)
	require.Equal(t, "thirteen byte\x03\x03\x03", string(sealed))

	_, err = Encrypt(make([]byte, 32), 0, nil)
	require.ErrorContains(t, err, "16 bytes")
}

func TestDecryptUndoesEncrypt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key, index, plain := NewKey(), rapid.IntRange(0, 1<<20).Draw(t, "index"), rapid.SliceOf(rapid.Byte()).Draw(t, "plain")
		sealed, err := Encrypt(key, index, plain)
		require.NoError(t, err)
		opened, err := Decrypt(key, index, sealed)
		require.NoError(t, err)
		require.Equal(t, string(plain), string(opened))

		_, err = Decrypt(key, index, sealed[1:])
		require.ErrorIs(t, err, ErrUndecryptable)
	})
}

func videoPacket(payload []byte) packet {
	return newPacket([]byte{syncByte, videoPID >> 8, videoPID & 0xff, 0x10}, nil, payload)
}

func TestClosedCounterRunsFromZeroToFifteenAndKeepsThePayload(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var segment, before, after []byte
		for _, payload := range rapid.SliceOfN(rapid.SliceOfN(rapid.Byte(), 16, 182), 1, 40).Draw(t, "payloads") {
			segment, before = append(segment, videoPacket(payload)...), append(before, payload...)
		}

		packets := slices.Collect(slices.Chunk(packet(closeCounter(segment)), packetSize))

		require.Zero(t, len(packets)%counterPeriod)
		for i, p := range packets {
			require.Equal(t, i%counterPeriod, int(p[3]&0x0f))
			after = append(after, p.payload()...)
		}
		require.Equal(t, before, after)
	})
}

func twoSegments(marked bool) Layout {
	return NewLayout(100, 25, []Rendition{{Name: "360p", Width: 640, Height: 360}}, marked)
}

// labelled returns segments that say which one they are.
func labelled(_ string, variant Variant, index int) ([]byte, error) {
	return videoPacket([]byte("\x00\x00\x01\x67\x64\x00\x1e <" + variant.String() + SegmentName(index) + "> and room to spread")), nil
}

func commit(t *testing.T, dir string, key []byte, layout Layout, source Source) (Layout, error) {
	t.Helper()
	draft, err := NewDraft(dir, key)
	require.NoError(t, err)
	defer draft.Discard()
	return draft.Commit(layout, source)
}

func TestCommittedVideoIsEncryptedOnDiskAndReadsBack(t *testing.T) {
	dir, key := filepath.Join(t.TempDir(), "media", "v1"), NewKey()
	layout, err := commit(t, dir, key, twoSegments(true), labelled)
	require.NoError(t, err)
	require.Equal(t, "avc1.64001e", layout.Top().Codecs)
	stored, err := ReadLayout(dir)
	require.NoError(t, err)
	require.Equal(t, layout, stored)

	onDisk, err := os.ReadFile(SegmentPath(dir, "360p", B, 1))
	require.NoError(t, err)
	require.NotContains(t, string(onDisk), "<b1.ts>")
	require.EqualValues(t, 4*len(onDisk), layout.Bytes)
	require.Equal(t, len(onDisk)*8/SegmentSeconds, layout.Top().Bandwidth)

	joined, err := io.ReadAll(Video{dir, key, layout}.Stream("360p", 0, 2, func(index int) Variant { return Variant(index) }))
	require.NoError(t, err)
	require.True(t, bytes.Contains(joined, []byte("<a0.ts>")) && bytes.Contains(joined, []byte("<b1.ts>")))

	_, err = Video{dir, NewKey(), layout}.Segment("360p", A, 0)
	require.ErrorIs(t, err, ErrUndecryptable)
}

func TestCrashedOrFailedDraftLeavesTheOldVideoAndARerunReplacesIt(t *testing.T) {
	parent, key := t.TempDir(), NewKey()
	dir := filepath.Join(parent, "v1")
	_, err := commit(t, dir, key, twoSegments(true), labelled)
	require.NoError(t, err)
	_, err = NewDraft(dir, key) // Never discarded, as after a crash.
	require.NoError(t, err)

	broken := errors.New("broken")
	_, err = commit(t, dir, key, twoSegments(false), func(string, Variant, int) ([]byte, error) { return nil, broken })
	require.ErrorIs(t, err, broken)
	require.FileExists(t, SegmentPath(dir, "360p", B, 1))

	_, err = commit(t, dir, key, twoSegments(false), labelled)
	require.NoError(t, err)
	require.NoFileExists(t, SegmentPath(dir, "360p", B, 1))
	entries, err := os.ReadDir(parent)
	require.NoError(t, err)
	require.Len(t, entries, 1)

	_, err = NewDraft(parent, key)
	require.ErrorContains(t, err, "something other than a video")

	require.NoError(t, Remove(dir))
	require.NoDirExists(t, dir)
}
