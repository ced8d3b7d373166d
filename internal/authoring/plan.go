package authoring

import (
	"context"
	"slices"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/internal/tier"
	"github.com/darsxona/darsxona/store"
)

// Telegram renews a subscription only every 30 days, and only up to this price.
const renewalDays, maxRenewalStars = 30, 10_000

// PlanForm is a plan as it is typed.
type PlanForm struct {
	Title       string `json:"title"`
	Slug        string `json:"slug"`
	Description string `json:"description"`
	// Tier is "pro" or "ultra".
	Tier string `json:"tier"`
	PriceForm
	Days       Number       `json:"days"`
	Recurring  bool         `json:"recurring"`
	AllCourses bool         `json:"allCourses"`
	CourseIDs  []string     `json:"courseIds"`
	Status     store.Status `json:"status"`
}

// SavePlan rewrites a plan, or adds one if id is empty.
func (s *Service) SavePlan(ctx context.Context, id string, typed PlanForm, origin store.Origin) (*store.Plan, error) {
	return store.InTx(ctx, s.Store, func(ctx context.Context) (plan *store.Plan, err error) {
		plan, action := &store.Plan{}, "plan.created"
		if id != "" {
			action = "plan.edited"
			if plan, err = s.Store.Plan(ctx, id); err != nil {
				return nil, err
			}
		}
		if err := typed.fill(plan); err != nil {
			return nil, err
		}
		courseIDs, err := s.planCourses(ctx, typed)
		if err != nil {
			return nil, err
		}
		if plan.Slug, err = s.chooseSlug(ctx, plan.ID, typed.Slug, plan.Title); err != nil {
			return nil, err
		}
		if err := s.Store.SavePlan(ctx, plan, courseIDs); err != nil {
			return nil, explainDuplicate(err)
		}
		return plan, s.Store.Audit(ctx, origin, action, "", plan.Slug)
	})
}

// MovePlan moves a plan a step through the catalogue.
func (s *Service) MovePlan(ctx context.Context, id string, direction Direction) error {
	plans, err := s.Store.Plans(ctx)
	if err != nil {
		return err
	}
	ids, err := moved(plans, func(p store.Plan) string { return p.ID }, id, direction)
	if err != nil {
		return err
	}
	return s.Store.ArrangePlans(ctx, ids)
}

func (f PlanForm) fill(plan *store.Plan) (err error) {
	var form fault.Form
	plan.Title = cleanTitle(&form, f.Title)
	plan.Description = cleanDescription(&form, f.Description)
	plan.Price = f.Read(&form)
	plan.Days = int(f.Days.Read(&form, "days", MaxDays))
	plan.Recurring, plan.AllCourses, plan.Status = f.Recurring, f.AllCourses, f.Status

	if plan.Tier, err = tier.Parse(f.Tier); err != nil || plan.Tier == tier.Free {
		form.Reject("tier", i18n.M("admin.field.choose"))
	}
	if !slices.Contains([]store.Status{store.Draft, store.Published, store.Archived}, plan.Status) {
		form.Reject("status", i18n.M("admin.field.choose"))
	}
	if plan.Days == 0 {
		form.Reject("days", i18n.M("field.required"))
	}
	if plan.Status == store.Published && plan.Price.IsFree() {
		form.Reject("stars", i18n.M("admin.field.plan_price"))
	}
	// Otherwise the shop would sell it as a fixed term, which is not what was asked for.
	if plan.Recurring && (plan.Days != renewalDays || plan.Price.Stars == 0 || plan.Price.Stars > maxRenewalStars) {
		form.Reject("recurring", i18n.M("admin.field.recurring", "Days", renewalDays, "Limit", i18n.Number(maxRenewalStars)))
	}
	return form.Err()
}

func (s *Service) planCourses(ctx context.Context, typed PlanForm) (ids []string, err error) {
	if typed.AllCourses {
		return nil, nil
	}
	for _, id := range typed.CourseIDs {
		course, err := store.Optional(s.Store.Course(ctx, text.Clean(id)))
		if err != nil {
			return nil, err
		}
		if course == nil {
			return nil, fault.Field("courseIds", i18n.M("admin.field.choose"))
		}
		ids = append(ids, course.ID)
	}
	if len(ids) == 0 {
		return nil, fault.Field("allCourses", i18n.M("admin.field.plan_courses"))
	}
	return ids, nil
}
