// Package ops is what an operator needs around the school: alerts, metrics,
// certificates, and a check of the whole set-up.
package ops

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/logging"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/store"
)

// BackupJob names the nightly backup's schedule.
const BackupJob = "backup"

// nearlyFull is the percentage at which a disk's alert is repeated the same day.
const nearlyFull = 98

// Alerts tells the admins of trouble with the machine: of each trouble once a
// day, however often it is met and by however many processes.
type Alerts struct {
	Store  *store.Store
	Clock  clock.Clock
	Config *config.Config
	Outbox *notify.Outbox
	// MeasureDisk is [MeasureDisk], except in tests.
	MeasureDisk func(path string) (Disk, error)
}

// JobFailed tells of a job that has been given up on.
func (a *Alerts) JobFailed(ctx context.Context, failure jobs.Failure) error {
	cause, _, _ := strings.Cut(failure.Err.Error(), "\n")
	cause = text.Truncate(logging.Redactor(a.Config.Secrets())(cause), 500)
	return a.raise(ctx, "job:"+failure.Job, func(lang i18n.Lang) i18n.Markup {
		if failure.Job == BackupJob {
			return lang.HTML("ops.backup_failed", "Cause", cause)
		}
		return lang.HTML("ops.job_failed", "Job", failure.Job, "Cause", cause)
	})
}

// CheckDisks tells of each disk that is fuller than DISK_ALERT_PERCENT.
func (a *Alerts) CheckDisks(ctx context.Context) error {
	disks, err := schoolDisks(a.Config, a.MeasureDisk)
	for _, disk := range disks {
		percent := disk.UsedPercent()
		if percent < int(a.Config.DiskAlertPercent) {
			continue
		}
		trouble := fmt.Sprintf("disk:%s:%t", disk.Path, percent >= nearlyFull)
		err = errors.Join(err, a.raise(ctx, trouble, func(lang i18n.Lang) i18n.Markup {
			return lang.HTML("ops.disk_filling", "Path", disk.Path, "Percent", percent, "Free", Size(disk.Free))
		}))
	}
	return err
}

func (a *Alerts) raise(ctx context.Context, trouble string, compose func(i18n.Lang) i18n.Markup) error {
	now := a.Clock.Now()
	key := "alert:" + trouble + ":" + now.In(a.Config.Zone()).Format(time.DateOnly)
	return a.Store.Tx(ctx, func(ctx context.Context) error {
		if first, err := a.Store.Claim(ctx, key, "alerts", now.Add(25*time.Hour)); !first {
			return err
		}
		return a.Outbox.ToAdmins(ctx, func(lang i18n.Lang) notify.Message { return notify.Say(compose(lang)) })
	})
}
