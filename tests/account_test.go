package tests

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/tgsim/demopage"
)

// visitor is a browser for which Telegram's own scripts, out of reach here, are stood in for.
func visitor(t *testing.T) *browsertest.Browser {
	t.Helper()
	b := browsertest.New(t)
	b.Stub("https://telegram.org/js/telegram-widget.js", "text/javascript", nil)
	b.Stub("https://telegram.org/js/telegram-web-app.js", "text/javascript", demopage.WebAppScript)
	return b
}

func typePassword(b *browsertest.Browser, login, password string) {
	b.Fill("#login", login)
	b.Fill("#password", password)
	b.Click("#sign-in button")
}

func typeCode(b *browsertest.Browser, person *schooltest.Person) {
	b.WaitVisible("[data-proof] [name=code]")
	b.Fill("[data-proof] [name=code]", person.Code())
	b.Click("[data-proof] [type=submit]")
}

func TestSigningUpKeepsWhatWasTypedAndLinksTelegram(t *testing.T) {
	school := schooltest.New(t)
	b, person := visitor(t), school.Person(tgsim.Profile{Username: "gulnoza"})
	b.Open(school.URL + "/settings")
	b.WaitURL("/login")
	b.Accessible()
	b.Screenshots("login")

	b.Click("[data-tab=sign-up]")
	b.Fill("#new-name", "Gʻulnoza <b>")
	b.Fill("#new-phone", "90 123 45")
	b.Fill("#new-password", schooltest.Password)
	b.Expect(400, "/api/auth/register")
	b.Click("#sign-up button")
	b.WaitText("#sign-up .field-error", "too short")
	b.Screenshots("sign-up")
	b.Fill("#new-phone", "(90) 123-45-67")
	b.Click("#sign-up button")

	b.WaitVisible("[data-welcome]")
	b.ClickText("Link Telegram")
	b.WaitVisible("[data-link-code]")
	b.Screenshots("link-code")
	person.Say(b.Text("[data-link-code]"))

	b.WaitURL("/settings")
	b.WaitText("#settings", "@gulnoza")
	b.WaitFor(`document.querySelector("[name=firstName]").value === "Gʻulnoza <b>"`)
	b.Accessible()
	b.Screenshots("settings")
}

func TestResettingAPasswordFromTheLoginPage(t *testing.T) {
	school := schooltest.New(t)
	b, learner := visitor(t), school.Learner()
	b.Open(school.URL + "/login")
	b.ClickText("Forgot your password?")
	b.Fill("[name=phone]", learner.Phone)
	b.Click("[type=submit]")
	b.WaitText("main", "press Start")
	b.Accessible()
	b.Screenshots("reset")

	b.Reload()
	b.Fill("[name=code]", learner.Code())
	b.Fill("[name=password]", "a password that I will recall")
	b.Click("[type=submit]")
	b.WaitText("main", "has been changed")

	b.ClickText("Sign in")
	typePassword(b, learner.Phone, "a password that I will recall")
	b.WaitURL("/learn")
}

func TestDeletingAnAccountAndRestoringIt(t *testing.T) {
	school := schooltest.New(t)
	b, learner, course := visitor(t), school.Learner(), school.Course()
	learner.Give(course.ID)
	b.Open(school.URL + "/settings")
	typePassword(b, learner.Phone, schooltest.Password)

	b.Click("[data-action=delete]")
	b.Expect(403, "/api/auth/account")
	b.Click("dialog [type=submit]")
	b.WaitVisible("[data-proof]")
	b.Screenshots("step-up")
	typeCode(b, learner.Person)
	b.WaitURL("/login")
	require.True(t, learner.Account().IsDeleted())

	b.Expect(403, "/api/auth/login")
	typePassword(b, learner.Phone, schooltest.Password)
	b.WaitText("main", "This account was deleted")
	b.Screenshots("restore")
	b.ClickText("Restore my account")
	b.WaitText("main", course.Title)
}

func TestAFourthDeviceRemovesOneAndCarriesOn(t *testing.T) {
	school := schooltest.New(t)
	b, learner := visitor(t), school.Learner()
	for range 3 {
		learner.SignIn()
	}
	b.Open(school.URL + "/login?lang=uz&next=/devices")
	b.Expect(403, "/api/auth/login")
	typePassword(b, learner.Phone, schooltest.Password)

	b.WaitText("[data-device-limit]", "Siz 3 ta qurilmadan foydalanmoqdasiz. Yangi qurilma qo'shish uchun mavjud qurilmalardan birini o'chiring")
	b.Accessible()
	b.Screenshots("device-limit")
	b.Click("[data-device] button")

	b.WaitText("#devices", "Shu qurilma")
	assert.Equal(t, 3, b.Count("[data-device]"))
	b.Accessible()
	b.Screenshots("devices")
	b.Click("[data-device] button")
	b.Click("dialog [type=submit]")
	b.WaitText("#devices", "2 tasi band")
}

func TestAHandoffSurvivesAReloadWhileTheLearnerFetchesTheCode(t *testing.T) {
	school := schooltest.New(t)
	b, learner, course := visitor(t), school.Learner(), school.Course()
	learner.Give(course.ID)
	link := school.URL + "/handoff?token=" + learner.HandoffToken(course.ID)

	b.Expect(401, "/api/auth/handoff")
	b.Open(link)
	b.WaitVisible("[data-proof]")
	b.Accessible()
	b.Screenshots("handoff")
	b.Reload()
	typeCode(b, learner.Person)
	b.WaitURL("/learn/" + course.ID)

	// The button in the chat is spent, and still leads a signed-in browser to the course.
	b.Open(link)
	b.WaitURL("/learn/" + course.ID)
}

func TestTheLoginWidgetSignsInOnlyTheTabThatShowedIt(t *testing.T) {
	school := schooltest.New(t)
	b, learner := visitor(t), school.Learner()
	fields := "&" + learner.LoginWidget().Encode()

	b.Open(school.URL + "/login?state=crafted" + fields)
	b.WaitText("#notice", "not completed")

	var back string
	b.Eval(`document.querySelector("#widget script").dataset.authUrl`, &back)
	b.Open(back + fields)
	b.WaitURL("/learn")
}

func TestTheMiniAppsWelcomeLinksAnExistingAccount(t *testing.T) {
	school := schooltest.New(t)
	b, person := visitor(t), school.Person(tgsim.Profile{})
	web := school.SignUp(schooltest.JSON{"email": "aziza@example.uz"})
	b.Viewport(390, 800)
	b.Open(demopage.LaunchURL(school.URL+"/app", person.InitData()))
	b.WaitVisible("[data-welcome]")
	b.Accessible()
	b.Screenshots("welcome")

	b.Click("[data-existing]")
	b.Fill("dialog [name=code]", web.LinkCode())
	b.Click("dialog [type=submit]")

	b.WaitGone("[data-welcome]")
	assert.True(t, web.Me().Bool("user.telegramVerified"))
}
