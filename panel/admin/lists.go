package admin

import (
	"context"
	"net/url"
	"strconv"
	"strings"

	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

// lastPage bounds the cost of an offset. Further back, one searches or exports.
const lastPage = 400

func pageNumber(c *fiber.Ctx) int { return min(max(c.QueryInt("page"), 1), lastPage) }

// pager is the data of partials/pagination.
type pager struct{ Previous, Next, Label string }

// pagerFor links a page to its neighbours, with the same filters.
func pagerFor[T any](c *fiber.Ctx, page store.Page[T]) pager {
	link := func(number int) string {
		query := url.Values{}
		for name, value := range c.Queries() {
			query.Set(name, value)
		}
		query.Set("page", strconv.Itoa(number))
		return "?" + query.Encode()
	}
	links := pager{Label: strconv.Itoa(page.Number)}
	if page.Number > 1 {
		links.Previous = link(page.Number - 1)
	}
	if page.More && page.Number < lastPage {
		links.Next = link(page.Number + 1)
	}
	return links
}

// casePage asks for the page of alerts or appeals that a request names.
func casePage[T any](c *fiber.Ctx, list func(context.Context, store.CaseFilter) ([]T, int, error)) (store.Page[T], error) {
	number := pageNumber(c)
	rows, total, err := list(c.UserContext(), store.CaseFilter{Open: !c.QueryBool("all"), Offset: (number - 1) * store.PageSize, Limit: store.PageSize})
	return store.Page[T]{Rows: rows, Number: number, More: total > number*store.PageSize}, err
}

// accountsOf returns the accounts that rows refer to, by id.
func accountsOf[T any](ctx context.Context, s *store.Store, rows []T, userID func(T) string) (map[string]*store.User, error) {
	ids := make([]string, len(rows))
	for i, row := range rows {
		ids[i] = userID(row)
	}
	return s.UsersByID(ctx, ids)
}

// actors names whoever is behind a change. It holds the admins' names by their Actor.
type actors map[string]string

func (h *Handler) actors(ctx context.Context) (actors, error) {
	names := actors{}
	for _, telegramID := range h.Web.Config.AdminIDs {
		actor := store.ByAdmin(telegramID, "").Actor
		name, err := h.Fraud.ActorName(ctx, actor)
		if err != nil {
			return nil, err
		}
		names[actor] = name
	}
	return names, nil
}

// Name turns the Actor of a [store.Origin] into words.
func (a actors) Name(lang i18n.Lang, actor string) string {
	telegramID, isAdmin := strings.CutPrefix(actor, "admin:")
	switch {
	case actor == "":
		return ""
	case !isAdmin:
		return lang.T("admin.actor." + actor)
	case a[actor] != "" && a[actor] != actor:
		return a[actor]
	default:
		return lang.T("admin.actor.admin", "ID", telegramID)
	}
}

// offers is every course and then every plan, on sale or not.
type offers []access.Offer

func (h *Handler) offers(ctx context.Context) (all offers, err error) {
	courses, err := h.Store.Courses(ctx)
	if err != nil {
		return nil, err
	}
	plans, err := h.Store.Plans(ctx)
	for _, course := range courses {
		all = append(all, access.CourseOffer(&course))
	}
	for _, plan := range plans {
		all = append(all, access.PlanOffer(&plan))
	}
	return all, err
}

// Title returns the title of the course or plan with an id.
func (o offers) Title(id string) string {
	for _, offer := range o {
		if offer.Item.ID() == id {
			return offer.Title
		}
	}
	return id
}
