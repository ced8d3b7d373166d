// Package cli is the command line. A command parses its arguments, calls the
// rules, and prints: results to standard output, progress and errors to standard error.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/logging"
	"github.com/darsxona/darsxona/store"
)

// Main runs the process's command line and returns its exit code.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	return Run(ctx, os.Args[1:], config.Environment, os.Stdout, os.Stderr)
}

// Run runs one command line and returns its exit code.
func Run(ctx context.Context, args []string, settings func() (map[string]string, error), stdout, stderr io.Writer) int {
	e := &environment{settings: settings, stderr: stderr}
	root := &cobra.Command{
		Use:               "darsxona",
		Short:             "A paid video school, run from a Telegram bot",
		SilenceUsage:      true,
		SilenceErrors:     true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	root.AddCommand(slices.Concat(
		e.serveCommands(), e.demoCommands(), e.videoCommands(), e.learnerCommands(),
		e.eraseCommands(), e.geoipCommands(), e.operatorCommands(),
	)...)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintln(stderr, "darsxona:", logging.Redactor(e.secrets)(err.Error()))
		if errors.Is(err, store.ErrNoSchool) {
			fmt.Fprintln(stderr, settingsHint)
		}
		return 1
	}
	return 0
}

// oneArgument shows a command's form to whoever gave it none, or several.
func oneArgument(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one argument, and got %d; usage: %s", cmd.Name(), len(args), cmd.UseLine())
	}
	return nil
}

// group returns a command that only holds others, and fails on a name that it lacks.
func group(name, summary string, commands ...*cobra.Command) *cobra.Command {
	parent := &cobra.Command{Use: name, Short: summary, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error {
		return fmt.Errorf("%s needs a subcommand; see %q", name, cmd.CommandPath()+" --help")
	}}
	parent.AddCommand(commands...)
	return parent
}
