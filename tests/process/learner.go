//go:build linux

package process

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"errors"
	"fmt"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/seed"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store"
)

// Course is a course on sale, and its first lesson.
type Course struct{ ID, LessonID string }

// Course adds a course that plays the sample clip, without ffmpeg.
func (s *School) Course() Course {
	s.T.Helper()
	course := &store.Course{Slug: store.NewID(), Title: "Sample", Price: store.Price{Stars: 250}, Status: store.Published}
	database := s.DB.Open(s.T, clock.System{})
	lessons, err := seed.Course(s.T.Context(), database, config.School{DataDir: s.Settings["DATA_DIR"]}, course,
		seed.Module{Title: "Module", Lessons: []string{"Lesson"}})
	require.NoError(s.T, errors.Join(err, database.Close()))
	return Course{ID: course.ID, LessonID: lessons[0].ID}
}

// Learner takes the steps from the shop to a lesson. A step that fails can be taken again.
type Learner struct {
	*tgsim.User
	// App is their Mini App, and Panel the device that they watch on.
	App, Panel *Client
	// OrderID and Charge are of their latest purchase.
	OrderID string
	Charge  *tgsim.Charge

	payURL, playlistURL string
	asked               codeRequest
}

// Learner adds someone who has no account yet.
func (s *School) Learner() *Learner {
	return &Learner{User: s.Person(), App: s.Device(), Panel: s.Device()}
}

// Viewer returns a learner who has bought a course and started its lesson.
func (s *School) Viewer(course Course) *Learner {
	s.T.Helper()
	l, ctx := s.Learner(), s.Context()
	require.NoError(s.T, l.OpenApp())
	require.NoError(s.T, l.Order(course))
	require.NoError(s.T, l.PayOrder(ctx))
	require.NoError(s.T, l.Charge.Update.Wait(ctx))
	require.NoError(s.T, l.HandOff(ctx))
	require.NoError(s.T, l.Play(course))
	return l
}

// OpenApp launches the Mini App, which signs in.
func (l *Learner) OpenApp() error {
	return l.App.SignIn("/api/auth/telegram", JSON{"initData": l.InitData()})
}

// Order orders a course for Stars.
func (l *Learner) Order(course Course) error {
	order, err := l.App.Post("/api/shop/orders", JSON{"courseId": course.ID, "provider": "stars", "acceptTerms": true})
	if err == nil {
		l.OrderID, l.payURL = order.String("id"), order.String("payUrl")
	}
	return err
}

// PayOrder pays in Telegram, and returns as the money moves.
func (l *Learner) PayOrder(ctx context.Context, options ...tgsim.PayOption) (err error) {
	l.Charge, err = l.Pay(ctx, l.payURL, options...)
	return err
}

var codeInMessage = regexp.MustCompile(`<code>(\d{6})</code>`)

// HasCode matches a message that holds a sign-in code.
func HasCode(message tgsim.Message) bool { return codeInMessage.MatchString(message.HTML) }

// Code returns the code in a message that has one.
func Code(message tgsim.Message) string { return codeInMessage.FindStringSubmatch(message.HTML)[1] }

// AskForCode follows a new handoff link on the Panel device, and returns the id
// of the request for a code. It is empty if the device is known, and now signed in.
func (l *Learner) AskForCode() (requestID string, err error) {
	handoff, err := l.App.Post("/api/shop/handoff", JSON{})
	if err != nil {
		return "", err
	}
	link, err := url.Parse(handoff.String("url"))
	if err != nil {
		return "", err
	}
	err = l.Panel.SignIn("/api/auth/handoff", JSON{"token": link.Query().Get("token")})
	if refusal, ok := errors.AsType[*Refusal](err); ok && refusal.String("code") == "REVERIFY_REQUIRED" {
		return refusal.String("requestId"), nil
	}
	return "", err
}

// codeRequest is a sign-in that waits for its code.
type codeRequest struct {
	id string
	// after is the last message that cannot hold the code.
	after   int
	refused bool
}

// HandOff signs the Panel device in, with the bot's code if it is asked for.
// Taken again, it goes on with the same request, as the school limits new codes.
func (l *Learner) HandOff(ctx context.Context) (err error) {
	if l.asked.id == "" {
		l.asked = codeRequest{after: l.Mark()}
		if l.asked.id, err = l.AskForCode(); l.asked.id == "" {
			return err
		}
	}
	message, err := l.WaitAfter(ctx, l.asked.after, HasCode)
	if err != nil {
		if l.asked.refused {
			l.asked.id = "" // the code was spent by a call whose answer was lost
		}
		return fmt.Errorf("wait for the code: %w", err)
	}
	err = l.Panel.SignIn("/api/auth/reverify", JSON{"requestId": l.asked.id, "code": Code(message)})
	if refusal, ok := errors.AsType[*Refusal](err); ok && refusal.String("code") == "INVALID_CODE" {
		l.asked.after, l.asked.refused = message.ID, true // it may be that of an earlier request
	} else if err == nil {
		l.asked.id = ""
	}
	return err
}

// Play starts the course's lesson.
func (l *Learner) Play(course Course) error {
	playback, err := l.Panel.Post("/api/learn/lessons/"+course.LessonID+"/play", JSON{})
	if err == nil {
		l.playlistURL = playback.String("playlistUrl")
	}
	return err
}

var (
	firstEntry = regexp.MustCompile(`(?m)^([^#\n]+)$`)
	keyEntry   = regexp.MustCompile(`METHOD=AES-128,URI="([^"]+)"`)
)

// Watch does as a player does: it follows the playlists to the key and the first
// segment, and returns the segment decrypted.
func (l *Learner) Watch() ([]byte, error) {
	var err error
	type file struct {
		url  string
		body []byte
	}
	follow := func(from file, entry *regexp.Regexp) (to file) {
		if err != nil {
			return to
		}
		match := entry.FindSubmatch(from.body)
		if match == nil {
			err = fmt.Errorf("nothing matches %s in %s", entry, from.body)
			return to
		}
		var response *Response
		to.url = path.Join(path.Dir(from.url), string(match[1]))
		if response, err = l.Panel.Get(to.url); err == nil {
			to.body = response.Body
		}
		return to
	}
	master := follow(file{"/", []byte(strings.TrimPrefix(l.playlistURL, "/"))}, firstEntry)
	playlist := follow(master, firstEntry)
	key, segment := follow(playlist, keyEntry), follow(playlist, firstEntry)
	if err != nil {
		return nil, err
	}
	return decryptFirstSegment(key.body, segment.body)
}

// decryptFirstSegment follows RFC 8216 and uses none of the school's own code.
func decryptFirstSegment(key, segment []byte) ([]byte, error) {
	const packetSize, syncByte = 188, 0x47
	block, err := aes.NewCipher(key)
	if err != nil || len(segment) == 0 || len(segment)%aes.BlockSize != 0 {
		return nil, errors.Join(errors.New("the segment is not AES-128"), err)
	}
	cipher.NewCBCDecrypter(block, make([]byte, aes.BlockSize)).CryptBlocks(segment, segment)
	plain := segment[:max(0, len(segment)-int(segment[len(segment)-1]))]
	for at := 0; at == 0 || at < len(plain); at += packetSize {
		if at+packetSize > len(plain) || plain[at] != syncByte {
			return nil, errors.New("the segment does not decrypt to MPEG-TS")
		}
	}
	return plain, nil
}
