package ops

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/ffmpeg"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/store"
)

// Verdict is how a check came out.
type Verdict string

// The verdicts. Only a failure keeps the school from doing its job.
const (
	Passed  Verdict = "ok"
	Warned  Verdict = "warn"
	Failed  Verdict = "FAIL"
	Skipped Verdict = "skip"
)

// Finding is the outcome of one check. A warning or a failure has a Fix.
type Finding struct {
	Check       string
	Verdict     Verdict
	Detail, Fix string
}

func pass(detail string) Finding      { return Finding{Verdict: Passed, Detail: detail} }
func skip(detail string) Finding      { return Finding{Verdict: Skipped, Detail: detail} }
func warn(detail, fix string) Finding { return Finding{Verdict: Warned, Detail: detail, Fix: fix} }
func fail(detail, fix string) Finding { return Finding{Verdict: Failed, Detail: detail, Fix: fix} }

const (
	checkTimeout = 20 * time.Second
	day          = 24 * time.Hour
	serveOnce    = "start `darsxona serve`"
)

// Doctor checks a school's set-up. It changes nothing, and can run beside serve.
type Doctor struct {
	Config *config.Config
	Clock  clock.Clock
	// MeasureDisk is [MeasureDisk], except in tests.
	MeasureDisk func(path string) (Disk, error)

	// Later checks build on what earlier ones found.
	tokenWorks bool
	store      *store.Store
	migrated   bool
}

// Examine runs every check, and reports each as it ends.
func (d *Doctor) Examine(ctx context.Context, report func(Finding)) {
	for _, check := range []struct {
		name string
		run  func(context.Context) Finding
	}{
		{"token", d.token},
		{"webhook", d.webhook},
		{"public URL", d.publicURL},
		{"database", d.database},
		{"migrations", d.migrations},
		{"secret key", d.key},
		{"ffmpeg", d.ffmpeg},
		{"GeoIP", d.geoIP},
		{"disk", d.disk},
		{"backups", d.backups},
		{"clock", d.clock},
	} {
		ctx, cancel := context.WithTimeout(ctx, checkTimeout)
		finding := check.run(ctx)
		cancel()
		finding.Check = check.name
		report(finding)
	}
	if d.store != nil {
		_ = d.store.Close() // nothing was written
	}
}

// OpenExisting opens the school's database as it is: it neither creates nor migrates one.
func OpenExisting(ctx context.Context, cfg *config.Config) (*store.Store, error) {
	if _, err := os.Stat(cfg.SQLitePath()); cfg.DatabaseURL == "" && errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", cfg.SQLitePath(), store.ErrNoSchool)
	}
	return store.Open(ctx, store.Options{URL: cfg.DatabaseURL, SQLitePath: cfg.SQLitePath(), Clock: clock.System{}})
}

func (d *Doctor) database(ctx context.Context) Finding {
	var err error
	switch d.store, err = OpenExisting(ctx, d.Config); {
	case errors.Is(err, store.ErrNoSchool):
		return warn("there is none at "+d.Config.SQLitePath()+" yet", "check DATA_DIR, or "+serveOnce+", which makes it")
	case err != nil && d.Config.DatabaseURL == "":
		return fail(err.Error(), "run this as the user who owns DATA_DIR; if the file is damaged, restore a backup")
	case err != nil:
		return fail(err.Error(), "start PostgreSQL, and check the host, user, password and database in DATABASE_URL")
	default:
		return pass(string(d.store.Engine()) + " answers")
	}
}

func (d *Doctor) migrations(ctx context.Context) Finding {
	if d.store == nil {
		return skip("it needs the database")
	}
	have, err := d.store.CurrentSchema(ctx)
	want, wantErr := d.store.NewestSchema()
	if err := errors.Join(err, wantErr); err != nil {
		return fail(err.Error(), "give the user in DATABASE_URL the ownership of its database, or restore a backup")
	}
	d.migrated = have > 0
	versions := fmt.Sprintf("the database is at version %d and this binary at %d", have, want)
	switch {
	case have > want:
		return fail(versions, "run the newer darsxona, or restore a backup from before the upgrade")
	case have < want:
		return warn(versions, serveOnce+", which migrates it")
	default:
		return pass(fmt.Sprintf("version %d", have))
	}
}

