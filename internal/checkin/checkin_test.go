package checkin_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
)

const path = "/api/shop/checkin"

// The server stands far from Tashkent, to show that its own zone plays no part.
func TestMain(m *testing.M) {
	time.Local = time.FixedZone("far west", -11*60*60)
	os.Exit(m.Run())
}

func TestCheckInsEitherSideOfTashkentsMidnightMakeAStreakOfTwo(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	school.Time.Set(time.Date(2027, 3, 31, 18, 59, 0, 0, time.UTC))
	learner := school.Learner()

	require.Equal(t, 1, learner.App.Post(path, nil).OK().Int("streak"))
	school.Pass(2 * time.Minute)
	require.Equal(t, 2, learner.App.Post(path, nil).OK().Int("streak"))
	require.Equal(t, "2027-03-31", learner.App.Get(path+"?month=2027-03").String("days.0.day"))
	require.Equal(t, "2027-04-01", learner.App.Get(path).String("days.0.day"))

	school.Pass(47 * time.Hour)
	require.Equal(t, 2, learner.OpenApp().Get(path).Int("streak"), "today is not over")
	school.Pass(time.Hour)
	require.Zero(t, learner.OpenApp().Get(path).OK().Int("streak"))
	again := learner.OpenApp().Post(path, nil)
	require.Equal(t, []int{1, 2}, []int{again.Int("streak"), again.Int("longest")})
}

func TestCheckingInAgainCountsOnceAndLosesNoNote(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	app := school.Learner().App

	schooltest.Parallel(10, func(int) *schooltest.Response { return app.Post(path, schooltest.JSON{"note": "Oʻqidim"}).OK() })
	require.Equal(t, 1, school.DB.Count(t, "checkins"))
	diary := app.Post(path, schooltest.JSON{"mood": "Great"}).OK()
	require.Equal(t, []any{1, 1, "great", "Oʻqidim"}, []any{diary.Int("streak"), diary.Len("days"), diary.String("days.0.mood"), diary.String("days.0.note")})

	app.Post(path, schooltest.JSON{"mood": "hungry"}).Refused(400, "INVALID_INPUT")
	app.Post(path, schooltest.JSON{"note": strings.Repeat("a", 501)}).Refused(400, "INVALID_INPUT")
	app.Get(path+"?month=%25").Refused(400, "INVALID_INPUT")
}

func TestOnlyThoseWhoAskedAndForgotAreReminded(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t)
	forgetful, diligent, indifferent := school.Learner(), school.Learner(), school.Learner()
	forgetful.App.Put(path+"/reminder", schooltest.JSON{"enabled": true}).OK()
	diligent.App.Put(path+"/reminder", schooltest.JSON{"enabled": true}).OK()
	diligent.App.Post(path, nil).OK()

	school.RunJob("checkin-reminders")
	school.RunJob("checkin-reminders")
	require.Len(t, forgetful.Inbox(), 1)
	require.Empty(t, diligent.Inbox())
	require.Empty(t, indifferent.Inbox())

	reminder := forgetful.Last()
	forgetful.Push(reminder, "Check in")
	require.Contains(t, forgetful.Last().Text, "1 day in a row")
	forgetful.Push(reminder, "Stop reminding me")
	school.Pass(24 * time.Hour)
	school.RunJob("checkin-reminders")
	require.Len(t, forgetful.Inbox(), 1)
	require.Len(t, diligent.Inbox(), 1)
}
