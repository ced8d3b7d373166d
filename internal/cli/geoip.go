package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/geo"
)

const megabyte = 1 << 20

func (e *environment) geoipCommands() []*cobra.Command {
	return []*cobra.Command{group("geoip", "Look after the location database", &cobra.Command{
		Use:   "update",
		Short: "Download DB-IP's free city database; a running school takes it up at once",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := e.config()
			if err != nil {
				return err
			}
			path := cfg.GeoIPPath()
			if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
				return fmt.Errorf("check GEOIP_DB and DATA_DIR: %w", err)
			}
			release, err := geo.Update(cmd.Context(), path, time.Now(), geo.UpdateOptions{
				BaseURL: string(cfg.GeoIPSource), Progress: downloadProgress(cmd.ErrOrStderr()),
			})
			if err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Installed the database of %s at %s (%.1f MB).\n%s: %s\n",
				release.Month, path, float64(release.Bytes)/megabyte, geo.CreditText, geo.CreditURL)
			return nil
		},
	})}
}

// downloadProgress writes a line for every ten megabytes.
func downloadProgress(out io.Writer) func(received, total int64) {
	const step = 10 * megabyte
	var reported int64
	return func(received, _ int64) {
		if received/step != reported {
			reported = received / step
			fmt.Fprintf(out, "%d MB received\n", received/megabyte)
		}
	}
}
