package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/trace"
	"github.com/darsxona/darsxona/store"
)

var whyInconclusive = map[trace.Reason]string{
	trace.NotFound:       "the clip was not recognised as part of this lesson",
	trace.NoMark:         "the clip shows no mark: it was made before the lesson was marked, or the mark was destroyed",
	trace.TooShort:       "the mark is there, but there is too little of it",
	trace.NoSingleViewer: "the mark fits no one account: several copies may have been mixed",
}

func (e *environment) traceCommand() *cobra.Command {
	var (
		lessonID string
		asJSON   bool
	)
	cmd := &cobra.Command{
		Use:   "trace FILE --lesson ID",
		Short: "Name the account behind a leaked copy of a lesson",
		Long:  "An account is named only when the chance of a false match is under one in a million. Nobody is blocked.",
		Args:  oneArgument,
	}
	cmd.Flags().StringVar(&lessonID, "lesson", "", "the lesson's id, as in its address: /learn/...?lesson=ID")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the verdict and the whole report as JSON")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if lessonID == "" {
			return errors.New("--lesson must name the lesson that the copy is of")
		}
		if _, err := os.Stat(args[0]); err != nil {
			return fmt.Errorf("cannot read the leaked copy: %w", err)
		}
		ctx := cmd.Context()
		return e.withExistingSchool(ctx, func(school *app.App) error {
			report, err := school.Media.Trace(ctx, lessonID, args[0], func(done float64) {
				fmt.Fprintf(cmd.ErrOrStderr(), "%3.0f%% read\n", 100*done)
			})
			if errors.Is(err, store.ErrNotFound) {
				return fmt.Errorf("no lesson has the id %q", lessonID)
			}
			if err != nil {
				return err
			}
			if asJSON {
				return printTraceJSON(cmd.OutOrStdout(), report)
			}
			return describeTrace(ctx, cmd.OutOrStdout(), school.Store, report)
		})
	}
	return cmd
}

func printTraceJSON(out io.Writer, report trace.Report) error {
	verdict := map[string]any{"verdict": report.Verdict, "userId": nil, "report": report}
	if report.Verdict == trace.Match {
		verdict["userId"] = report.Viewer
	}
	return json.NewEncoder(out).Encode(verdict)
}

func describeTrace(ctx context.Context, out io.Writer, s *store.Store, report trace.Report) error {
	span := func(seconds float64) time.Duration { return time.Duration(math.Round(seconds)) * time.Second }
	if report.Candidates == 0 {
		fmt.Fprintln(out, "inconclusive: nobody has played this lesson")
		return nil
	}
	if report.Verdict == trace.Match {
		user, err := s.User(ctx, report.Viewer)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "match: account %s (%s)\n", user.ID, user.Name())
	} else {
		fmt.Fprintln(out, "inconclusive:", whyInconclusive[report.Reason])
	}
	if report.UsedSeconds > 0 {
		fmt.Fprintf(out, "Footage used: %s of %s, from %s into the lesson\n", span(report.UsedSeconds), span(report.ClipSeconds), span(report.OffsetSeconds))
		fmt.Fprintf(out, "Chance of a false match among %d viewer(s): at most %.1g\n", report.Candidates, report.FalseMatch)
	}
	if report.MoreSeconds > 0 {
		fmt.Fprintf(out, "About %s more of the same copy should settle it.\n", span(report.MoreSeconds))
	}
	return nil
}
