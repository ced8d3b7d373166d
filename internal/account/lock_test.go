package account_test

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
)

// A link needs the web account and then the Mini App's; proving the web account's
// phone from the Mini App's needs them the other way round.
func TestALinkAndAProofOfThePhoneAtOnceDoNotDeadlock(t *testing.T) {
	if storetest.Engine() != store.Postgres {
		t.Skip("SQLite has one writer")
	}
	t.Parallel()
	const phone = "998901234567"
	// Each readies a proof, and returns its last step.
	proofs := map[string]func(*testing.T, *schooltest.Person, *schooltest.Client) func(){
		"in the Mini App": func(_ *testing.T, person *schooltest.Person, app *schooltest.Client) func() {
			return func() { app.Post("/api/auth/contact", JSON{"response": person.ContactResponse()}) }
		},
		"in the bot": func(t *testing.T, person *schooltest.Person, _ *schooltest.Client) func() {
			return func() {
				_, err := person.ShareContact()
				assert.NoError(t, err)
			}
		},
		"by a code": func(t *testing.T, person *schooltest.Person, app *schooltest.Client) func() {
			requestID := app.Post("/api/auth/send-phone-otp", JSON{"phone": phone}).OK().String("requestId")
			share(t, person)
			answer := JSON{"requestId": requestID, "code": person.Code()}
			return func() { app.Post("/api/auth/verify-phone-otp", answer) }
		},
	}
	for name, ready := range proofs {
		t.Run(name, func(t *testing.T) {
			school := newSchool(t)
			web, person := school.SignUp(JSON{"phone": phone, "email": "a@example.uz"}), school.Person(tgsim.Profile{Phone: phone})
			code, prove := web.LinkCode(), ready(t, person, person.OpenApp())
			var linked *schooltest.Response

			var both sync.WaitGroup
			require.NoError(t, school.Store.Tx(t.Context(), func(ctx context.Context) error {
				_, err := school.Store.LockUser(ctx, web.ID)
				for earlier, step := range []func(){func() { linked = linkInApp(school, person, code) }, prove} {
					both.Go(step)
					school.WaitUntil("the step to wait for a lock", func() bool {
						return school.DB.Count(t, "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") > earlier
					})
				}
				return err
			}))
			both.Wait()
			school.Settle()

			assert.NotContains(t, school.Logged(), "deadlock")
			assert.Equal(t, web.ID, linked.OK().String("user.id"))
		})
	}
}
