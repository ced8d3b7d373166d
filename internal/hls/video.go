package hls

import (
	"fmt"
	"io"
	"os"
)

// Video is everything needed to read an encoded video back.
type Video struct {
	Dir    string
	Key    []byte
	Layout Layout
}

// Segment returns one segment, decrypted.
func (v Video) Segment(rendition string, variant Variant, index int) ([]byte, error) {
	path := SegmentPath(v.Dir, rendition, variant, index)
	sealed, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	plain, err := Decrypt(v.Key, index, sealed)
	if err == nil && !isTransportStream(plain) {
		err = ErrUndecryptable
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return plain, nil
}

// Stream reads the segments from first up to but not including end as one
// decrypted MPEG-TS stream, holding one segment in memory at a time. The
// function chooses each segment's variant.
func (v Video) Stream(rendition string, first, end int, variant func(index int) Variant) io.Reader {
	return &stream{next: first, end: end, load: func(index int) ([]byte, error) {
		return v.Segment(rendition, variant(index), index)
	}}
}

// Always chooses the same variant for every segment of a Stream.
func Always(variant Variant) func(index int) Variant {
	return func(int) Variant { return variant }
}

type stream struct {
	load      func(index int) ([]byte, error)
	next, end int
	unread    []byte
}

func (s *stream) Read(p []byte) (int, error) {
	if len(s.unread) == 0 {
		if s.next >= s.end {
			return 0, io.EOF
		}
		segment, err := s.load(s.next)
		if err != nil {
			return 0, err
		}
		s.unread = segment
		s.next++
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}
