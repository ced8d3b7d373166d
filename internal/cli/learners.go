package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/roster"
	"github.com/darsxona/darsxona/internal/sheet"
	"github.com/darsxona/darsxona/store"
)

// learnersImport is one run of "learners import".
type learnersImport struct {
	course         string
	dryRun, asJSON bool
	stdout, stderr io.Writer
}

func (e *environment) learnerCommands() []*cobra.Command {
	var run learnersImport
	command := &cobra.Command{
		Use:   "import FILE --course SLUG",
		Short: "Grant a course to the phones in a CSV or XLSX file",
		Long: "Grant a course to the phones in a CSV or XLSX file. Access waits under each phone until its owner\n" +
			"proves it. Importing a file twice grants once.",
		Args: oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			run.stdout, run.stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
			list, err := readLearners(args[0])
			if err != nil {
				return err
			}
			return e.withExistingSchool(cmd.Context(), func(school *app.App) error { return run.grant(cmd.Context(), school, list) })
		},
	}
	command.Flags().StringVar(&run.course, "course", "", "the slug of the course, or of a plan")
	command.Flags().BoolVar(&run.dryRun, "dry-run", false, "read the file and grant nothing")
	command.Flags().BoolVar(&run.asJSON, "json", false, "print the rows and the rejected rows as JSON")
	cobra.CheckErr(command.MarkFlagRequired("course"))
	return []*cobra.Command{group("learners", "Move learners into the school", command)}
}

func readLearners(path string) (sheet.List, error) {
	file, err := os.Open(path)
	if err != nil {
		return sheet.List{}, err
	}
	defer file.Close()
	list, err := sheet.Read(file)
	if err != nil {
		return list, fmt.Errorf("%s: %w", path, err)
	}
	return list, nil
}

func (r learnersImport) grant(ctx context.Context, school *app.App, list sheet.List) error {
	offer, err := school.Access.Offer(ctx, strings.ToLower(strings.TrimSpace(r.course)))
	if errors.Is(err, store.ErrNotFound) {
		return fmt.Errorf("no course or plan has the slug %q", r.course)
	}
	if err != nil {
		return err
	}
	if len(list.OtherSheets) > 0 {
		fmt.Fprintf(r.stderr, "Only the sheet %q was read, and not %q.\n", list.Sheet, list.OtherSheets)
	}
	if len(list.Rows) == 0 {
		return errors.Join(r.print(list, "Nothing was granted."), roster.ErrNoRows)
	}
	if r.dryRun {
		return r.print(list, "Nothing was granted: this was a dry run.")
	}

	const reportEvery = 5000
	tally, err := school.Roster.Import(ctx, list.Rows, offer, store.ByOperator(), func(tally store.Tally) {
		if tally.Done()%reportEvery == 0 {
			fmt.Fprintf(r.stderr, "%d of %d rows\n", tally.Done(), len(list.Rows))
		}
	})
	if err != nil {
		return fmt.Errorf("stopped after %d of %d rows; run it again to grant the rest: %w", tally.Done(), len(list.Rows), err)
	}
	return r.print(list, fmt.Sprintf("Granted now: %d. Waiting for their phone to be proven: %d. Imported before: %d.",
		tally.Granted, tally.Waiting, tally.Known))
}

func (r learnersImport) print(list sheet.List, outcome string) error {
	type row struct {
		Phone string `json:"phone"`
		Name  string `json:"name"`
	}
	type rejection struct {
		Line   int    `json:"line"`
		Reason string `json:"reason"`
	}
	rows, rejected := make([]row, len(list.Rows)), make([]rejection, len(list.Rejected))
	for i, learner := range list.Rows {
		rows[i] = row{Phone: learner.Phone, Name: learner.Name}
	}
	for i, bad := range list.Rejected {
		rejected[i] = rejection{Line: bad.Line, Reason: roster.Explain(bad).In(i18n.English)}
	}
	if r.asJSON {
		return json.NewEncoder(r.stdout).Encode(map[string]any{"rows": rows, "rejected": rejected})
	}
	for _, bad := range rejected {
		fmt.Fprintf(r.stdout, "line %d: %s\n", bad.Line, bad.Reason)
	}
	_, err := fmt.Fprintf(r.stdout, "Learners read: %d. Rows rejected: %d.\n%s\n", len(rows), len(rejected), outcome)
	return err
}
