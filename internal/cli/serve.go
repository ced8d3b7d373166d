package cli

import (
	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/app"
)

func (e *environment) serveCommands() []*cobra.Command {
	return []*cobra.Command{{
		Use:   "serve",
		Short: "Run the school: migrate, then serve until SIGTERM",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx := cmd.Context()
			return e.withSchool(ctx, func(school *app.App) error {
				listener, err := app.Listen(ctx, string(school.Config.ListenAddr), "LISTEN_ADDR")
				if err != nil {
					return err
				}
				school.Log.Info("serving", "address", listener.Addr(), "url", school.Config.PublicURL, "database", school.Store.Engine())
				return school.Serve(ctx, listener)
			}, "BOT_TOKEN", "PUBLIC_URL", "ADMIN_IDS")
		},
	}}
}
