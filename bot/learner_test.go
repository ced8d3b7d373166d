package bot_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

func TestStartGreetsInTheLearnersLanguageAndOpensTheShop(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)

	welcome := school.Person(tgsim.Profile{FirstName: "<i>Oʻtkir</i> & Co", Language: "uz"}).Say("/start")

	assert.Contains(t, welcome.Text, "Assalomu alaykum, <i>Oʻtkir</i> & Co!")
	assert.Equal(t, school.URL+"/app", welcome.Buttons.All()[0].WebApp)
	assert.Zero(t, school.DB.Count(t, "users"), "the account is made by the Mini App, which then welcomes its owner")
}

func TestCoursesListsWhatIsOnSaleInStarsOnly(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	person := school.Person(tgsim.Profile{})
	assert.Contains(t, person.Say("/courses").Text, "No course is on sale")
	school.Course(func(c *store.Course) { c.Title = "A <b>bold</b> course" })
	school.Course(func(c *store.Course) { c.Title, c.Status = "Unfinished", store.Draft })

	list := person.Say("/COURSES@darsxona_bot").Text

	assert.Contains(t, list, "A <b>bold</b> course\n2 lessons · 250\u00a0⭐")
	for _, absent := range []string{"Unfinished", "soʻm", schooltest.LessonMarker} {
		assert.NotContains(t, list, absent)
	}
}

func TestMenusDescribeEveryCommandAndShowAdminsTheirOwn(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	names := func(person *schooltest.Person) (names []string) {
		for _, command := range person.Commands() {
			assert.NotContains(t, command.Description, "command.", "%s has no description", command.Command)
			names = append(names, command.Command)
		}
		return names
	}
	learner := school.Person(tgsim.Profile{Language: "ru"})
	school.WaitUntil("the menus are set", func() bool { return len(school.Admin.Commands()) > len(learner.Commands()) })

	assert.Subset(t, names(learner), []string{"start", "courses", "learn", "help"})
	assert.NotContains(t, names(learner), "block")
	assert.Contains(t, names(school.Admin), "block")
	assert.Equal(t, i18n.Russian.T("command.start"), learner.Commands()[0].Description)
	assert.Equal(t, school.URL+"/app", learner.MenuButton().URL)
	assert.NotContains(t, learner.Say("/help").Text, "/block")
	assert.Contains(t, school.Admin.Say("/help").Text, "/block")
}

func TestLearnersCommandsAreIgnoredInGroups(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	learner, group := school.Learner(), school.Telegram.NewGroup(-1001, "Class")
	learner.Give(school.Course().ID)

	for _, command := range []string{"/learn", "/reset@darsxona_bot", "/start", "hello"} {
		_, err := learner.SendIn(group, command)
		require.NoError(t, err)
	}

	assert.Empty(t, learner.Inbox())
	assert.Empty(t, group.Received())
}
