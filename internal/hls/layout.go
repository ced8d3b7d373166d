// Package hls is the stored form of a video: its layout, its playlists and its
// segment files.
//
// A video is a directory of two-second MPEG-TS segments with muxed audio, in
// one or more renditions. The files are already encrypted with the video's key,
// so a server sends them as they are. Playlists are written from the Layout on
// request and hold only relative URLs:
//
//	master.m3u8
//	key
//	<rendition>/index.m3u8
//	<rendition>/<n>.ts
package hls

import (
	"fmt"
	"path/filepath"
	"strings"
)

// SegmentSeconds is the length of every segment but the last.
const SegmentSeconds = 2

// Variant is one of the two encodings of a marked segment.
type Variant uint8

// A video without a mark has only variant A.
const (
	A Variant = iota
	B
)

// String returns "a" or "b".
func (v Variant) String() string {
	if v == A {
		return "a"
	}
	return "b"
}

// Layout describes an encoded video. It holds no secret and is stored as JSON.
type Layout struct {
	// Duration is the length of the video in seconds.
	Duration float64 `json:"duration"`
	// FrameRate is constant, and the same in every rendition.
	FrameRate int `json:"frameRate"`
	// Segments holds each segment's length in seconds.
	Segments []float64 `json:"segments"`
	// Renditions go from the smallest picture to the largest.
	Renditions []Rendition `json:"renditions"`
	// Marked says that every segment exists as variant A and as variant B.
	Marked bool `json:"marked"`
	// Bytes is the size of all the segment files together.
	Bytes int64 `json:"bytes"`
}

// Rendition is one quality of a video.
type Rendition struct {
	// Name, such as "720p", is the rendition's part of a URL and of a file path.
	Name   string `json:"name"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	// Bandwidth is the bit rate of the heaviest segment, in bits a second.
	Bandwidth int `json:"bandwidth"`
	// AverageBandwidth is the bit rate of the whole rendition.
	AverageBandwidth int `json:"averageBandwidth"`
	// Codecs is in the form of RFC 6381.
	Codecs string `json:"codecs"`
}

// NewLayout cuts a number of frames into segments. A Draft fills in what can
// only be measured: sizes, bandwidths and codecs.
func NewLayout(frames, frameRate int, renditions []Rendition, marked bool) Layout {
	layout := Layout{
		Duration:   float64(frames) / float64(frameRate),
		FrameRate:  frameRate,
		Renditions: renditions,
		Marked:     marked,
	}
	perSegment := SegmentSeconds * frameRate
	for left := frames; left > 0; left -= perSegment {
		layout.Segments = append(layout.Segments, float64(min(left, perSegment))/float64(frameRate))
	}
	return layout
}

// Rendition finds a rendition by name.
func (l Layout) Rendition(name string) (Rendition, bool) {
	for _, r := range l.Renditions {
		if r.Name == name {
			return r, true
		}
	}
	return Rendition{}, false
}

// Top returns the rendition with the largest picture.
func (l Layout) Top() Rendition { return l.Renditions[len(l.Renditions)-1] }

// HasSegment reports whether the video has that segment. Check a request with
// it before giving its parts to SegmentPath.
func (l Layout) HasSegment(rendition string, index int) bool {
	_, ok := l.Rendition(rendition)
	return ok && index >= 0 && index < len(l.Segments)
}

// Variants lists the variants in which every segment exists.
func (l Layout) Variants() []Variant {
	if l.Marked {
		return []Variant{A, B}
	}
	return []Variant{A}
}

// HasAudio reports whether the segments carry sound.
func (r Rendition) HasAudio() bool { return strings.Contains(r.Codecs, audioCodec) }

// SegmentPath returns where a segment lies in a video's directory. Indexes
// start at 0.
func SegmentPath(dir, rendition string, variant Variant, index int) string {
	return filepath.Join(dir, rendition, variant.String(), fmt.Sprintf("%05d.ts", index))
}
