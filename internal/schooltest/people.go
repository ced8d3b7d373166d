package schooltest

import (
	"cmp"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/seed"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

// Password is every test learner's password.
const Password = "tokcha ustida uch kitob"

var codeInMessage = regexp.MustCompile(`<code>(\d{6})</code>`)

// Person is someone on Telegram who has started the bot.
type Person struct {
	*tgsim.User
	school *School
}

// Person adds someone to Telegram, English-speaking unless the profile says otherwise.
// They have no account yet.
func (s *School) Person(profile tgsim.Profile) *Person {
	profile.Language, profile.Started = cmp.Or(profile.Language, "en"), true
	return &Person{User: s.Telegram.NewUser(profile), school: s}
}

// Say writes to the bot, and returns the last thing that it has then said in the chat.
func (p *Person) Say(text string) tgsim.Message {
	p.school.T.Helper()
	p.school.Settle()
	mark := p.Mark()
	_, err := p.Send(text)
	require.NoError(p.school.T, err)
	reply := p.Last()
	require.Greater(p.school.T, reply.ID, mark, "the bot did not answer %q", text)
	return reply
}

// Push presses a message's button, settles, and returns the toast that it showed.
func (p *Person) Push(message tgsim.Message, label string) string {
	p.school.T.Helper()
	callback, err := p.Tap(message, label)
	require.NoError(p.school.T, err)
	answer, err := callback.Answer(p.school.Context())
	require.NoError(p.school.T, err)
	p.school.Settle()
	return answer.Text
}

// Inbox settles, and returns all that the bot has said in the chat.
func (p *Person) Inbox() []tgsim.Message {
	p.school.T.Helper()
	p.school.Settle()
	return p.Received()
}

// Last settles, and returns the bot's latest message.
func (p *Person) Last() tgsim.Message {
	p.school.T.Helper()
	inbox := p.Inbox()
	require.NotEmpty(p.school.T, inbox, "the bot has said nothing")
	return inbox[len(inbox)-1]
}

// Heard settles, and returns the bot's messages that contain part.
func (p *Person) Heard(part string) []tgsim.Message {
	p.school.T.Helper()
	var heard []tgsim.Message
	for _, message := range p.Inbox() {
		if tgsim.Containing(part)(message) {
			heard = append(heard, message)
		}
	}
	return heard
}

// Code settles, and returns the latest code that the bot has sent.
func (p *Person) Code() (code string) {
	p.school.T.Helper()
	for _, message := range p.Inbox() {
		if match := codeInMessage.FindStringSubmatch(message.HTML); match != nil {
			code = match[1]
		}
	}
	require.NotEmpty(p.school.T, code, "the bot has sent no code")
	return code
}

// OpenApp launches the Mini App on a new client, which is then signed in to the shop.
func (p *Person) OpenApp() *Client {
	p.school.T.Helper()
	app := p.school.Device()
	app.SignIn("/api/auth/telegram", JSON{"initData": p.InitData()}).OK()
	return app
}

// Widget returns the body of a new sign-in by the Login Widget.
func (p *Person) Widget() JSON {
	// The clock stands still, so a field that the school ignores makes each one new.
	photo := tgsim.Field("photo_url", "https://t.me/i/userpic/"+strconv.FormatInt(p.school.serial.Add(1), 10))
	body := JSON{}
	for name, values := range p.LoginWidget(photo) {
		body[name] = values[0]
	}
	return body
}

// Learner is a person with an account, a proven phone and [Password], and no
// device or course yet.
type Learner struct {
	*Person
	// ID is the account's. The Telegram id is Profile().ID.
	ID    string
	Phone string
	// App is their Mini App, signed in to the shop.
	App *Client
}

// Learner adds a learner. A profile may be given.
func (s *School) Learner(profile ...tgsim.Profile) *Learner {
	s.T.Helper()
	person := s.Person(append(profile, tgsim.Profile{})[0])
	l := &Learner{Person: person, App: person.OpenApp(), Phone: "+" + strings.TrimPrefix(person.Profile().Phone, "+")}
	l.ID = l.App.Get("/api/auth/session").OK().String("user.id")

	hash, err := s.Passwords.Hash(s.T.Context(), Password)
	require.NoError(s.T, err)
	l.Update(func(u *store.User) { u.Phone, u.PhoneVerified, u.PasswordHash = l.Phone, true, hash })
	return l
}

// Account reads the learner's account.
func (l *Learner) Account() *store.User {
	l.school.T.Helper()
	user, err := l.school.Store.User(l.school.T.Context(), l.ID)
	require.NoError(l.school.T, err)
	return user
}

// Update changes the learner's account behind the rules' back.
func (l *Learner) Update(edit func(*store.User)) {
	l.school.T.Helper()
	_, err := l.school.Store.UpdateUser(l.school.T.Context(), l.ID, store.BySystem(), edit)
	require.NoError(l.school.T, err)
}

// TrySignIn signs in to the panel on a client, by password.
func (l *Learner) TrySignIn(c *Client) *Response {
	l.school.T.Helper()
	return c.SignIn("/api/auth/login", JSON{"login": l.Phone, "password": Password})
}

// SignIn returns a new browser that is signed in to the panel.
func (l *Learner) SignIn() *Client {
	l.school.T.Helper()
	browser := l.school.Browser()
	l.TrySignIn(browser).OK()
	return browser
}

// HandoffToken returns the token of a new link to a course, or to none.
func (l *Learner) HandoffToken(courseID string) string {
	l.school.T.Helper()
	link, err := l.school.Auth.HandoffURL(l.Account(), courseID)
	require.NoError(l.school.T, err)
	parsed, err := url.Parse(link)
	require.NoError(l.school.T, err)
	return parsed.Query().Get("token")
}

// Give grants a course or plan, by id or slug, for its usual term.
func (l *Learner) Give(idOrSlug string) {
	l.school.T.Helper()
	ctx := l.school.T.Context()
	offer, err := l.school.Access.Offer(ctx, idOrSlug)
	require.NoError(l.school.T, err)
	_, _, err = l.school.Access.Give(ctx, l.ID, access.Gift{Offer: offer, Source: store.SourceStaff, Origin: store.BySystem()})
	require.NoError(l.school.T, err)
}

// LessonMarker is in the title and notes of every module and lesson that
// [School.Course] makes, so that a test can search for a leak.
const LessonMarker = "SIRLI"

// Course is a course with its lessons.
type Course struct {
	store.Course
	Lessons []store.Lesson
}

// Course adds a published course of two playable lessons, at 250 Stars or
// 150 000 soʻm for life. Edits change it first.
func (s *School) Course(edits ...func(*store.Course)) *Course {
	s.T.Helper()
	n := strconv.FormatInt(s.serial.Add(1), 10)
	course := &Course{Course: store.Course{
		Slug: "course-" + n, Title: "Course " + n, Description: "What the course teaches.", Features: []string{"Practice"},
		Price: store.Price{Stars: 250, Tiyin: 15_000_000}, Status: store.Published,
	}}
	for _, edit := range edits {
		edit(&course.Course)
	}
	var err error
	course.Lessons, err = seed.Course(s.T.Context(), s.Store, s.Config.School, &course.Course, seed.Module{
		Title: LessonMarker + " module", Lessons: []string{LessonMarker + " first", LessonMarker + " second"}, Notes: LessonMarker + " **notes**",
	})
	require.NoError(s.T, err)
	return course
}

// Pass moves the clock forward.
func (s *School) Pass(d time.Duration) { s.Time.Advance(d) }
