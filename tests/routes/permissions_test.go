package routes

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/darsxona/darsxona/internal/schooltest"
)

// What a caller is told: let in (whatever the handler then makes of an empty
// body), or turned away with one of these codes.
const (
	in          = "in"
	signIn      = "SESSION_TOKEN_MISSING"
	wrongScope  = "WRONG_SCOPE"
	noAccess    = "NO_ACCESS"
	hidden      = "NOT_FOUND"
	notYours    = "PLAYBACK_EXPIRED"
	otherDevice = "SESSION_EXPIRED"
)

// callers are in the order of a policy's answers. The owner is none of them.
var callers = [...]string{"a stranger", "a shop token", "a learner without access", "another learner", "an admin's ordinary session", "staff"}

type policy [len(callers)]string

var expectations = map[policy]string{
	// Anyone.
	{in, in, in, in, in, in}: `
		GET / · GET /healthz · GET /readyz · GET /static/* · GET /covers/:name · GET /app · GET /shop · GET /shop/orders/:id · GET /terms
		GET /login · GET /reset · GET /handoff · GET /api/auth/verify-email · GET /auth/:provider/start · GET /auth/:provider/callback
		GET /api/shop/courses · GET /api/shop/courses/:id · GET /api/shop/plans · GET /api/shop/terms
		POST /api/auth/telegram · POST /auth/telegram · POST /api/auth/register · POST /api/auth/register/enhanced · POST /api/auth/login
		POST /api/auth/handoff · POST /api/auth/reverify · POST /api/auth/reverify/resend · POST /api/auth/external · POST /api/auth/logout
		POST /api/auth/devices/replace · POST /api/auth/password/forgot · POST /api/auth/password/reset · POST /api/telegram-users/link
		GET /pay/payme · POST /pay/payme · POST /pay/click/prepare · POST /pay/click/complete · POST /telegram/webhook
		GET /admin/enter · POST /api/admin/enter · POST /api/admin/enter/verify`,

	// Only a refresh token opens it.
	{signIn, signIn, signIn, signIn, signIn, signIn}: `POST /api/auth/refresh`,

	// Any session.
	{signIn, in, in, in, in, in}: `GET /api/auth/session · POST /api/auth/step-up · POST /api/auth/step-up/verify`,

	// A learner, in the shop or the panel.
	{signIn, in, in, in, in, wrongScope}: `
		GET /settings · GET /devices · GET /api/auth/devices · GET /api/auth/account · PATCH /api/auth/account · DELETE /api/auth/account
		GET /api/auth/account/export · POST /api/auth/account/history · POST /api/auth/contact · POST /api/auth/send-phone-otp
		POST /api/auth/verify-phone-otp · POST /api/auth/verify-email · POST /api/auth/verify-email/resend
		POST /api/auth/google · DELETE /api/auth/google · POST /api/telegram-users/verification-code · DELETE /api/telegram-users/link
		GET /api/shop/me · POST /api/shop/handoff · POST /api/shop/quote · POST /api/shop/orders · GET /api/shop/payments
		POST /api/shop/subscriptions/:planId/cancel · GET /api/shop/assistant · POST /api/shop/assistant
		GET /api/shop/checkin · POST /api/shop/checkin · PUT /api/shop/checkin/reminder`,

	// The owner alone.
	{signIn, hidden, hidden, hidden, hidden, wrongScope}:         `DELETE /api/auth/devices/:id · GET /api/shop/orders/:id`,
	{signIn, wrongScope, noAccess, hidden, noAccess, wrongScope}: `DELETE /api/learn/comments/:id`,
	{otherDevice, wrongScope, notYours, notYours, notYours, otherDevice}: `
		GET /media/:token/master.m3u8 · GET /media/:token/key · GET /media/:token/:rendition/index.m3u8 · GET /media/:token/:rendition/:segment`,

	// The panel.
	{signIn, wrongScope, in, in, in, wrongScope}: `
		GET /learn · GET /learn/favourites · GET /learn/dashboard · GET /api/learn/courses · GET /api/learn/dashboard`,

	// The panel, with access to the course.
	{signIn, wrongScope, noAccess, in, noAccess, wrongScope}: `
		GET /learn/:id · GET /attachments/:id · GET /api/learn/courses/:id · GET /api/learn/lessons/:id · POST /api/learn/lessons/:id/play
		PUT /api/learn/lessons/:id/progress · PUT /api/learn/lessons/:id/like · DELETE /api/learn/lessons/:id/like
		PUT /api/learn/lessons/:id/favourite · DELETE /api/learn/lessons/:id/favourite
		GET /api/learn/lessons/:id/comments · POST /api/learn/lessons/:id/comments
		PUT /api/learn/comments/:id/like · DELETE /api/learn/comments/:id/like`,

	// Staff.
	{signIn, wrongScope, wrongScope, wrongScope, wrongScope, in}: `
		GET /admin · PUT /api/admin/assistant · GET /admin/appeals · GET /admin/audit · GET /admin/comments · GET /admin/courses · GET /admin/courses/:id
		GET /admin/courses/new · GET /admin/fraud · GET /admin/fraud/:id · GET /admin/fraud/risks · GET /admin/import
		GET /admin/import/:id · GET /admin/learners · GET /admin/learners/:id · GET /admin/lessons/:id · GET /admin/orders
		GET /admin/orders/:id · GET /admin/plans · GET /admin/plans/:id · GET /admin/plans/new · GET /admin/promos · GET /admin/texts
		GET /admin/traces · GET /admin/traces/:id · GET /admin/waiting · POST /api/admin/alerts/:id/action
		POST /api/admin/appeals/:id/ruling · DELETE /api/admin/attachments/:id · PUT /api/admin/comments/:id/hidden
		POST /api/admin/comments/:id/replies · POST /api/admin/courses · PUT /api/admin/courses/:id · POST /api/admin/courses/:id/modules
		POST /api/admin/courses/:id/move · PUT /api/admin/courses/:id/status · PUT /api/admin/courses/:id/tracing
		DELETE /api/admin/covers/:id · PUT /api/admin/covers/:id · DELETE /api/admin/devices/:id · PUT /api/admin/devices/:id/blocked
		POST /api/admin/exports/learners · POST /api/admin/exports/orders · POST /api/admin/imports/:id
		GET /api/admin/imports/:id/rejected · POST /api/admin/imports/preview · POST /api/admin/learners/:id/block
		POST /api/admin/learners/:id/extend · POST /api/admin/learners/:id/grant · POST /api/admin/learners/:id/relink
		POST /api/admin/learners/:id/revoke · POST /api/admin/learners/:id/trust · POST /api/admin/learners/:id/unblock
		POST /api/admin/learners/:id/unflag · POST /api/admin/learners/:id/untrust · POST /api/admin/learners/:id/warn
		POST /api/admin/leave · DELETE /api/admin/lessons/:id · PUT /api/admin/lessons/:id · POST /api/admin/lessons/:id/attachments
		POST /api/admin/lessons/:id/move · PUT /api/admin/lessons/:id/video · POST /api/admin/lessons/:id/video/retry
		DELETE /api/admin/modules/:id · PUT /api/admin/modules/:id · POST /api/admin/modules/:id/lessons · POST /api/admin/modules/:id/move
		POST /api/admin/modules/:id/videos · POST /api/admin/offences/:id/dismiss · POST /api/admin/payments/:id/decision
		POST /api/admin/plans · PUT /api/admin/plans/:id · POST /api/admin/plans/:id/move · POST /api/admin/promos
		PUT /api/admin/promos/:id/disabled · PUT /api/admin/terms/:id · POST /api/admin/traces · POST /api/admin/uploads
		DELETE /api/admin/uploads/:id · HEAD /api/admin/uploads/:id · PATCH /api/admin/uploads/:id · POST /api/admin/waiting
		POST /api/admin/waiting/cancel`,
}

