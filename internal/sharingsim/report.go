package sharingsim

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Moment is when something first happened, counted from the start, or zero if it never did.
type Moment time.Duration

func (m *Moment) mark(at time.Duration) {
	if *m == 0 {
		*m = Moment(at)
	}
}

// Within reports whether it happened in the first days.
func (m Moment) Within(days int) bool { return m != 0 && time.Duration(m) < time.Duration(days)*day }

// Outcome is what became of one account.
type Outcome struct {
	Persona string
	Kind    Kind
	People  int
	// Refused is the device limit, a code that could not be had, or a session
	// ended for a copied token. Being signed out by a sign-in elsewhere is not counted.
	Refused Moment
	// Alerted is an alert about sharing, Warned an offence, and Blocked a block of either length.
	Alerted, Warned, Blocked Moment
	// Cause is the signal behind the first offence.
	Cause string
	// ShutOut is how many of the Sittings ended without a lesson.
	Sittings, ShutOut int
}

// Caught reports whether the account was refused, flagged or blocked in its first week.
func (o Outcome) Caught() bool {
	const week = 7
	return o.Refused.Within(week) || o.Alerted.Within(week) || o.Blocked.Within(week)
}

// Report is the outcome of every account.
type Report []Outcome

// Where returns the outcomes that match.
func (r Report) Where(match func(Outcome) bool) Report {
	return slices.DeleteFunc(slices.Clone(r), func(o Outcome) bool { return !match(o) })
}

// Conditions for [Report.Where].
var (
	IsHonest     = func(o Outcome) bool { return o.Kind == Honest }
	IsLargeGroup = func(o Outcome) bool { return o.People >= 4 }
	WasWarned    = func(o Outcome) bool { return o.Warned != 0 }
	WasBlocked   = func(o Outcome) bool { return o.Blocked != 0 }
)

// String is a Markdown table with a row for each persona. Shared accounts are
// split by size, since up to three people fit within the limit.
func (r Report) String() string {
	var names []string
	rows := map[string]Report{}
	for _, o := range r {
		name := fmt.Sprintf("%s | %s", o.Persona, o.Kind)
		if IsLargeGroup(o) {
			name += ", 4 or more"
		} else if o.Kind == Shared {
			name += ", 2 or 3"
		}
		if rows[name] == nil {
			names = append(names, name)
		}
		rows[name] = append(rows[name], o)
	}
	var table strings.Builder
	table.WriteString("| Persona | Kind | Accounts | Caught in 7 days | Refused | Alert | Offence | Blocked | Sittings lost | First offences |\n")
	table.WriteString("|---|---|--:|--:|--:|--:|--:|--:|--:|---|\n")
	for _, name := range names {
		table.WriteString("| " + name + " | " + rows[name].cells() + " |\n")
	}
	return table.String()
}

func (r Report) cells() string {
	var sittings, lost int
	var causes []string
	for _, o := range r {
		sittings, lost, causes = sittings+o.Sittings, lost+o.ShutOut, append(causes, o.Cause)
	}
	slices.Sort(causes)
	caught := "-"
	if r[0].Kind == Shared {
		caught = fmt.Sprint(len(r.Where(Outcome.Caught)))
	}
	return fmt.Sprintf("%d | %s | %d | %d | %d | %d | %d of %d | %s", len(r), caught,
		len(r.Where(func(o Outcome) bool { return o.Refused != 0 })), len(r.Where(func(o Outcome) bool { return o.Alerted != 0 })),
		len(r.Where(WasWarned)), len(r.Where(WasBlocked)), lost, sittings, strings.TrimSpace(strings.Join(slices.Compact(causes), " ")))
}
