package config

import (
	"cmp"
	"time"
)

// Sharing configures how shared accounts are noticed and answered.
type Sharing struct {
	BlockAtDevices     Positive      `env:"BLOCK_AT_DEVICES" envDefault:"5"`
	BlockAtDevicesIn   time.Duration `env:"BLOCK_AT_DEVICES_WINDOW" envDefault:"24h"`
	DevicesBlock       time.Duration `env:"DEVICES_BLOCK" envDefault:"24h"`
	SimultaneousFor    time.Duration `env:"SIMULTANEOUS_PLAYBACK" envDefault:"1m"`
	TravelKm           Positive      `env:"TRAVEL_MIN_KM" envDefault:"500"`
	TravelKmPerHour    Positive      `env:"TRAVEL_MAX_KMH" envDefault:"900"`
	TurnsWindow        time.Duration `env:"TURNS_WINDOW" envDefault:"168h"`
	EvidenceWindow     time.Duration `env:"EVIDENCE_WINDOW" envDefault:"720h"`
	RiskNetworks       Positive      `env:"RISK_NETWORKS" envDefault:"5"`
	RiskCities         Positive      `env:"RISK_CITIES" envDefault:"3"`
	VPNRanges          Ranges        `env:"VPN_RANGES" example:"203.0.113.0/24,2001:db8::/32"`
	OffenceCooldown    time.Duration `env:"OFFENCE_COOLDOWN" envDefault:"6h"`
	OffenceLifetime    time.Duration `env:"OFFENCE_LIFETIME" envDefault:"4320h"`
	SecondOffenceBlock time.Duration `env:"SECOND_OFFENCE_BLOCK" envDefault:"24h"`
	AlertFoldWindow    time.Duration `env:"ALERT_FOLD_WINDOW" envDefault:"6h"`
	DigestHour         Count         `env:"DIGEST_HOUR" envDefault:"9"`
	DigestDisplaced    Count         `env:"DIGEST_MAX_DISPLACED" envDefault:"1000"`
	DigestLimitHits    Count         `env:"DIGEST_MAX_LIMIT_HITS" envDefault:"100"`
	DigestRefusalsRise Count         `env:"DIGEST_MAX_401_RISE_PERCENT" envDefault:"50"`
	GeoIPDB            string        `env:"GEOIP_DB" example:"/var/lib/darsxona/geoip.mmdb"`
	GeoIPSource        URL           `env:"GEOIP_URL" example:"https://mirror.example.uz/dbip"`
}

// GeoIPPath is where the location database is kept.
func (c *Config) GeoIPPath() string { return cmp.Or(c.GeoIPDB, c.DataPath("geoip.mmdb")) }

// UpdatesGeoIP reports whether the school renews the location database by
// itself. A file that the operator has brought is not overwritten unasked.
func (s Sharing) UpdatesGeoIP() bool { return s.GeoIPDB == "" || s.GeoIPSource != "" }

func (s Sharing) check(r *report) {
	if s.DigestHour > 23 {
		r.reject("DIGEST_HOUR", "it must be an hour of the day, from 0 to 23")
	}
	if s.BlockAtDevices == 1 {
		r.reject("BLOCK_AT_DEVICES", "a block at one device would stop everyone")
	}
}
