// Package sharingsim measures the rules against account sharing. It lives a
// seeded month of honest learners and shared accounts through the school's real
// services and database, on a clock that it moves itself. Only tests import it.
//
// The people are invented: the result shows how the rules treat these personas,
// and nothing of how common each is.
package sharingsim

import (
	"cmp"
	"container/heap"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/store"
)

const password = "tokcha ustida uch kitob"

// Options say which simulation to run.
type Options struct {
	Seed uint64
	// Percent scales the population. At 100 it has 1,000 honest learners and 200 shared accounts.
	Percent int
}

type simulation struct {
	school *app.App
	clock  *clock.Manual
	start  time.Time
	agenda agenda
}

// account is a simulated account, with what only its users could tell.
type account struct {
	dice
	user    *store.User
	outcome Outcome
	// visits counts its sittings, any of which may have ended another's session.
	visits int
}

// Run lives the month in an idle school whose clock is c, and whose location
// database is [Places].
func Run(ctx context.Context, school *app.App, c *clock.Manual, options Options) (Report, error) {
	s := &simulation{school: school, clock: c, start: clock.StartOfNextDay(c.Now(), school.Config.Zone())}
	accounts, err := store.InTx(ctx, school.Store, func(ctx context.Context) ([]*account, error) { return s.populate(ctx, options) })
	if err != nil {
		return nil, err
	}
	// One transaction a day spares the disk a flush for each sign-in.
	for end := day; len(s.agenda) > 0; end += day {
		if err := school.Store.Tx(ctx, func(ctx context.Context) error { return s.liveUntil(ctx, end) }); err != nil {
			return nil, err
		}
	}
	report := make(Report, len(accounts))
	for i, a := range accounts {
		if err := s.readRecord(ctx, a); err != nil {
			return nil, err
		}
		report[i] = a.outcome
	}
	return report, nil
}

func (s *simulation) populate(ctx context.Context, options Options) (accounts []*account, err error) {
	hash, err := s.school.Passwords.Hash(ctx, password)
	if err != nil {
		return nil, err
	}
	for _, p := range slices.Concat(honest, sharers) {
		for range max(1, p.accounts*options.Percent/100) {
			n := len(accounts) + 1
			l := &life{dice: dice{rand.New(rand.NewPCG(options.Seed, uint64(n)))}, people: 1} //nolint:gosec // A simulation must repeat.
			p.plan(l)
			a := &account{dice: l.dice, outcome: Outcome{Persona: p.name, Kind: p.kind, People: l.people}, user: &store.User{
				Provider: store.ProviderTelegram, TelegramID: int64(n), Phone: fmt.Sprintf("+99890%07d", n), PhoneVerified: true,
				PasswordHash: hash, Language: s.school.Config.DefaultLanguage,
			}}
			if err := s.school.Store.CreateUser(ctx, a.user, store.BySystem()); err != nil {
				return nil, err
			}
			for _, c := range l.changes {
				s.plan(c.at, func(context.Context) error { c.apply(); return nil })
			}
			for _, one := range l.sittings {
				s.plan(one.at, func(ctx context.Context) error { return s.sit(ctx, a, one) })
			}
			accounts = append(accounts, a)
		}
	}
	return accounts, nil
}

func (s *simulation) elapsed() time.Duration { return s.clock.Now().Sub(s.start) }

func (s *simulation) plan(at time.Duration, do func(context.Context) error) {
	heap.Push(&s.agenda, &event{at: at, do: do})
}

func (s *simulation) liveUntil(ctx context.Context, end time.Duration) error {
	for len(s.agenda) > 0 && s.agenda[0].at < end {
		next, _ := heap.Pop(&s.agenda).(*event)
		s.clock.Set(s.start.Add(next.at))
		if err := next.do(ctx); err != nil {
			return err
		}
	}
	return nil
}

// readRecord takes what the school did to an account from the database.
func (s *simulation) readRecord(ctx context.Context, a *account) error {
	entries, err := s.school.Store.AuditEntries(ctx, a.user.ID, -1, "offence.recorded", "account.blocked", "account.banned")
	if err != nil {
		return err
	}
	for _, entry := range slices.Backward(entries) {
		when := &a.outcome.Blocked
		if entry.Action == "offence.recorded" {
			when, a.outcome.Cause = &a.outcome.Warned, cmp.Or(a.outcome.Cause, entry.Detail)
		}
		when.mark(entry.CreatedAt.Sub(s.start))
	}
	alerts, _, err := s.school.Store.Alerts(ctx, store.CaseFilter{UserID: a.user.ID})
	for _, alert := range slices.Backward(alerts) {
		if alert.Kind != store.AlertPasswords {
			a.outcome.Alerted.mark(alert.CreatedAt.Sub(s.start))
		}
	}
	return err
}

type event struct {
	at time.Duration
	do func(context.Context) error
}

// agenda is a heap of what is yet to happen, soonest first.
type agenda []*event

func (a agenda) Len() int           { return len(a) }
func (a agenda) Less(i, j int) bool { return a[i].at < a[j].at }
func (a agenda) Swap(i, j int)      { a[i], a[j] = a[j], a[i] }

func (a *agenda) Push(x any) {
	e, _ := x.(*event)
	*a = append(*a, e)
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
