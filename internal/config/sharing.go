package config

import "time"

// Sharing configures how shared accounts are noticed and answered.
type Sharing struct {
	OffenceCooldown time.Duration `env:"OFFENCE_COOLDOWN" envDefault:"6h"`
	GeoIPDB         string        `env:"GEOIP_DB" example:"/var/lib/darsxona/geoip.mmdb"`
}

func (Sharing) check(*report) {}
