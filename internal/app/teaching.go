package app

import (
	"github.com/darsxona/darsxona/internal/learning"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/panel"
)

// teaching is the lessons, their videos and the learner's panel.
type teaching struct {
	Media    *media.Service
	Learning *learning.Service
}

func (a *App) wireTeaching() error {
	a.Media = &media.Service{
		Store: a.Store, Keys: a.Keys, Clock: a.Clock, Config: a.Config, Log: a.Log, Sessions: a.Sessions, Access: a.Access,
	}
	a.Media.Queue = a.Jobs.WorkOnVideo(a.Media)
	a.background = append(a.background, a.Media.RunMeter)

	a.Learning = &learning.Service{
		Store: a.Store, Clock: a.Clock, Config: a.Config, Outbox: a.Outbox, Access: a.Access, Media: a.Media, Checkins: a.Checkins,
	}
	a.Accounts.Exporting.On(a.Learning.Export)
	a.Accounts.Erasing.On(a.Learning.Erase)
	return nil
}

func (a *App) wirePanel() error {
	(&panel.Handler{Web: a.Web, Learning: a.Learning, Media: a.Media, Fraud: a.Fraud}).Route()
	return nil
}
