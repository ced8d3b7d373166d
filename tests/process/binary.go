//go:build linux

package process

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	_ "github.com/darsxona/darsxona/internal/cli" // so that a change to the binary drops cached test results
)

// Version is what the binary under test calls itself.
const Version = "v0.0.0-under-test"

// Binary builds darsxona, once for all the tests of a run, and returns its path.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	require.NoError(t, err)
	return path
}

var build = sync.OnceValues(func() (string, error) {
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("find the module: %w", err)
	}
	// A lasting place spares the next run the linking.
	root := filepath.Dir(strings.TrimSpace(string(module)))
	path := filepath.Join(root, ".ci", "bin", "darsxona-under-test")
	cmd := exec.Command("go", "build", "-buildvcs=false", "-o", path,
		"-ldflags", "-X github.com/darsxona/darsxona/internal/release.version="+Version, root)
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build darsxona: %w\n%s", err, output)
	}
	return path, nil
})