func TestEveryRouteAnswersEveryKindOfCallerAsStated(t *testing.T) {
	t.Parallel()
	c := newCast(t)
	stated := map[string]policy{}
	for answers, routes := range expectations {
		for _, route := range strings.FieldsFunc(routes, func(r rune) bool { return r == '·' || r == '\n' }) {
			stated[strings.TrimSpace(route)] = answers
		}
	}
	routes := c.routes()
	assert.ElementsMatch(t, slices.Collect(maps.Keys(stated)), routes, "list A is what is stated here, list B what is registered")

	for i, newClient := range c.callers() {
		client := newClient()
		for _, route := range routes {
			want, known := stated[route]
			if !known {
				continue
			}
			// Lest a handler's refusal of an empty body hide a missing check of access.
			answer := c.call(client, route, JSON{"position": 1, "text": "A remark"})
			assert.Less(t, answer.Status, 500, "%s as %s", route, callers[i])
			assert.Equal(t, want[i], outcome(route, answer, want[i]), "%s as %s: %s", route, callers[i], answer.Body)
			if strings.HasSuffix(route, "/logout") || strings.HasSuffix(route, "/leave") {
				client = newClient()
			}
		}
	}
}

// callers returns a way to sign each caller in. Staff come last, as they change things.
func (c *cast) callers() [len(callers)]func() *schooltest.Client {
	shopper, outsider, classmate := c.Learner(), c.Learner(), c.Learner()
	shopper.Give(c.course.ID)
	classmate.Give(c.course.ID)
	return [...]func() *schooltest.Client{
		c.Device,
		shopper.OpenApp,
		func() *schooltest.Client { return c.signIn(outsider) },
		func() *schooltest.Client { return c.signIn(classmate) },
		func() *schooltest.Client {
			device := c.Device()
			device.SignIn("/api/auth/telegram", c.Admin.Widget()).OK()
			return device
		},
		c.Staff,
	}
}

func outcome(route string, answer *schooltest.Response, want string) string {
	code := answer.Code()
	if strings.HasPrefix(route, "HEAD ") {
		code = map[int]string{http.StatusUnauthorized: signIn, http.StatusForbidden: wrongScope}[answer.Status]
	}
	// A made-up id is not found either, so that code counts only where it is the point.
	if slices.Contains([]string{signIn, wrongScope, noAccess, notYours, otherDevice}, code) || code == hidden && want == hidden {
		return code
	}
	return in
}
