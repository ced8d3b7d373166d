package tracetrial

import (
	"errors"
	"fmt"
	"time"
)

// Row is the outcome of one case on one lesson.
type Row struct {
	Lesson string
	Case   Case
	Trials []Trial
}

// TableHeader is the head of the Markdown table whose lines are Rows.
const TableHeader = "| Lesson | Leak | Trials | Right | Wrong | Highest chance of a false match | Slowest trace (CPU) |\n" +
	"|---|---|---|---|---|---|---|"

// String returns the row as a line of Markdown.
func (r Row) String() string {
	var chance float64
	var took, cpu time.Duration
	for _, t := range r.Trials {
		chance, took, cpu = max(chance, t.Report.FalseMatch), max(took, t.Took), max(cpu, t.CPU)
	}
	return fmt.Sprintf("| %s | %s | %d | %d | %d | %.1g | %.1f s (%.1f s) |",
		r.Lesson, r.Case.Name, len(r.Trials), r.count(Trial.Right), r.count(Trial.Wrong), chance, took.Seconds(), cpu.Seconds())
}

// Check says which of the case's promises the trials broke. Speed is judged by
// processor time, which other work on the machine does not stretch.
func (r Row) Check() error {
	var broken []error
	fail := func(format string, args ...any) {
		broken = append(broken, fmt.Errorf("%s, %s: %s", r.Lesson, r.Case.Name, fmt.Sprintf(format, args...)))
	}
	if wrong := r.count(Trial.Wrong); wrong > 0 {
		fail("%d trials named a wrong account", wrong)
	}
	if right := r.count(Trial.Right); right < r.Case.MustName {
		fail("%d trials named the leaker, and %d must", right, r.Case.MustName)
	}
	if slow := r.count(func(t Trial) bool { return t.CPU.Seconds() >= t.Report.ClipSeconds }); slow > 0 {
		fail("%d traces took longer than their clip lasts", slow)
	}
	return errors.Join(broken...)
}

func (r Row) count(is func(Trial) bool) (n int) {
	for _, t := range r.Trials {
		if is(t) {
			n++
		}
	}
	return n
}
