package config

// Operations configures TLS, backups and monitoring.
type Operations struct{}

func (Operations) check(*report) {}
