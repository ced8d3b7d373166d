package auth_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/oidc"
	"github.com/darsxona/darsxona/internal/oidc/oidctest"
	"github.com/darsxona/darsxona/internal/schooltest"
)

type outside struct {
	*oidctest.Provider
	t    *testing.T
	name string
}

// withProvider turns on "google" or "telegram" against a local provider.
func withProvider(t *testing.T, name string) (*schooltest.School, outside) {
	t.Helper()
	school := newSchool(t)
	provider := oidctest.New(t, school.Time.Now)
	client := provider.Register(school.URL + "/auth/" + name + "/callback")
	if name == "google" {
		school.Settings["GOOGLE_ISSUER"], school.Settings["GOOGLE_CLIENT_ID"], school.Settings["GOOGLE_CLIENT_SECRET"] = client.Issuer, client.ClientID, client.ClientSecret
	} else {
		school.Settings["TELEGRAM_ISSUER"], school.Settings["TELEGRAM_CLIENT_ID"], school.Settings["TELEGRAM_CLIENT_SECRET"] = client.Issuer, client.ClientID, client.ClientSecret
	}
	school.Restart()
	return school, outside{Provider: provider, t: t, name: name}
}

// callback leaves for the provider, and returns the address that it sends the browser back to.
func (o outside) callback(browser *schooltest.Client, who oidc.Identity) string {
	o.SignInAs(who)
	departure := browser.Page("/auth/" + o.name + "/start?next=/learn/c1")
	require.Equal(o.t, http.StatusSeeOther, departure.Status)
	return o.Authorize(o.t, departure.Header.Get("Location")).String()
}

func (o outside) signIn(browser *schooltest.Client, who oidc.Identity) *schooltest.Response {
	back := browser.Page(o.callback(browser, who))
	require.Equal(o.t, "/login?external=vouched&next=%2Flearn%2Fc1", back.Header.Get("Location"))
	return browser.Post("/api/auth/external", nil)
}

func TestTelegramsOpenIDConnectReachesTheMiniAppsAccount(t *testing.T) {
	school, telegram := withProvider(t, "telegram")
	learner, browser := school.Learner(), school.Browser()

	done := telegram.signIn(browser, oidc.Identity{Subject: "not-the-id", TelegramID: learner.Profile().ID, FirstName: "Aziza"}).OK()

	assert.Equal(t, learner.ID, done.String("user.id"))
	assert.Equal(t, "panel", browser.Me().String("scope"))
	browser.Post("/api/auth/external", nil).Refused(401, "AUTH_DATA_EXPIRED")
}

func TestACallbackWorksOnlyInTheBrowserThatLeft(t *testing.T) {
	school, google := withProvider(t, "google")
	victim := school.Browser()
	victim.Page("/auth/google/start")

	back := victim.Page(google.callback(school.Browser(), oidc.Identity{Subject: "attacker"}))

	assert.Equal(t, "/login?external=failed", back.Header.Get("Location"))
	victim.Post("/api/auth/external", nil).Refused(401, "AUTH_DATA_EXPIRED")
	assert.Zero(t, school.DB.Count(t, "users"))
}

func TestAMatchingEmailNeverMergesAccounts(t *testing.T) {
	school, google := withProvider(t, "google")
	owner := school.SignUp(JSON{"email": "aziza@example.uz"})

	stranger := google.signIn(school.Browser(), oidc.Identity{Subject: "g1", Email: "Aziza@example.uz", EmailVerified: true}).OK()

	assert.NotEqual(t, owner.ID, stranger.String("user.id"))
	assert.Equal(t, "google", stranger.String("user.authProvider"))
	assert.Nil(t, stranger.Value("user.email"))
}

func TestGoogleIsLinkedAndUnlinkedFromSettingsAfterStepUp(t *testing.T) {
	school, google := withProvider(t, "google")
	learner := school.Learner()
	browser := learner.SignIn()
	school.Pass(15 * time.Minute)
	browser.Post("/api/auth/google", nil).Refused(403, "STEP_UP_REQUIRED")

	learner.StepUp(browser)
	google.SignInAs(oidc.Identity{Subject: "g1"})
	back := browser.Page(google.Authorize(t, browser.Post("/api/auth/google", nil).OK().String("url")).String())
	assert.Equal(t, "/settings", back.Header.Get("Location"))
	assert.Len(t, learner.Heard("Google was linked"), 1)
	assert.Equal(t, learner.ID, google.signIn(browser, oidc.Identity{Subject: "g1"}).OK().String("user.id"))

	browser.Delete("/api/auth/google", nil).Refused(403, "STEP_UP_REQUIRED")
	learner.StepUp(browser)
	browser.Delete("/api/auth/google", nil).OK()
	assert.NotEqual(t, learner.ID, google.signIn(school.Browser(), oidc.Identity{Subject: "g1"}).OK().String("user.id"))
}

func TestAGoogleOnlyAccountStepsUpBySigningInAgainAndCanBeRestored(t *testing.T) {
	school, google := withProvider(t, "google")
	browser, who := school.Browser(), oidc.Identity{Subject: "g1"}
	id := google.signIn(browser, who).OK().String("user.id")
	browser.Delete("/api/auth/google", nil).Refused(409, "LAST_WAY_IN")

	school.Pass(5 * time.Minute)
	browser.Delete("/api/auth/account", nil).Refused(403, "STEP_UP_REQUIRED")
	assert.Equal(t, "google", browser.Post("/api/auth/step-up", nil).OK().String("methods.0"))
	google.signIn(browser, who).OK()
	browser.Delete("/api/auth/account", nil).OK()

	assert.True(t, google.signIn(browser, who).Refused(403, "ACCOUNT_SUSPENDED").Bool("canRestore"))
	assert.Equal(t, id, browser.Post("/api/auth/external", JSON{"restore": true}).OK().String("user.id"))
}

func TestAProviderThatIsDownOrOffIsSaidToBe(t *testing.T) {
	school, google := withProvider(t, "google")
	google.SetDown(true)
	school.Browser().Get("/auth/google/start").Refused(503, "UNAVAILABLE")
	school.Browser().Get("/auth/telegram/start").Refused(404, "NOT_FOUND")
}
