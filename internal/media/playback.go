package media

import (
	"context"
	"net/netip"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/device"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/hls"
	"github.com/darsxona/darsxona/internal/mark"
	"github.com/darsxona/darsxona/internal/session"
	"github.com/darsxona/darsxona/store"
)

// Path is the URL path under which videos are served.
const Path = "/media/"

// ErrLapsed refuses a media URL that has had its time. Asking to play again gives a new one.
var ErrLapsed = fault.New(fault.Forbidden, "PLAYBACK_EXPIRED")

const (
	passPurpose = "playback"
	// deviceGrace is how much longer a URL lasts for a client that shows its device.
	deviceGrace = 6 * time.Hour
)

// pass is what a media URL carries, sealed. It grants nothing by itself: it
// names the session that each request is checked against.
type pass struct {
	SessionID string     `json:"s"`
	CourseID  string     `json:"c"`
	VideoID   string     `json:"v"`
	Address   netip.Addr `json:"a"`
	// Expiry, in Unix seconds, allows for slow speed and a few pauses.
	Expiry int64 `json:"x"`
}

func lifetime(videoSeconds float64) time.Duration {
	return time.Duration(1.5*videoSeconds)*time.Second + 5*time.Minute
}

// OpenLesson returns a lesson if it has its video and its course is open to the learner.
func (s *Service) OpenLesson(ctx context.Context, user *store.User, lessonID string) (*store.Playable, error) {
	lesson, err := s.Store.Playable(ctx, lessonID)
	if err != nil {
		return nil, err
	}
	return lesson, s.Access.Check(ctx, user, lesson.CourseID)
}

// Start returns the path of a playlist that only this session can use. The
// caller has opened the lesson and recorded the viewer.
func (s *Service) Start(ctx context.Context, actor *session.Actor, lesson *store.Playable, position float64) (string, error) {
	if err := s.spend(ctx, actor, 0); err != nil {
		return "", err
	}
	token, err := s.Keys.Seal(passPurpose, pass{
		SessionID: actor.Session.ID, CourseID: lesson.CourseID, VideoID: lesson.VideoID,
		Address: actor.Client.Address, Expiry: s.Clock.Now().Add(lifetime(lesson.Seconds)).Unix(),
	})
	if err != nil {
		return "", err
	}
	return Path + token + "/" + hls.MasterName, s.Started.Fire(ctx, Viewing{Actor: actor, LessonID: lesson.ID, Position: position})
}

// Request is a call for some part of a video.
type Request struct {
	// Token is the part of the URL after [Path].
	Token  string
	Client device.Client
	// Bearer is the access token in the headers, if there is one.
	Bearer string
}

// Stream is a video that one request may read from.
type Stream struct {
	Layout hls.Layout
	Key    []byte

	actor *session.Actor
	video *store.Video
}

// Open admits a request if its session is live on this very device and the
// course is open to it at this very moment.
func (s *Service) Open(ctx context.Context, r Request) (*Stream, error) {
	p, err := s.passes.Get(r.Token, s.unseal)
	if err != nil {
		return nil, fault.ErrNotFound
	}
	actor, err := s.viewer(ctx, p, r)
	if err != nil {
		return nil, err
	}
	if err := s.Access.Check(ctx, actor.User, p.CourseID); err != nil {
		return nil, err
	}
	video, err := s.videos.Get(p.VideoID, func(id string) (*store.Video, error) { return s.Store.Video(ctx, id) })
	if err != nil {
		return nil, err
	}
	return &Stream{Layout: video.Layout, Key: video.Key, actor: actor, video: video}, nil
}

func (s *Service) unseal(token string) (p pass, err error) {
	err = s.Keys.Open(passPurpose, token, &p)
	return p, err
}

func (s *Service) viewer(ctx context.Context, p pass, r Request) (actor *session.Actor, err error) {
	grace := deviceGrace
	switch {
	case r.Bearer != "":
		actor, err = s.Sessions.Authenticate(ctx, r.Bearer, r.Client)
	case r.Client.Key != "":
		actor, err = s.Sessions.Check(ctx, p.SessionID, r.Client)
	case isSystemPlayer(r.Client) && r.Client.Address == p.Address:
		actor, err = s.Sessions.CheckUnbound(ctx, p.SessionID, r.Client)
		grace = 0
	default:
		err = session.ErrMissing
	}
	switch {
	case err != nil:
		return nil, err
	case actor.Session.Scope != store.ScopePanel:
		return nil, session.ErrWrongScope
	case actor.Session.ID != p.SessionID, s.Clock.Now().After(time.Unix(p.Expiry, 0).Add(grace)):
		return nil, ErrLapsed
	}
	return actor, nil
}

// isSystemPlayer recognises the player of old iPhones, which may send no cookie.
func isSystemPlayer(c device.Client) bool { return strings.HasPrefix(c.UserAgent, "AppleCoreMedia/") }

// Segment counts a segment against the day's cap and returns the path of the
// viewer's own variant of it. Nothing in a request has a say in which that is.
func (s *Service) Segment(ctx context.Context, stream *Stream, rendition string, index int) (string, error) {
	video := stream.video
	if !video.Layout.HasSegment(rendition, index) {
		return "", fault.ErrNotFound
	}
	if err := s.spend(ctx, stream.actor, hls.SegmentSeconds); err != nil {
		return "", err
	}
	viewing := Viewing{Actor: stream.actor, LessonID: video.LessonID, Position: float64(index * hls.SegmentSeconds)}
	if err := s.Fetched.Fire(ctx, viewing); err != nil {
		return "", err
	}
	variant := mark.Variant(video.MarkSeed, stream.actor.User.ID, index)
	return hls.SegmentPath(s.Config.VideoDir(video.ID), rendition, variant, index), nil
}
