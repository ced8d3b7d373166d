package panel_test

import (
	"context"
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/account"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

func (c *class) say(who *schooltest.Client, text, parentID string) string {
	c.T.Helper()
	return who.Post(c.api("/comments"), schooltest.JSON{"text": text, "parentId": parentID}).OK().String("id")
}

func TestRepliesGatherUnderTheCommentThatBeganTheThread(t *testing.T) {
	c := newClass(t)
	classmate := c.classmate()
	question := c.say(c.browser, "  <b>Nega</b> shunday?\r\nTushunmadim. ", "")
	answer := c.say(classmate, "Chunki…", question)
	c.say(c.browser, "Rahmat!", answer)
	classmate.Put("/api/learn/comments/"+question+"/like", nil).OK()

	page := classmate.Get(c.api("/comments")).OK()
	assert.Equal(t, []int{1, 3}, []int{page.Len("comments"), page.Int("total")})
	assert.Equal(t, "<b>Nega</b> shunday?\nTushunmadim.", page.String("comments.0.text"))
	assert.Equal(t, c.learner.Account().Name(), page.String("comments.0.author"))
	assert.Equal(t, []any{1, true, false}, []any{page.Int("comments.0.likes"), page.Bool("comments.0.liked"), page.Bool("comments.0.mine")})
	assert.Equal(t, "Rahmat!", page.String("comments.0.replies.1.text"))
	assert.NotContains(t, string(page.Body), c.learner.ID, "an account's code would let a classmate forge its watermark")

	c.browser.Post("/api/learn/lessons/"+c.course.Lessons[1].ID+"/comments", schooltest.JSON{"text": "x", "parentId": question}).Refused(404, "NOT_FOUND")
}

func TestACommentHasFromOneToFourThousandCharactersAndShowsNoPhone(t *testing.T) {
	c := newClass(t)
	c.browser.Post(c.api("/comments"), schooltest.JSON{"text": " \n\x00"}).Refused(400, "INVALID_INPUT")
	refusal := c.browser.Post(c.api("/comments"), schooltest.JSON{"text": strings.Repeat("я", 4001)}).Refused(400, "INVALID_INPUT")
	assert.Contains(t, refusal.String("fields.text"), "4000")
	c.say(c.browser, strings.Repeat("я", 4000), "")

	c.say(c.browser, "Javob 1 250 000 000, raqamim "+c.learner.Phone, "")
	assert.Equal(t, "Javob 1 250 000 000, raqamim •••", c.classmate().Get(c.api("/comments")).String("comments.0.text"))
}

func TestCommentsWrittenAtOnceAreEachOnExactlyOnePage(t *testing.T) {
	c := newClass(t)
	written := schooltest.Parallel(25, func(i int) string { return c.say(c.browser, strconv.Itoa(i), "") })
	var read []string
	for cursor, pages := "", 0; pages == 0 || cursor != ""; pages++ {
		page := c.browser.Get(c.api("/comments?cursor=" + cursor)).OK()
		for i := range page.Len("comments") {
			read = append(read, page.String("comments."+strconv.Itoa(i)+".id"))
		}
		cursor = page.String("next")
		c.say(c.browser, "meanwhile", "")
	}
	assert.ElementsMatch(t, written, read)
}

func TestAHiddenCommentLeavesItsRepliesAndOnlyStaffsHidingIsUndone(t *testing.T) {
	c := newClass(t)
	classmate, ctx := c.classmate(), t.Context()
	rude := c.say(c.browser, "rude words", "")
	reply := c.say(classmate, "calm down", rude)
	c.browser.Delete("/api/learn/comments/"+reply, nil).Refused(404, "NOT_FOUND")

	require.NoError(t, c.Learning.SetHidden(ctx, store.ByAdmin(1, ""), rude, true))
	page := classmate.Get(c.api("/comments")).OK()
	assert.NotContains(t, string(page.Body), "rude words")
	assert.Equal(t, "calm down", page.String("comments.0.replies.0.text"))

	classmate.Delete("/api/learn/comments/"+reply, nil).OK()
	assert.Zero(t, classmate.Get(c.api("/comments")).Len("comments"))
	for _, id := range []string{rude, reply} {
		require.NoError(t, c.Learning.SetHidden(ctx, store.ByAdmin(1, ""), id, false))
	}
	page = classmate.Get(c.api("/comments")).OK()
	assert.Equal(t, "rude words", page.String("comments.0.text"))
	assert.Zero(t, page.Len("comments.0.replies"))
}

func TestTheBotTellsOfAStaffReplyWithoutNamingTheLesson(t *testing.T) {
	c := newClass(t)
	c.lesson = c.course.Lessons[1].ID
	question := c.say(c.browser, "Savol", "")
	staff := &session.Actor{User: c.Learner().Account(), Session: &store.Session{Scope: store.ScopeStaff}}
	_, err := c.Learning.Reply(t.Context(), staff, question, "See "+schooltest.LessonMarker)
	require.NoError(t, err)

	message, err := json.Marshal(c.learner.Last())
	require.NoError(t, err)
	link := "/learn/" + c.course.ID + "?reply=latest"
	assert.Contains(t, string(message), "has replied to your comment")
	assert.Contains(t, string(message), link)
	assert.NotContains(t, string(message), schooltest.LessonMarker)
	assert.NotContains(t, string(message), c.lesson)

	assert.Equal(t, "/learn/"+c.course.ID+"?lesson="+c.lesson+"#comments", c.browser.Page(link).Header.Get("Location"))
	page := c.browser.Get(c.api("/comments")).OK()
	assert.True(t, page.Bool("comments.0.replies.0.staff"))
	assert.Equal(t, c.Config.SchoolName, page.String("comments.0.replies.0.author"))
}

func TestCommentsAreInALearnersExportAndGoWithErasure(t *testing.T) {
	c := newClass(t)
	id := c.say(c.browser, "my own words", "")
	exported := func() string {
		export := &account.Export{User: c.learner.Account(), Sections: map[string]any{}}
		require.NoError(t, c.Accounts.Exporting.Fire(t.Context(), export))
		encoded, err := json.Marshal(export.Sections)
		require.NoError(t, err)
		return string(encoded)
	}
	assert.Contains(t, exported(), "my own words")

	require.NoError(t, c.Store.Tx(t.Context(), func(ctx context.Context) error { return c.Accounts.Erasing.Fire(ctx, c.learner.Account()) }))
	assert.Contains(t, exported(), id)
	assert.NotContains(t, exported(), "my own words")
}
