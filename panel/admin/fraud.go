package admin

import (
	"context"
	"slices"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// The timeline of an alert shows so many sign-ins, up to a day after it.
const timelineSignIns, timelineAfter = 20, 24 * time.Hour

func (h *Handler) routeFraud() {
	h.page("/fraud", h.alertsPage)
	h.page("/fraud/risks", h.risksPage)
	h.page("/fraud/:id", h.alertPage)
	h.api(fiber.MethodPost, "/alerts/:id/action", action(func(c *fiber.Ctx, body struct{ Action store.AlertAction }) error {
		return failure(h.Staff.Resolve(c.UserContext(), pathSerial(c), body.Action, origin(c)))
	}))
}

func (h *Handler) alertsPage(c *fiber.Ctx) error {
	page, err := casePage(c, h.Store.Alerts)
	if err != nil {
		return err
	}
	accounts, err := accountsOf(c.UserContext(), h.Store, page.Rows, func(a store.Alert) string { return a.UserID })
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/alerts", fiber.Map{
		"Alerts": page.Rows, "Pager": pagerFor(c, page), "All": c.QueryBool("all"), "Accounts": accounts, "Witness": h.witness(),
	})
}

func (h *Handler) risksPage(c *fiber.Ctx) error {
	page, err := casePage(c, func(ctx context.Context, filter store.CaseFilter) ([]fraud.Risk, int, error) {
		return h.Fraud.RiskList(ctx, filter.Offset, filter.Limit)
	})
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/risks", fiber.Map{"Risks": page.Rows, "Pager": pagerFor(c, page), "Witness": h.witness()})
}

func (h *Handler) alertPage(c *fiber.Ctx) error {
	ctx := c.UserContext()
	alert, err := h.Store.Alert(ctx, pathSerial(c))
	if err != nil {
		return err
	}
	user, err := h.Store.User(ctx, alert.UserID)
	if err != nil {
		return err
	}
	offences, err := h.Store.Offences(ctx, user.PersonID)
	if err != nil {
		return err
	}
	signIns, err := h.Store.LatestSignIns(ctx, user.ID, alert.CreatedAt.Add(timelineAfter), timelineSignIns)
	if err != nil {
		return err
	}
	actors, err := h.actors(ctx)
	if err != nil {
		return err
	}
	return h.Web.Page(c, "admin/alert", fiber.Map{
		"Alert": alert, "Learner": h.learner(user), "Status": h.Fraud.Status(user), "Actions": h.Fraud.Actions(user),
		"Offences": len(h.Fraud.Standing(offences)), "Timeline": h.timeline(alert, signIns, offences), "Actors": actors, "Witness": h.witness(),
	})
}

// moment is one entry on an alert's timeline.
type moment struct {
	At     time.Time
	What   i18n.Text
	Device string
	Where  string
	// Tone is a class of the design system.
	Tone string
}

// timeline sets an alert's own evidence among the account's sign-ins and offences, oldest first.
func (h *Handler) timeline(alert *store.Alert, signIns []store.SignIn, offences []store.Offence) (moments []moment) {
	evidence := slices.Clone(alert.Evidence.Seen)
	for _, signIn := range slices.Backward(signIns) {
		entry := moment{
			At: signIn.CreatedAt, What: i18n.M("admin.outcome." + string(signIn.Outcome)), Device: signIn.Name, Where: h.witness().Where(signIn.Address),
		}
		same := func(seen store.Seen) bool { return seen.At.Equal(signIn.CreatedAt) && seen.Address == signIn.Address }
		if at := slices.IndexFunc(evidence, same); at >= 0 {
			entry.Tone, evidence = "warning", slices.Delete(evidence, at, at+1)
		}
		moments = append(moments, entry)
	}
	for _, seen := range evidence {
		moments = append(moments, moment{
			At: seen.At, What: i18n.M("admin.fraud.seen"), Device: seen.Device, Where: located(seen.Address, seen.Place), Tone: "warning",
		})
	}
	for _, offence := range h.Fraud.Standing(offences) {
		what := i18n.M("admin.fraud.offence", "Step", offence.Step, "Signal", i18n.M("fraud.signal."+string(offence.Signal)))
		moments = append(moments, moment{At: offence.CreatedAt, What: what, Tone: "danger"})
	}
	moments = append(moments, moment{At: alert.CreatedAt, What: i18n.M("admin.fraud.raised"), Tone: "danger"})
	if alert.HandledAt != nil {
		moments = append(moments, moment{At: *alert.HandledAt, What: i18n.M("alert.done." + string(alert.Action)), Tone: "success"})
	}
	slices.SortStableFunc(moments, func(a, b moment) int { return a.At.Compare(b.At) })
	return moments
}
