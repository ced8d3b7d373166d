package routes

import (
	"cmp"
	"encoding/json"
	"maps"
	"mime"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
)

// described loads the operations of docs/openapi.yaml, named as the router names them.
func described(t *testing.T) map[string]*openapi3.Operation {
	t.Helper()
	document, err := openapi3.NewLoader().LoadFromFile("../../docs/openapi.yaml")
	require.NoError(t, err)
	require.NoError(t, document.Validate(t.Context()))
	operations := map[string]*openapi3.Operation{}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			operations[method+" "+strings.NewReplacer("{", ":", "}", "").Replace(path)] = operation
		}
	}
	return operations
}

func TestTheDescriptionHasEveryRouteOfTheAPIAndNoOther(t *testing.T) {
	t.Parallel()
	pagesAndBackOffice := regexp.MustCompile(`^GET /($|(app|shop|terms|login|reset|handoff|settings|devices|learn|admin|static|covers)\b)| /api/admin/`)
	var documented []string
	for route := range described(t) {
		documented = append(documented, route)
	}
	assert.ElementsMatch(t, documented, slices.DeleteFunc(newCast(t).routes(), pagesAndBackOffice.MatchString))
}

func TestRealAnswersMatchTheirDescription(t *testing.T) {
	t.Parallel()
	c, operations := newCast(t), described(t)
	c.owner.StepUp(c.panel)
	another := c.Course().ID
	requests := map[string]JSON{
		"POST /api/auth/telegram":              {"initData": c.Person(tgsim.Profile{}).InitData()},
		"POST /api/auth/register":              {"email": "a@example.uz", "password": schooltest.Password},
		"POST /api/auth/refresh":               {"refreshToken": c.panel.RefreshToken},
		"POST /api/auth/password/forgot":       {"phone": c.owner.Phone},
		"POST /api/auth/contact":               {"response": c.owner.ContactResponse()},
		"POST /api/auth/send-phone-otp":        {"phone": c.owner.Phone},
		"POST /api/shop/quote":                 {"courseId": another, "provider": "stars"},
		"POST /api/shop/orders":                {"courseId": another, "provider": "stars", "acceptTerms": true},
		"POST /api/shop/assistant":             {"message": "Which course?"},
		"PUT /api/shop/checkin/reminder":       {"enabled": true},
		"PUT /api/learn/lessons/:id/progress":  {"position": 3},
		"POST /api/learn/lessons/:id/comments": {"text": "Thanks"},
	}
	// Writes go first, so that the lists have something in them, and what ends the session last.
	order := map[string]int{"POST": 1, "PUT": 1, "PATCH": 1, "GET": 2, "DELETE": 3}
	leaving := []string{"DELETE /api/telegram-users/link", "DELETE /api/auth/account", "DELETE /api/auth/devices/:id", "POST /api/auth/logout"}
	rank := func(route string) int {
		return order[strings.Fields(route)[0]] + 10*(slices.Index(leaving, route)+1)
	}
	routes := slices.SortedFunc(maps.Keys(operations), func(a, b string) int { return cmp.Or(rank(a)-rank(b), strings.Compare(a, b)) })

	for _, route := range routes {
		request, given := requests[route]
		answer := c.call(c.panel, route, request)
		if given {
			answer.OK()
			conforms(t, route, operations[route].RequestBody.Value.Content["application/json"].Schema, request)
		}
		response := operations[route].Responses.Status(answer.Status)
		if answer.Status >= 400 {
			response = operations[route].Responses.Default()
		}
		require.NotNil(t, response, "%s answered %d", route, answer.Status)
		if len(response.Value.Content) == 0 {
			continue
		}
		mediaType, _, _ := mime.ParseMediaType(answer.Header.Get("Content-Type"))
		content := response.Value.Content[mediaType]
		if assert.NotNil(t, content, "%s answered %s", route, mediaType) && content.Schema != nil {
			conforms(t, route, content.Schema, json.RawMessage(answer.Body))
		}
	}
}

func conforms(t *testing.T, route string, schema *openapi3.SchemaRef, value any) {
	t.Helper()
	encoded, err := json.Marshal(value)
	require.NoError(t, err)
	var decoded any
	require.NoError(t, json.Unmarshal(encoded, &decoded))
	assert.NoError(t, schema.Value.VisitJSON(decoded), route)
}
