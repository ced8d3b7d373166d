package admin

import (
	"github.com/gofiber/fiber/v2"

	"github.com/darsxona/darsxona/internal/phone"
	"github.com/darsxona/darsxona/internal/roster"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/store"
)

// learner is an account as pages show it.
type learner struct {
	*store.User
	Standing    string
	SpacedPhone string
}

func (h *Handler) learner(user *store.User) learner {
	return learner{User: user, Standing: roster.Standing(user, h.Clock.Now()), SpacedPhone: phone.Format(user.Phone)}
}

func (h *Handler) routeLearners() {
	h.page("/learners", h.learnersPage)
	h.page("/learners/:id", h.learnerPage)
}

func (h *Handler) learnersPage(c *fiber.Ctx) error {
	query, provider, standing := web.Query(c, "q"), web.Query(c, "provider"), web.Query(c, "standing")
	page, err := h.Roster.Search(c.UserContext(), query, store.Provider(provider), store.Standing(standing), pageNumber(c))
	if err != nil {
		return err
	}
	learners := make([]learner, len(page.Rows))
	for i := range page.Rows {
		learners[i] = h.learner(&page.Rows[i])
	}
	return h.Web.Page(c, "admin/learners", fiber.Map{
		"Learners": learners, "Pager": pagerFor(c, page), "Query": query, "Provider": provider, "Standing": standing,
	})
}
