//go:build linux

package process

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/stretchr/testify/require"
)

// Memory returns the resident bytes of the process: now, and at their peak.
func (p *Server) Memory() (resident, peak int64) {
	p.school.T.Helper()
	resident, peak, err := memoryOf(p.PID())
	require.NoError(p.school.T, err)
	return resident, peak
}

// PeakOf runs a command that must succeed, and returns the most that it had
// resident. It looks while the command runs, because the figure that Linux gives
// at the end starts from the parent's.
func (s *School) PeakOf(args ...string) (peak int64) {
	s.T.Helper()
	var output strings.Builder
	cmd := s.command(nil, args...)
	cmd.Stdout, cmd.Stderr = &output, &output
	require.NoError(s.T, cmd.Start())
	for {
		_, soFar, err := memoryOf(cmd.Process.Pid)
		if err != nil { // It has ended.
			break
		}
		peak = soFar
		time.Sleep(5 * time.Millisecond)
	}
	require.NoError(s.T, cmd.Wait(), &output)
	require.Positive(s.T, peak)
	return peak
}

func memoryOf(pid int) (resident, peak int64, err error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, 0, err
	}
	scan := func(name string, kilobytes *int64) error {
		_, rest, _ := strings.Cut(string(status), name)
		_, err := fmt.Sscan(rest, kilobytes)
		return err
	}
	err = errors.Join(scan("VmRSS:", &resident), scan("VmHWM:", &peak))
	return resident << 10, peak << 10, err
}
