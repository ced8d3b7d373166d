// Package routes walks every registered route: as each kind of caller, and
// against docs/openapi.yaml.
package routes

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

type JSON = schooltest.JSON

// cast is a school in which the owner has one of everything that a route can name.
type cast struct {
	*schooltest.School
	course *schooltest.Course
	owner  *schooltest.Learner
	panel  *schooltest.Client
	// ids maps the part of a path before a parameter to a real value for it.
	ids map[string]string
}

func newCast(t *testing.T) *cast {
	t.Helper()
	school := schooltest.New(t, schooltest.Set("TELEGRAM_MODE", "webhook"), schooltest.Set("MAX_SESSIONS", "10"))
	c := &cast{School: school, course: school.Course(), owner: school.Learner()}
	plan, lesson := school.Plan(), c.course.Lessons[0]
	order := c.owner.App.Order("stars", c.course.ID).OK()
	c.owner.PayOrder(order)
	c.owner.Buy(plan.ID)
	school.Settle()
	c.panel = c.signIn(c.owner)
	attachment, err := school.Media.Attach(t.Context(), store.BySystem(), lesson.ID, "notes.pdf", strings.NewReader("notes"))
	require.NoError(t, err)
	segment := c.panel.Play(lesson.ID).SegmentURL(0)

	c.ids = map[string]string{
		"courses": c.course.ID, "learn": c.course.ID, "lessons": lesson.ID, "attachments": attachment.ID,
		"subscriptions": plan.ID, "orders": order.String("id"), "learners": c.owner.ID, "auth": "google",
		"devices":  c.panel.Me().String("session.deviceId"),
		"comments": c.panel.Post("/api/learn/lessons/"+lesson.ID+"/comments", JSON{"text": "A question"}).OK().String("id"),
		"media":    path.Base(path.Dir(path.Dir(segment))), ":token": path.Base(path.Dir(segment)), ":rendition": path.Base(segment),
	}
	return c
}

func (c *cast) signIn(learner *schooltest.Learner) *schooltest.Client {
	device := c.Device()
	learner.TrySignIn(device).OK()
	return device
}

// routes returns every route as "METHOD /pattern". Fiber adds a HEAD to each GET, with the same handlers.
func (c *cast) routes() (routes []string) {
	for _, route := range c.Web.Router.GetRoutes(true) {
		routes = append(routes, route.Method+" "+route.Path)
	}
	return slices.DeleteFunc(slices.Clone(routes), func(route string) bool {
		pattern, isHead := strings.CutPrefix(route, "HEAD ")
		return isHead && slices.Contains(routes, "GET "+pattern)
	})
}

// call makes a route's request with the owner's things in its parameters.
func (c *cast) call(client *schooltest.Client, route string, body any) *schooltest.Response {
	method, pattern, _ := strings.Cut(route, " ")
	parts := strings.Split(pattern, "/")
	filled := slices.Clone(parts)
	for i, part := range parts {
		if strings.HasPrefix(part, ":") || part == "*" {
			if filled[i] = c.ids[parts[i-1]]; filled[i] == "" {
				filled[i] = "1"
			}
		}
	}
	return client.Do(method, strings.Join(filled, "/"), body)
}
