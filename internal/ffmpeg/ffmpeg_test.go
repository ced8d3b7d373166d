package ffmpeg

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
)

func TestFailingConsumerStopsAProgramThatWouldNeverEnd(t *testing.T) {
	need.FFmpeg(t)
	enough := errors.New("enough")
	endless := Command{Args: strings.Fields("-f lavfi -i color=s=16x16 -f rawvideo pipe:1")}

	_, err := endless.Read(t.Context(), func(output io.Reader) error {
		_, err := io.CopyN(io.Discard, output, 1000)
		return errors.Join(err, enough)
	})

	require.ErrorIs(t, err, enough)
}

func TestFailureCarriesTheProgramsComplaint(t *testing.T) {
	need.FFmpeg(t)
	_, err := Command{Probe: true, Args: Untrusted("-absent.mp4")}.Run(t.Context())
	require.ErrorContains(t, err, "No such file")
}
