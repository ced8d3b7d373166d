// Package tests holds the tests that need a browser or a whole process.
package tests

import (
	"testing"

	"github.com/darsxona/darsxona/internal/browsertest"
)

func TestMain(m *testing.M) { browsertest.Main(m) }
