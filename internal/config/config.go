// Package config reads and validates the settings. Each one is declared once,
// with its name, default and an example for error messages. A setting tagged
// secret can also come from the file named by NAME_FILE, and never reaches a log.
package config

import (
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // minimal images have no zone files

	"github.com/darsxona/darsxona/internal/i18n"
)

// Config is every setting, grouped by subject.
type Config struct {
	School
	Server
	Telegram
	Accounts
	Devices
	Sharing
	Selling
	Video
	Operations
}

// School says what the school is called and where it keeps its state.
type School struct {
	SchoolName      string    `env:"SCHOOL_NAME" envDefault:"Darsxona"`
	DefaultLanguage i18n.Lang `env:"DEFAULT_LANGUAGE" envDefault:"uz"`
	Timezone        Zone      `env:"TIMEZONE" envDefault:"Asia/Tashkent"`
	DataDir         string    `env:"DATA_DIR" envDefault:"./data"`
	DatabaseURL     string    `env:"DATABASE_URL" secret:"true" example:"postgres://darsxona:password@127.0.0.1:5432/darsxona"`
	SecretKey       string    `env:"SECRET_KEY" secret:"true" example:"$(openssl rand -hex 32)"`
}

// Server says how the school is reached, and how it logs.
type Server struct {
	PublicURL        Origin     `env:"PUBLIC_URL" example:"https://school.example.uz"`
	ListenAddr       Address    `env:"LISTEN_ADDR" envDefault:"127.0.0.1:8080"`
	TrustedProxies   Ranges     `env:"TRUSTED_PROXIES" example:"127.0.0.1,10.0.0.0/8"`
	APIRatePerMinute Count      `env:"API_RATE_PER_MINUTE" envDefault:"50"`
	LogLevel         slog.Level `env:"LOG_LEVEL" envDefault:"info"`
	LogFormat        string     `env:"LOG_FORMAT" envDefault:"text"`
}

// Telegram configures the bot.
type Telegram struct {
	BotToken       string  `env:"BOT_TOKEN" secret:"true" example:"123456789:AAE-the-token-from-BotFather"`
	AdminIDs       UserIDs `env:"ADMIN_IDS" example:"111111111,222222222"`
	StaffChatID    int64   `env:"STAFF_CHAT_ID" example:"-1001234567890"`
	TelegramAPIURL URL     `env:"TELEGRAM_API_URL" envDefault:"https://api.telegram.org"`
	TelegramMode   string  `env:"TELEGRAM_MODE" envDefault:"poll"`
}

// Devices sets the limits on devices and sessions.
type Devices struct {
	DeviceLimits       DeviceLimits  `env:"DEVICE_LIMITS" envDefault:"free:3,pro:3,ultra:3"`
	FreeDeviceSwaps    Count         `env:"FREE_DEVICE_SWAPS" envDefault:"2"`
	DeviceSwapWindow   time.Duration `env:"DEVICE_SWAP_WINDOW" envDefault:"720h"`
	MaxSessions        Positive      `env:"MAX_SESSIONS" envDefault:"1"`
	SessionMaxAge      time.Duration `env:"SESSION_MAX_AGE" envDefault:"720h"`
	StaffSessionMaxAge time.Duration `env:"STAFF_SESSION_MAX_AGE" envDefault:"12h"`
	AccessTokenTTL     time.Duration `env:"ACCESS_TOKEN_TTL" envDefault:"24h"`
	HandoffTTL         time.Duration `env:"HANDOFF_TTL" envDefault:"5m"`
}

// Zone is the school's time zone, in which its days begin and end.
func (s School) Zone() *time.Location { return s.Timezone.Location }

// DataPath returns a path inside DATA_DIR.
func (s School) DataPath(names ...string) string {
	return filepath.Join(append([]string{s.DataDir}, names...)...)
}

// KeyPath is where the generated secret key is kept.
func (s School) KeyPath() string { return s.DataPath("secret.key") }

// SQLitePath is the database when DATABASE_URL is empty.
func (s School) SQLitePath() string { return s.DataPath("darsxona.db") }

// MediaDir holds videos, covers and attachments.
func (s School) MediaDir() string { return s.DataPath("media") }

// VideoDir holds one video's encrypted segments.
func (s School) VideoDir(videoID string) string {
	return filepath.Join(s.MediaDir(), "videos", videoID)
}

// CoversDir holds the courses' covers, which are public.
func (s School) CoversDir() string { return filepath.Join(s.MediaDir(), "covers") }

// Link returns the public address of a path.
func (s Server) Link(path string) string { return string(s.PublicURL) + path }

// HTTPS reports whether learners reach the school over TLS.
func (s Server) HTTPS() bool { return strings.HasPrefix(string(s.PublicURL), "https:") }

// IsAdmin reports whether a Telegram id is an admin's.
func (t Telegram) IsAdmin(telegramID int64) bool { return slices.Contains(t.AdminIDs, telegramID) }

// UsesWebhook reports whether Telegram delivers updates, instead of being polled.
func (t Telegram) UsesWebhook() bool { return t.TelegramMode == "webhook" }
