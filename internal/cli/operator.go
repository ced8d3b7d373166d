package cli

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/logging"
	"github.com/darsxona/darsxona/internal/ops"
	"github.com/darsxona/darsxona/internal/release"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/store"
)

var errSameKey = errors.New("the key has not changed, so nobody is signed out: " +
	"first change SECRET_KEY if it is set, or else delete secret.key in DATA_DIR")

func (e *environment) operatorCommands() []*cobra.Command {
	return []*cobra.Command{
		versionCommand(), e.doctorCommand(), e.backupCommand(), e.restoreCommand(),
		group("key", "Look after the secret key", e.acceptKeyCommand()),
	}
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintf(cmd.OutOrStdout(), "darsxona %s (%s, %s/%s)\n", release.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}

func (e *environment) doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Check the set-up, and say how to mend what is wrong",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := e.config(neededToServe...)
			if err != nil {
				return err
			}
			var failed []string
			out, redact := cmd.OutOrStdout(), logging.Redactor(cfg.Secrets())
			doctor := &ops.Doctor{Config: cfg, Clock: clock.System{}, MeasureDisk: ops.MeasureDisk}
			doctor.Examine(cmd.Context(), func(finding ops.Finding) {
				fmt.Fprintf(out, "%-5s %-11s %s\n", finding.Verdict, finding.Check, redact(finding.Detail))
				if finding.Fix != "" {
					fmt.Fprintf(out, "%17s fix: %s\n", "", redact(finding.Fix))
				}
				if finding.Verdict == ops.Failed {
					failed = append(failed, finding.Check)
				}
			})
			if len(failed) > 0 {
				return errors.New("failed checks: " + strings.Join(failed, ", "))
			}
			return nil
		},
	}
}

func (e *environment) acceptKeyCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "accept",
		Short: "Go on with a new secret key, which signs everyone out",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return e.withDatabase(cmd.Context(), ops.OpenExisting, func(school *backup.School) (err error) {
				key := school.Config.SecretKey
				if key == "" {
					if key, err = secret.LoadKey(school.Config.KeyPath()); err != nil {
						return err
					}
				}
				keys := secret.NewKeyring(key)
				// Whoever means to replace a leaked key must not be told that they have.
				if err := school.Store.CheckKey(cmd.Context(), keys); !errors.Is(err, store.ErrWrongKey) {
					return cmp.Or(err, errSameKey)
				}
				if err := school.Store.AcceptKey(cmd.Context(), keys); err != nil {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), "The database now goes with this key. Start the school.")
				return nil
			})
		},
	}
}
