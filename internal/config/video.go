package config

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/darsxona/darsxona/internal/tier"
)

// Video configures how lessons are prepared and delivered.
type Video struct {
	VideoLimits VideoLimits `env:"VIDEO_LIMITS" envDefault:"free:3h,pro:12h,ultra:16h"`
}

func (Video) check(*report) {}

// VideoLimits is how much video each tier may fetch in a day.
type VideoLimits tier.Table[time.Duration]

// UnmarshalText implements encoding.TextUnmarshaler.
func (v *VideoLimits) UnmarshalText(text []byte) error {
	table, err := tier.ParseTable(string(text), func(value string) (time.Duration, error) {
		limit, err := time.ParseDuration(value)
		if err != nil || limit <= 0 {
			return 0, fmt.Errorf("%q is not a length of time such as 3h or 90m", value)
		}
		return limit, nil
	})
	*v = VideoLimits(table)
	return err
}

// AttachmentsDir holds the lessons' files, each under its id.
func (s School) AttachmentsDir() string { return filepath.Join(s.MediaDir(), "attachments") }

// IncomingDir holds whole uploads while they wait to be encoded or traced.
func (s School) IncomingDir() string { return s.DataPath("incoming") }
