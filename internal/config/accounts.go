package config

import "time"

// Accounts configures the ways in and the proofs that they ask for.
type Accounts struct {
	CodeTTL         time.Duration `env:"CODE_TTL" envDefault:"10m"`
	CodeTries       Positive      `env:"CODE_TRIES" envDefault:"5"`
	CodeTriesWindow time.Duration `env:"CODE_TRIES_WINDOW" envDefault:"15m"`
	CodeBlock       time.Duration `env:"CODE_BLOCK" envDefault:"30m"`
	LinkCodeTTL     time.Duration `env:"LINK_CODE_TTL" envDefault:"15m"`
	EmailLinkTTL    time.Duration `env:"EMAIL_LINK_TTL" envDefault:"24h"`
	StepUpTTL       time.Duration `env:"STEP_UP_TTL" envDefault:"5m"`
	SignUpGrace     time.Duration `env:"SIGN_UP_GRACE" envDefault:"15m"`

	PasswordFailures       Positive      `env:"PASSWORD_FAILURES" envDefault:"5"`
	PasswordFailuresWindow time.Duration `env:"PASSWORD_FAILURES_WINDOW" envDefault:"10m"`
	PasswordPause          time.Duration `env:"PASSWORD_PAUSE" envDefault:"30m"`

	SignInRatePerAddress  Count `env:"SIGN_IN_RATE_PER_ADDRESS" envDefault:"10"`
	SignInRatePerTelegram Count `env:"SIGN_IN_RATE_PER_TELEGRAM_ID" envDefault:"5"`
	FormRatePerAddress    Count `env:"FORM_RATE_PER_ADDRESS" envDefault:"60"`

	FlagAtDeletions     Positive      `env:"FLAG_AT_DELETIONS" envDefault:"3"`
	FlagDeletionsWithin time.Duration `env:"FLAG_DELETIONS_WITHIN" envDefault:"720h"`

	RequirePhone bool `env:"REQUIRE_PHONE" envDefault:"false"`

	SMTPURL  string `env:"SMTP_URL" secret:"true" example:"smtp://user:password@mail.example.uz:587"`
	MailFrom string `env:"MAIL_FROM" example:"school@example.uz"`

	GoogleClientID     string `env:"GOOGLE_CLIENT_ID" example:"1234-abcd.apps.googleusercontent.com"`
	GoogleClientSecret string `env:"GOOGLE_CLIENT_SECRET" secret:"true" example:"the-secret-from-Google"`
	GoogleIssuer       URL    `env:"GOOGLE_ISSUER" envDefault:"https://accounts.google.com"`

	// TelegramClientID is the bot's id unless it is given.
	TelegramClientID     string `env:"TELEGRAM_CLIENT_ID" example:"123456789"`
	TelegramClientSecret string `env:"TELEGRAM_CLIENT_SECRET" secret:"true" example:"the-secret-from-BotFather"`
	TelegramIssuer       URL    `env:"TELEGRAM_ISSUER" envDefault:"https://oauth.telegram.org"`
}

func (a Accounts) check(r *report) {
	r.together("SMTP_URL", "MAIL_FROM")
	r.together("GOOGLE_CLIENT_ID", "GOOGLE_CLIENT_SECRET")
}
