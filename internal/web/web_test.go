package web_test

import (
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/web"
)

func newSchool(t *testing.T, options ...schooltest.Option) *schooltest.School {
	t.Helper()
	t.Parallel()
	return schooltest.New(t, options...)
}

func TestAnotherSiteCannotActWithALearnersCookies(t *testing.T) {
	school := newSchool(t)
	browser := school.Learner().SignIn()
	rename := func(headers ...string) *schooltest.Response {
		return browser.Do("PATCH", "/api/auth/account", schooltest.JSON{"firstName": "X"}, headers...)
	}

	rename("Sec-Fetch-Site", "cross-site").Refused(403, "CROSS_ORIGIN")
	rename("Sec-Fetch-Site", "same-site").Refused(403, "CROSS_ORIGIN")
	rename("Origin", "https://evil.example").Refused(403, "CROSS_ORIGIN")
	rename("Origin", "null").Refused(403, "CROSS_ORIGIN")
	rename("Origin", school.URL).OK()
	rename("Sec-Fetch-Site", "same-origin").OK()
}

func TestBodiesAreLimitedAndMustBeJSON(t *testing.T) {
	school := newSchool(t)
	post := func(body io.Reader) *schooltest.Response { return school.Device().Post("/api/auth/login", body) }
	padded := func(size int) string {
		const opening = `{"login": "a@example.uz", "password": "x"`
		return opening + strings.Repeat(" ", size-len(opening)-1) + "}"
	}
	unsized := func(body string) io.Reader { return io.MultiReader(strings.NewReader(body)) }

	post(strings.NewReader(padded(64<<10))).Refused(401, "INVALID_CREDENTIALS")
	post(unsized(padded(64<<10))).Refused(401, "INVALID_CREDENTIALS")
	assert.Contains(t, post(strings.NewReader(padded(64<<10+1))).Refused(413, "TOO_LARGE").String("message"), "64 KB")
	post(unsized(padded(64<<10+1))).Refused(413, "TOO_LARGE")

	post(strings.NewReader("\ufeff"+padded(50))).Refused(401, "INVALID_CREDENTIALS")
	assert.Contains(t, post(strings.NewReader(`{"login": `)).Refused(400, "INVALID_INPUT").String("message"), "JSON")
	assert.NotEmpty(t, post(strings.NewReader(`{"login": 901234567}`)).Refused(400, "INVALID_INPUT").String("fields.login"))
}

func TestAPanicIsLoggedAndNeverShown(t *testing.T) {
	school := newSchool(t, schooltest.Wire(func(a *app.App) {
		a.Web.Router.Get("/bug/:token", func(*fiber.Ctx) error { panic("inner detail") })
	}))

	answer := school.Device().Get("/bug/s3cret").Refused(500, "INTERNAL")

	assert.NotContains(t, string(answer.Body), "inner detail")
	assert.Contains(t, school.Logged(), "inner detail")
	assert.NotContains(t, school.Logged(), "s3cret")
}

func TestAPageSendsAStrangerToSignInAndCannotBeFramed(t *testing.T) {
	school := newSchool(t)
	stranger := school.Browser()

	assert.Equal(t, "/login?next=%2Fsettings%3Fa%3Db", stranger.Page("/settings?a=b").Header.Get("Location"))
	login := stranger.Page("/login").OK()
	assert.Contains(t, login.Header.Get("Content-Security-Policy"), "frame-ancestors 'none'")
	assert.NotContains(t, login.Header.Get("Content-Security-Policy"), "unsafe")
	assert.Equal(t, http.StatusNotFound, stranger.Page("/nowhere").Status)
}

func TestAChosenLanguageIsRemembered(t *testing.T) {
	browser := newSchool(t, schooltest.Set("DEFAULT_LANGUAGE", "uz")).Browser()
	assert.Contains(t, string(browser.Page("/login").Body), `<html lang="uz">`)
	browser.Page("/login?lang=ru")
	assert.Contains(t, string(browser.Page("/reset").Body), `<html lang="ru">`)
}

func TestABrowsersDayOldTokenIsRefreshedForIt(t *testing.T) {
	school := newSchool(t)
	browser := school.Learner().SignIn()
	school.Pass(25 * time.Hour)

	tabs := schooltest.Parallel(2, func(int) *schooltest.Response { return browser.Page("/settings") })

	assert.Equal(t, map[string]int{"OK": 2}, schooltest.Tally(tabs))
	school.Pass(time.Minute)
	browser.Me()
}

func TestCookiesAreSecureBehindHTTPS(t *testing.T) {
	school := newSchool(t, schooltest.Set("PUBLIC_URL", "https://school.example.uz"))
	cookies := school.Learner().TrySignIn(school.Browser()).OK().Header.Values("Set-Cookie")
	assert.Len(t, cookies, 2)
	for _, cookie := range cookies {
		assert.Regexp(t, `^__Host-.*HttpOnly; secure; SameSite=Lax`, cookie)
	}
}

func TestOnlyAPathOnThisSiteIsFollowedAfterSigningIn(t *testing.T) {
	assert.Equal(t, "/learn/a?b=c", web.LocalPath("/learn/a?b=c", "/"))
	for _, elsewhere := range []string{"", "https://evil.example", "//evil.example", `/\evil.example`, "/\t/evil.example", "javascript:1"} {
		assert.Equal(t, "/", web.LocalPath(elsewhere, "/"), elsewhere)
	}
}

func TestAConnectionThatNeverAsksIsToldThatItTimedOut(t *testing.T) {
	school := newSchool(t, schooltest.Wire(func(a *app.App) { a.Web.Router.Server().ReadTimeout = 50 * time.Millisecond }))
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(school.URL, "http://"))
	require.NoError(t, err)
	defer conn.Close()

	answer, err := io.ReadAll(conn)
	require.NoError(t, err)
	assert.Contains(t, string(answer), "HTTP/1.1 408 ")
}
