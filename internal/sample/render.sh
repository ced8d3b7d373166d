#!/usr/bin/env bash
# Renders slides.ass into the segments in clip/. Needs ffmpeg with libass, and
# the Inter font (Debian: fonts-inter). The settings are leaner than an upload's,
# because the clip is part of the binary.
set -euo pipefail
cd "$(dirname "$0")"

seconds=24 rate=20
# A soft chime on each new slide, a step higher each time.
chime='0.05*exp(-1.2*mod(t,6))*min(1,40*mod(t,6))*sin(2*PI*(330+55*floor(t/6))*t)'

rm -f clip/*.mpegts
for size in 640x360 1280x720; do
	ffmpeg -nostdin -loglevel error \
		-f lavfi -i "color=0x101a33:size=1280x720:rate=$rate:duration=$seconds" \
		-f lavfi -i "aevalsrc='$chime':sample_rate=48000:duration=$seconds" \
		-vf "ass=slides.ass,scale=size=$size:flags=lanczos,format=yuv420p" -colorspace smpte170m \
		-c:v libx264 -preset slow -tune animation -crf 27 -refs 3 \
		-g $((2 * rate)) -keyint_min $((2 * rate)) -sc_threshold 0 \
		-c:a aac -b:a 12k -ac 1 \
		-f hls -hls_time 2 -hls_playlist_type vod -hls_segment_filename "clip/${size#*x}p-%02d.mpegts" clip/index.m3u8
done
rm clip/index.m3u8
