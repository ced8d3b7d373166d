package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/config"
)

func TestAMalformedSettingIsNamedWithAnExample(t *testing.T) {
	for name, value := range map[string]string{
		"BOT_TOKEN":           "not a token",
		"PUBLIC_URL":          "http://school.example.uz",
		"ADMIN_IDS":           "@teacher",
		"LISTEN_ADDR":         "8080",
		"TRUSTED_PROXIES":     "nginx",
		"DATABASE_URL":        "mysql://root:hunter2hunter2@db/school",
		"SECRET_KEY":          "hunter2",
		"DEFAULT_LANGUAGE":    "de",
		"TIMEZONE":            "Tashkent",
		"TELEGRAM_MODE":       "push",
		"DEVICE_LIMITS":       "free:3,pro:3",
		"MAX_SESSIONS":        "0",
		"CODE_TTL":            "10",
		"HANDOFF_TTL":         "-5m",
		"API_RATE_PER_MINUTE": "-1",
		"REQUIRE_PHONE":       "maybe",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := config.Load(map[string]string{name: value})
			require.Error(t, err)
			assert.Regexp(t, `^`+name+`: [^\n]+ \(example: `+name+`=.+\)$`, err.Error())
			assert.NotContains(t, err.Error(), "hunter2")
		})
	}
}

func TestEveryMissingSettingIsReportedAtOnce(t *testing.T) {
	_, err := config.Load(map[string]string{"GOOGLE_CLIENT_ID": "id"}, "BOT_TOKEN", "PUBLIC_URL")
	require.Error(t, err)
	assert.Len(t, strings.Split(err.Error(), "\n"), 3)
	assert.ErrorContains(t, err, "GOOGLE_CLIENT_SECRET: it is required along with GOOGLE_CLIENT_ID")
}

func TestSettingsWorkAsPeopleTypeAndSaveThem(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("token", []byte("42:SECRET-TOKEN\r\n"), 0o600))
	dotEnv := "\ufeffPUBLIC_URL=https://School.example.uz:443/\r\nexport ADMIN_IDS=\"1, 2,\"\r\nCODE_TTL=\r\nSCHOOL_NAME=File\r\n" +
		"AI_API_KEY=ab$CD1#x${E}\r\n"
	require.NoError(t, os.WriteFile(".env", []byte(dotEnv), 0o600))
	t.Setenv("BOT_TOKEN_FILE", filepath.Join(".", "token"))
	t.Setenv("SCHOOL_NAME", "Oʻquv markazi")

	values, err := config.Environment()
	require.NoError(t, err)
	c, err := config.Load(values, "BOT_TOKEN")
	require.NoError(t, err)

	assert.Equal(t, "https://school.example.uz/app", c.Link("/app"))
	assert.Equal(t, config.UserIDs{1, 2}, c.AdminIDs)
	assert.Equal(t, 10*time.Minute, c.CodeTTL)
	assert.Equal(t, "Oʻquv markazi", c.SchoolName)
	assert.Subset(t, c.Secrets(), []string{"42:SECRET-TOKEN", "ab$CD1#x${E}"})
}

func TestAMalformedDotEnvIsNamedByItsLineAndNotQuoted(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile(".env", []byte("# Ours\r\nSCHOOL_NAME=\"Two\r\nlines\"\r\nPAYME_KEY='hunter2\r\nTIMEZONE=UTC\r\n"), 0o600))

	_, err := config.Environment()

	require.ErrorContains(t, err, "at line 4")
	assert.NotContains(t, err.Error(), "hunter2")
}
