package app

import (
	"context"
	"time"

	"github.com/darsxona/darsxona/bot"
	"github.com/darsxona/darsxona/internal/authoring"
	"github.com/darsxona/darsxona/internal/insight"
	"github.com/darsxona/darsxona/internal/media"
	"github.com/darsxona/darsxona/internal/roster"
	"github.com/darsxona/darsxona/internal/sheet"
	"github.com/darsxona/darsxona/internal/upload"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/panel/admin"
)

const maxVideo = 10 << 30

// backOffice is the staff's pages.
type backOffice struct {
	Authoring *authoring.Service
	Roster    *roster.Service
	Uploads   *upload.Folder
}

func (a *App) wireBackOffice() error {
	a.Uploads = &upload.Folder{Dir: a.Config.DataPath("uploads"), Limits: map[upload.Kind]int64{
		upload.Video:      maxVideo,
		upload.Leak:       maxVideo,
		upload.Attachment: media.MaxAttachment,
		upload.Learners:   sheet.MaxBytes,
	}}
	tus, err := a.Uploads.Handler(a.Config.Link(admin.UploadsPath))
	if err != nil {
		return err
	}
	a.Authoring = &authoring.Service{Store: a.Store, CoversDir: a.Config.CoversDir()}
	a.Roster = &roster.Service{Store: a.Store, Clock: a.Clock, Access: a.Access, Uploads: a.Uploads, Zone: a.Config.Zone()}

	(&admin.Handler{
		Web: a.Web, Store: a.Store, Clock: a.Clock, Outbox: a.Outbox, Auth: a.Auth, Accounts: a.Accounts, Access: a.Access,
		Authoring: a.Authoring, Roster: a.Roster, Uploads: a.Uploads, Tus: tus,
		Insight: &insight.Service{Store: a.Store, Clock: a.Clock, Zone: a.Config.Zone()},
		Billing: a.Billing, Assistant: a.Assistant, Media: a.Media, Learning: a.Learning, Fraud: a.Fraud, Staff: a.Staff, Places: a.Places,
	}).Route()
	(&bot.BackOffice{Bot: a.Bot, Auth: a.Auth}).Register()

	jobs.Handle(a.Jobs, time.Hour, a.Roster.RunImport)
	a.Jobs.Every("41 * * * *", "abandoned_uploads", func(context.Context) error {
		// Files are stamped by the wall clock, not by the school's.
		return a.Uploads.Sweep(time.Now().Add(-upload.AbandonedAfter))
	})
	return nil
}
