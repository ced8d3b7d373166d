package cli

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/app"
)

// softMemoryLimit makes the collector work harder after a burst, such as many
// password hashes at once, instead of letting the heap double on a small VPS.
// It refuses nothing, and GOMEMLIMIT replaces it.
const softMemoryLimit = 200 << 20

// neededToServe are the settings without a default.
var neededToServe = []string{"BOT_TOKEN", "PUBLIC_URL", "ADMIN_IDS"}

func (e *environment) serveCommands() []*cobra.Command {
	return []*cobra.Command{{
		Use:   "serve",
		Short: "Run the school: migrate, then serve until SIGTERM",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if os.Getenv("GOMEMLIMIT") == "" {
				debug.SetMemoryLimit(softMemoryLimit)
			}
			return e.withSchool(cmd.Context(), func(school *app.App) error {
				return school.ListenAndServe(cmd.Context())
			}, neededToServe...)
		},
	}}
}
