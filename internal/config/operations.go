package config

import (
	"cmp"
	"net/netip"
	"net/url"
	"strings"

	"github.com/robfig/cron/v3"
)

// Operations configures TLS, backups and monitoring.
type Operations struct {
	AutoTLS       bool    `env:"AUTO_TLS" envDefault:"false"`
	HTTPAddr      Address `env:"AUTO_TLS_HTTP_ADDR" envDefault:":80"`
	HTTPSAddr     Address `env:"AUTO_TLS_HTTPS_ADDR" envDefault:":443"`
	ACMEDirectory URL     `env:"ACME_DIRECTORY_URL" envDefault:"https://acme-v02.api.letsencrypt.org/directory"`

	BackupDir      string `env:"BACKUP_DIR" example:"/var/backups/darsxona"`
	BackupKeep     Count  `env:"BACKUP_KEEP" envDefault:"14"`
	BackupSchedule string `env:"BACKUP_SCHEDULE" envDefault:"30 3 * * *"`

	DiskAlertPercent Positive `env:"DISK_ALERT_PERCENT" envDefault:"90"`
	MetricsAddr      Address  `env:"METRICS_ADDR" example:"127.0.0.1:9464"`
}

// BackupsDir holds the nightly backups.
func (c *Config) BackupsDir() string { return cmp.Or(c.BackupDir, c.DataPath("backups")) }

// CertificatesDir holds the certificates and the ACME account of AUTO_TLS.
func (s School) CertificatesDir() string { return s.DataPath("certificates") }

// Domain returns the host of PUBLIC_URL, without a port.
func (s Server) Domain() string { return domainOf(string(s.PublicURL)) }

func domainOf(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return parsed.Hostname()
}

func (o Operations) check(r *report) {
	if public := r.given["PUBLIC_URL"]; o.AutoTLS && public != "" {
		domain := domainOf(public)
		_, notAnAddress := netip.ParseAddr(domain)
		if notAnAddress == nil || !strings.Contains(domain, ".") {
			r.reject("PUBLIC_URL", "with AUTO_TLS it must be https:// and a domain name")
		}
	}
	if _, err := cron.ParseStandard(o.BackupSchedule); err != nil {
		r.reject("BACKUP_SCHEDULE", "it is not a cron expression: "+err.Error())
	}
	if o.DiskAlertPercent > 100 {
		r.reject("DISK_ALERT_PERCENT", "it cannot be over 100")
	}
	if o.MetricsAddr != "" && !isLoopback("http://"+string(o.MetricsAddr)) {
		r.reject("METRICS_ADDR", "it must be a loopback address, as profiles are served there without a password")
	}
}
