package config_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/config"
)

func TestTheManualListsEverySettingWithItsDefault(t *testing.T) {
	manual, err := os.ReadFile("../../docs/configuration.md")
	require.NoError(t, err)
	var listed, declared []config.Setting
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)`( †)? \\| (?:`(.*?)` )?\\|").FindAllStringSubmatch(string(manual), -1) {
		listed = append(listed, config.Setting{Name: row[1], Secret: row[2] != "", Default: row[3]})
	}
	for _, setting := range config.Settings() {
		declared = append(declared, config.Setting{Name: setting.Name, Secret: setting.Secret, Default: setting.Default})
	}
	assert.ElementsMatch(t, declared, listed)
}
