package admin

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/insight"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/trace"
	"github.com/darsxona/darsxona/internal/upload"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

const listedTraces = 50

func (h *Handler) routeTraces() {
	h.page("/traces", h.tracesPage)
	h.page("/traces/:id", h.tracePage)
	h.api(fiber.MethodPost, "/traces", h.startTrace)
}

func (h *Handler) startTrace(c *fiber.Ctx) error {
	body, err := web.Bind[struct {
		uploaded
		LessonID string `json:"lessonId"`
	}](c)
	if err != nil {
		return err
	}
	if body.LessonID == "" {
		return fault.Field("lessonId", i18n.M("admin.field.choose"))
	}
	var started *store.Trace
	err = h.take(body.uploaded, upload.Leak, func(file media.File) (err error) {
		started, err = h.Media.SubmitTrace(c.UserContext(), origin(c), text.Clean(body.LessonID), file)
		return err
	})
	if err != nil {
		return err
	}
	return created(c, "traces", started.ID)
}

func (h *Handler) namedLessons(ctx context.Context) (traceable []store.NamedLesson, byID map[string]store.NamedLesson, err error) {
	lessons, err := h.Store.NamedLessons(ctx)
	byID = make(map[string]store.NamedLesson, len(lessons))
	for _, lesson := range lessons {
		if byID[lesson.ID] = lesson; lesson.Traceable {
			traceable = append(traceable, lesson)
		}
	}
	return traceable, byID, err
}

func (h *Handler) tracesPage(c *fiber.Ctx) error {
	traceable, lessons, err := h.namedLessons(c.UserContext())
	if err != nil {
		return err
	}
	traces, err := h.Store.Traces(c.UserContext(), listedTraces)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/traces", fiber.Map{"Traceable": traceable, "Lessons": lessons, "Traces": traces, "Chosen": web.Query(c, "lesson")})
}

func (h *Handler) tracePage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	found, err := h.Store.Trace(ctx, pathID(c))
	if err != nil {
		return err
	}
	_, lessons, err := h.namedLessons(ctx)
	if err != nil {
		return err
	}
	data := fiber.Map{"Trace": found, "Lesson": lessons[found.LessonID], "Work": &progress{Work: found.Work, Doing: "admin.work.trace"}}
	if found.Report != nil {
		data["Report"] = report{found.Report}
		if data["Leaker"], err = store.Optional(h.Store.User(ctx, found.Report.Viewer)); err != nil {
			return err
		}
	}
	return h.Web.Page(c, "admin/trace", data)
}

// report is a trace's report, with what its page draws.
type report struct{ *trace.Report }

// Odds is the n of "one chance in n" of a false match, rounded down.
func (r report) Odds() string {
	const plainUpTo, smallest = 1e9, 1e-300
	odds := 1 / max(r.FalseMatch, smallest)
	if odds < plainUpTo {
		return i18n.Number(int64(odds))
	}
	digits := []rune(strconv.Itoa(int(math.Log10(odds))))
	for i, digit := range digits {
		digits[i] = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[digit-'0']
	}
	return "10" + string(digits)
}

// Chance is that of a false match, in percent, for a verdict that it fell short of.
func (r report) Chance() string {
	percent := 100 * r.FalseMatch
	decimals := max(0, -int(math.Floor(math.Log10(percent))))
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Ceil(percent*scale)/scale, 'f', -1, 64)
}

// Picture is how much of the lesson's frame the leak shows, in percent.
func (r report) Picture() int { return int(math.Round(100 * r.PictureShare)) }

// Agreeing counts the segments that the best candidate was served as they were seen.
func (r report) Agreeing() (n int) {
	for _, evidence := range r.Evidence {
		if evidence.Agrees {
			n++
		}
	}
	return n
}

// LastSecond is when the last segment that was read starts.
func (r report) LastSecond() float64 { return r.Evidence[len(r.Evidence)-1].Second }

// bar is a segment's mark, in a drawing whose y runs from -1 to 1.
type bar struct {
	Y, Height string
	Agrees    bool
}

// Bars go up for one variant and down for the other.
func (r report) Bars() []bar {
	highest := 1.0
	for _, evidence := range r.Evidence {
		highest = max(highest, math.Abs(evidence.Strength))
	}
	bars := make([]bar, len(r.Evidence))
	for i, evidence := range r.Evidence {
		height := evidence.Strength / highest
		bars[i] = bar{Y: fmt.Sprintf("%.3f", min(0, -height)), Height: fmt.Sprintf("%.3f", math.Abs(height)), Agrees: evidence.Agrees}
	}
	return bars
}

// Scores are the best candidates by rank alone: among many innocent viewers some
// always score well, and a name on a chart would accuse them.
func (r report) Scores() insight.Series {
	scores := make(insight.Series, len(r.Top))
	for i, score := range r.Top {
		scores[i] = insight.Point{Label: "№" + strconv.Itoa(i+1), Value: int64(math.Round(100 * score.Agreement))}
	}
	return scores
}
