package cli

import (
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/demo"
	"github.com/darsxona/darsxona/internal/logging"
)

func (e *environment) demoCommands() []*cobra.Command {
	var address string
	command := &cobra.Command{
		Use:   "demo",
		Short: "Run a sample school with a simulated Telegram",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			log := logging.New(e.stderr, logging.Options{Level: slog.LevelError})
			return demo.Run(cmd.Context(), address, log, func(url string) {
				fmt.Fprintf(cmd.OutOrStdout(), "The demo is ready. Open %s\nPress Ctrl+C to stop. Nothing is kept.\n", url)
			})
		},
	}
	command.Flags().StringVar(&address, "addr", "127.0.0.1:8080", "the loopback address to listen on")
	return []*cobra.Command{command}
}
