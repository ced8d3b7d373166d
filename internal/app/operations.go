package app

import (
	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/ops"
)

// operations is backups and monitoring.
type operations struct {
	Backups *backup.School
	Alerts  *ops.Alerts
	// Metrics is nil unless METRICS_ADDR is set.
	Metrics *ops.Metrics
}

func (a *App) wireOperations() error {
	a.Backups = &backup.School{Store: a.Store, Config: a.Config, Clock: a.Clock}
	if a.Config.BackupKeep > 0 {
		a.Jobs.Every(a.Config.BackupSchedule, ops.BackupJob, a.Backups.Nightly)
	}

	if a.Config.MetricsAddr != "" {
		a.Metrics = ops.NewMetrics(a.Store, a.Config)
		a.Web.Answered.On(a.Metrics.Answered)
		a.Jobs.Failed.On(a.Metrics.JobFailed)
	}

	a.Alerts = &ops.Alerts{Store: a.Store, Clock: a.Clock, Config: a.Config, Outbox: a.Outbox, MeasureDisk: ops.MeasureDisk}
	a.Jobs.Failed.On(a.Alerts.JobFailed)
	a.Jobs.Every("*/5 * * * *", "disk-check", a.Alerts.CheckDisks)
	return nil
}
