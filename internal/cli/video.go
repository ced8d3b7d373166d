package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

func (e *environment) videoCommands() []*cobra.Command {
	return []*cobra.Command{group("course", "Work with courses", e.courseImportCommand()), e.traceCommand()}
}

func (e *environment) courseImportCommand() *cobra.Command {
	var (
		in         media.Import
		stars, som int64
		asJSON     bool
	)
	cmd := &cobra.Command{
		Use:   "import DIR --title TITLE",
		Short: "Make a course of a folder of videos",
		Long: "Folders become modules and videos lessons, in natural order. A file that is not a video is named\n" +
			"and skipped. Running it again adds only what is missing.",
		Args: oneArgument,
	}
	flags := cmd.Flags()
	flags.StringVar(&in.Title, "title", "", "the course's title")
	flags.StringVar(&in.Slug, "slug", "", "its short name in links and commands (default: from the title)")
	flags.Int64Var(&stars, "stars", 0, "its price in Telegram Stars")
	flags.Int64Var(&som, "uzs", 0, "its price in soʻm")
	flags.BoolVar(&in.Trace, "trace", false, "mark the videos, so that a leak can be traced; takes about twice the storage")
	flags.BoolVar(&in.Publish, "publish", false, "put it on sale")
	flags.BoolVar(&asJSON, "json", false, "print the course's and lessons' ids as JSON")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if stars < 0 || som < 0 || som > math.MaxInt64/100 {
			return errors.New("--stars and --uzs must be whole prices, zero or more, such as --stars 250 --uzs 150000")
		}
		if flags.Changed("stars") {
			in.Stars = &stars
		}
		if flags.Changed("uzs") {
			in.Tiyin = new(som * 100)
		}
		in.Dir, in.Observer = args[0], &importLog{out: cmd.ErrOrStderr()}
		if errors.Is(e.findSchool(cmd.Context()), store.ErrNoSchool) {
			fmt.Fprintln(cmd.ErrOrStderr(), "There is no school here yet, so this starts a new one.", settingsHint)
		}
		return e.withSchool(cmd.Context(), func(school *app.App) error {
			result, err := school.Media.Import(cmd.Context(), in)
			if err != nil {
				return err
			}
			unmarked, err := school.Store.UnmarkedLessonIDs(cmd.Context(), result.Course.ID)
			if err != nil {
				return err
			}
			if asJSON {
				describeImport(cmd.ErrOrStderr(), result, len(unmarked))
				err = printImportJSON(cmd.OutOrStdout(), result)
			} else {
				describeImport(cmd.OutOrStdout(), result, len(unmarked))
			}
			if result.Skipped > 0 {
				return fmt.Errorf("%d file(s) skipped, as named above; mend or remove them and run the import again", result.Skipped)
			}
			return err
		})
	}
	return cmd
}

// importLog writes a line for each tenth of a video, which suits a terminal and a log file alike.
type importLog struct {
	out    io.Writer
	number int
	tenths int
}

func (l *importLog) Encoding(number, total int, source string, done float64) {
	if tenths := int(done * 10); number != l.number || tenths > l.tenths {
		l.number, l.tenths = number, tenths
		fmt.Fprintf(l.out, "[%d/%d] %3.0f%% %s\n", number, total, 100*done, text.Clean(source))
	}
}

func (l *importLog) Skipped(source string, why error) {
	fmt.Fprintf(l.out, "skipped %s: %v\n", text.Clean(source), why)
}

func describeImport(out io.Writer, result *media.Imported, unmarked int) {
	course := result.Course
	fmt.Fprintf(out, "%s (slug %s, id %s): %d lesson(s), %d of them new\n", course.Title, course.Slug, course.ID, len(result.Lessons), result.Added)
	for _, lesson := range result.Lessons {
		fmt.Fprintf(out, "  %s  %s\n", lesson.ID, lesson.Title)
	}
	if course.Price.IsFree() {
		fmt.Fprintln(out, "It has no price, so once published it is FREE for anyone to claim. To sell it, run this again with --stars or --uzs.")
	}
	if course.Price.Stars > 0 {
		fmt.Fprintln(out, "Price in Telegram:", i18n.Stars(course.Price.Stars))
	}
	if course.Price.Tiyin > 0 {
		fmt.Fprintln(out, "Price on the web:", i18n.English.Som(course.Price.Tiyin))
	}
	if course.Status == store.Published {
		fmt.Fprintln(out, "It is in the shop.")
	} else {
		fmt.Fprintln(out, "It is not in the shop. To put it there, run this again with --publish.")
	}
	if course.Traced && unmarked > 0 {
		fmt.Fprintf(out, "%d earlier lesson(s) will be marked in the background while `darsxona serve` runs.\n", unmarked)
	}
}

func printImportJSON(out io.Writer, result *media.Imported) error {
	lessons := make([]map[string]string, len(result.Lessons))
	for i, lesson := range result.Lessons {
		lessons[i] = map[string]string{"id": lesson.ID, "title": lesson.Title}
	}
	return json.NewEncoder(out).Encode(map[string]any{"id": result.Course.ID, "slug": result.Course.Slug, "lessons": lessons})
}
