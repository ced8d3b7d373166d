package logging_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/darsxona/darsxona/internal/logging"
)

func TestSecretsAndPhonesInsideErrorsAreMasked(t *testing.T) {
	var out strings.Builder
	log := logging.New(&out, logging.Options{JSON: true, Secrets: []string{"", "42:TOKEN"}})

	log.Error("call to /bot42:TOKEN failed", "error", errors.New("no row for +998901234567 at /bot42:TOKEN/getMe"), "chat", 7)

	assert.NotContains(t, out.String(), "TOKEN")
	assert.NotContains(t, out.String(), "901234567")
	assert.Contains(t, out.String(), `"error":"no row for [redacted] at /bot[redacted]/getMe","chat":7`)
}