func (d *Doctor) key(ctx context.Context) Finding {
	if !d.migrated {
		return skip("it needs a migrated database")
	}
	const fix = "put back SECRET_KEY, or secret.key in DATA_DIR: `tar -xf BACKUP secret.key` takes it from a backup"
	key, err := backup.Key(d.Config)
	if err == nil {
		err = d.store.CheckKey(ctx, secret.NewKeyring(key))
	}
	switch {
	case errors.Is(err, store.ErrWrongKey):
		return fail("it is not the one that the database was made with", fix)
	case err != nil:
		return fail(err.Error(), fix)
	default:
		return pass("it fits the database")
	}
}

func (d *Doctor) ffmpeg(ctx context.Context) Finding {
	const fix = "sudo apt install ffmpeg"
	if ffmpeg.Check() != nil {
		return fail("ffmpeg and ffprobe are not on PATH, so no video can be added", fix)
	}
	var encoders strings.Builder
	if _, err := (ffmpeg.Command{Args: []string{"-encoders"}, Stdout: &encoders}).Run(ctx); err != nil {
		return fail(err.Error(), fix)
	}
	if !strings.Contains(encoders.String(), " libx264 ") {
		return fail("this ffmpeg was built without libx264", fix)
	}
	return pass("found, with libx264")
}

func (d *Doctor) geoIP(context.Context) Finding {
	const fix = "darsxona geoip update"
	places := geo.Open(d.Config.GeoIPPath())
	defer places.Close()
	switch status := places.Status(); {
	case errors.Is(status.Err, fs.ErrNotExist):
		return warn("there is no location database, so impossible travel goes unnoticed", fix)
	case !status.Available:
		return fail(fmt.Sprintf("%s cannot be read: %v", d.Config.GeoIPPath(), status.Err), fix)
	case d.Clock.Now().Sub(status.BuiltAt) > 180*day:
		return warn("the location database is from "+status.BuiltAt.Format(time.DateOnly), fix)
	default:
		return pass("built on " + status.BuiltAt.Format(time.DateOnly))
	}
}

func (d *Doctor) disk(context.Context) Finding {
	probe, err := os.CreateTemp(d.Config.DataDir, ".doctor-*")
	if errors.Is(err, fs.ErrNotExist) {
		return warn(d.Config.DataDir+" does not exist yet", "check DATA_DIR, or "+serveOnce+", which makes it")
	}
	if err == nil {
		err = errors.Join(probe.Close(), os.Remove(probe.Name()))
	}
	disks, measuring := schoolDisks(d.Config, d.MeasureDisk)
	if err := errors.Join(err, measuring); err != nil {
		return fail(err.Error(), "make DATA_DIR writable by the user who runs the school, and run this as that user")
	}
	var details []string
	for _, disk := range disks {
		detail := fmt.Sprintf("%s is %d%% full, with %s free", disk.Path, disk.UsedPercent(), Size(disk.Free))
		if disk.UsedPercent() >= int(d.Config.DiskAlertPercent) {
			return fail(detail, "free some space or enlarge the disk")
		}
		details = append(details, detail)
	}
	if len(details) == 0 {
		return skip("disks cannot be measured on this system")
	}
	return pass(strings.Join(details, "; "))
}

func (d *Doctor) backups(context.Context) Finding {
	if d.Config.BackupKeep == 0 {
		return warn("nightly backups are off", "unset BACKUP_KEEP")
	}
	made, err := backup.Nightlies(d.Config.BackupsDir())
	if err != nil {
		return fail(err.Error(), "make BACKUP_DIR a folder that the user who runs the school owns")
	}
	if len(made) == 0 {
		return warn("there is none in "+d.Config.BackupsDir()+" yet", "leave the school running overnight")
	}
	newest := made[len(made)-1]
	detail := fmt.Sprintf("%d kept, the newest from %s", len(made), newest.In(d.Config.Zone()).Format("2006-01-02 15:04"))
	if d.Clock.Now().Sub(newest) > 2*day {
		return warn(detail, "look for job=backup in the log, and check BACKUP_SCHEDULE")
	}
	return pass(detail)
}
