package hls

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// The little of MPEG-TS (ISO 13818-1) that this package needs.
const (
	packetSize    = 188
	headerSize    = 4
	syncByte      = 0x47
	startFlag     = 0x40 // In byte 1: a PES packet starts here.
	adaptedFlag   = 0x20 // In byte 3: an adaptation field follows the header.
	counterPeriod = 16   // The continuity counter is the low four bits of byte 3.

	// ffmpeg numbers a file's streams from 0x100, and we put the video first.
	videoPID = 0x100
	audioPID = 0x101

	audioCodec = "mp4a.40.2" // AAC-LC
)

type packet []byte

func (p packet) pid() int { return int(p[1]&0x1f)<<8 | int(p[2]) }

// adaptation returns the adaptation field without its length byte.
func (p packet) adaptation() []byte {
	if p[3]&adaptedFlag == 0 {
		return nil
	}
	return p[headerSize+1 : min(headerSize+1+int(p[headerSize]), packetSize)]
}

func (p packet) payload() []byte {
	if p[3]&adaptedFlag == 0 {
		return p[headerSize:]
	}
	return p[headerSize+1+len(p.adaptation()):]
}

// newPacket builds a packet around a payload that is too short to fill one.
func newPacket(header, adaptation, payload []byte) packet {
	p := packet(bytes.Repeat([]byte{0xff}, packetSize))
	copy(p, header[:headerSize])
	p[3] |= adaptedFlag
	p[headerSize] = byte(packetSize - headerSize - 1 - len(payload))
	p[headerSize+1] = 0 // No flags, unless the adaptation field brings its own.
	copy(p[headerSize+1:], adaptation)
	copy(p[packetSize-len(payload):], payload)
	return p
}

func isTransportStream(segment []byte) bool {
	for at := 0; at < len(segment); at += packetSize {
		if segment[at] != syncByte {
			return false
		}
	}
	return len(segment) > 0 && len(segment)%packetSize == 0
}

// codecs reads the H.264 profile and level from a segment's first keyframe.
func codecs(segment []byte) (string, error) {
	var video []byte
	var audio string
	for p := range slices.Chunk(packet(segment), packetSize) {
		switch p.pid() {
		case videoPID:
			video = append(video, p.payload()...)
		case audioPID:
			audio = "," + audioCodec
		}
	}
	_, sps, _ := bytes.Cut(video, []byte{0, 0, 1, 0x67})
	if len(sps) < 3 {
		return "", errors.New("the segment holds no H.264 keyframe")
	}
	return fmt.Sprintf("avc1.%x%s", sps[:3], audio), nil
}

// closeCounter makes a segment's video continuity counter run from 0 to 15, by
// spreading one packet's payload over a few more. Any variant can then follow
// any other. Otherwise each change of variant looks like lost packets: a strict
// player may drop a frame there, and anyone could read the changes off a copy.
func closeCounter(segment []byte) []byte {
	packets := slices.Collect(slices.Chunk(packet(segment), packetSize))
	count, fullest := 0, -1
	for i, p := range packets {
		if p.pid() != videoPID || len(p.payload()) == 0 {
			continue
		}
		count++
		if fullest < 0 || len(p.payload()) >= len(packets[fullest].payload()) {
			fullest = i
		}
	}
	if extra := -count & (counterPeriod - 1); extra > 0 && len(packets[fullest].payload()) > extra {
		packets = slices.Replace(packets, fullest, fullest+1, spread(packets[fullest], extra)...)
	}

	out := make([]byte, 0, len(packets)*packetSize)
	counter := byte(counterPeriod - 1)
	for _, p := range packets {
		out = append(out, p...)
		if p.pid() != videoPID {
			continue
		}
		if len(p.payload()) > 0 {
			counter = (counter + 1) % counterPeriod
		}
		out[len(out)-packetSize+3] = p[3]&0xf0 | counter
	}
	return out
}

// spread moves the last bytes of a packet's payload into extra packets, one each.
func spread(p packet, extra int) []packet {
	payload := p.payload()
	kept := len(payload) - extra
	packets := []packet{newPacket(p, p.adaptation(), payload[:kept])}
	continuation := []byte{p[0], p[1] &^ startFlag, p[2], p[3]}
	for i := range extra {
		packets = append(packets, newPacket(continuation, nil, payload[kept+i:kept+i+1]))
	}
	return packets
}
