package cli

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/ops"
	"github.com/darsxona/darsxona/store"
)

func (e *environment) backupCommand() *cobra.Command {
	var noMedia bool
	command := &cobra.Command{
		Use:   "backup FILE",
		Short: "Write the database, the secret key and the media into one archive",
		Args:  oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			return e.withDatabase(cmd.Context(), ops.OpenExisting, func(school *backup.School) error {
				school.Progress = e.backupProgress("written")
				summary, err := school.Create(cmd.Context(), args[0], backup.Contents(!noMedia))
				if err == nil {
					fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s: %s. It holds the secret key, so keep it private.\n", args[0], backupContents(summary))
				}
				return err
			})
		},
	}
	command.Flags().BoolVar(&noMedia, "no-media", false, "leave out videos, covers and attachments")
	return command
}

func (e *environment) restoreCommand() *cobra.Command {
	var checkOnly bool
	command := &cobra.Command{
		Use:   "restore FILE",
		Short: "Verify a backup, and restore it into an empty school on either engine",
		Args:  oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, out := cmd.Context(), cmd.OutOrStdout()
			archive, err := backup.Verify(ctx, args[0], e.backupProgress("verified"))
			if err != nil {
				return err
			}
			fmt.Fprintf(out, "The backup is whole: %s, made on %s by Darsxona %s.\n",
				backupContents(archive.Summary), archive.CreatedAt.UTC().Format("2006-01-02 15:04 MST"), archive.Release)
			if checkOnly {
				return nil
			}
			return e.withDatabase(ctx, openOrCreate, func(school *backup.School) error {
				school.Progress = e.backupProgress("restored")
				if err := school.Restore(ctx, archive); err != nil {
					return err
				}
				fmt.Fprintf(out, "Restored into %s.\n", school.Store.Engine())
				if !archive.Media {
					fmt.Fprintf(out, "This backup has no media: the school's files must be in %s.\n", school.Config.MediaDir())
				}
				return nil
			})
		},
	}
	command.Flags().BoolVar(&checkOnly, "check", false, "only verify the archive")
	return command
}

func openOrCreate(ctx context.Context, cfg *config.Config) (*store.Store, error) {
	if err := os.MkdirAll(cfg.DataDir, 0o700); err != nil {
		return nil, fmt.Errorf("DATA_DIR cannot be used: %w", err)
	}
	return store.Open(ctx, store.Options{URL: cfg.DatabaseURL, SQLitePath: cfg.SQLitePath(), Clock: clock.System{}})
}

// backupProgress prints a line every few seconds, and so none for quick work.
func (e *environment) backupProgress(done string) func(backup.Summary) {
	last := time.Now()
	return func(summary backup.Summary) {
		if time.Since(last) > 3*time.Second {
			last = time.Now()
			fmt.Fprintf(e.stderr, "%s so far: %s\n", done, backupContents(summary))
		}
	}
}

func backupContents(summary backup.Summary) string {
	return fmt.Sprintf("%d rows, %d unfinished jobs and %d files (%s)", summary.Rows, summary.Jobs, summary.Files, ops.Size(summary.Bytes))
}
