//go:build linux

package process

import (
	"cmp"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"

	"github.com/stretchr/testify/require"
)

// Server is one `darsxona serve`, through all its restarts.
type Server struct {
	// URL is where this process listens.
	URL string

	school    *School
	overrides Settings
	logPath   string
	cmd       *exec.Cmd
	exited    chan struct{}
}

// Serve starts a process and waits until it is ready. It is killed with the
// test. A second process of one school needs a LISTEN_ADDR among its overrides.
func (s *School) Serve(overrides ...Settings) *Server {
	s.T.Helper()
	p := &Server{school: s, overrides: Settings{}, logPath: filepath.Join(s.T.TempDir(), "log")}
	for _, more := range overrides {
		maps.Copy(p.overrides, more)
	}
	p.URL = "http://" + cmp.Or(p.overrides["LISTEN_ADDR"], s.Settings["LISTEN_ADDR"])
	s.T.Cleanup(func() {
		if p.cmd != nil {
			p.Kill()
		}
		if s.T.Failed() {
			const tail = 6000
			log := p.Log()
			s.T.Logf("the log of %s ends:\n%s", p.URL, log[max(0, len(log)-tail):])
		}
	})
	p.Start()
	return p
}

// Start starts the process again, with the school's settings as they are now,
// and waits until it is ready.
func (p *Server) Start() {
	t := p.school.T
	t.Helper()
	log, err := os.OpenFile(p.logPath, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	require.NoError(t, err)
	defer log.Close()
	cmd, exited := p.school.command(p.overrides, "serve"), make(chan struct{})
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, cmd.Start())
	p.cmd, p.exited = cmd, exited
	go func() {
		_ = cmd.Wait() // Wait reports the exit code
		close(exited)
	}()

	p.school.WaitUntil("the server is ready", func() bool {
		require.True(t, p.Running(), "the server exited")
		return p.Ready()
	})
}

// Ready reports whether /readyz answers 200.
func (p *Server) Ready() bool {
	response, err := (&Client{URL: p.URL}).Get("/readyz")
	return err == nil && response.Status == http.StatusOK
}

// Running reports whether the process is alive.
func (p *Server) Running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// Stop sends SIGTERM, and requires the process to exit with 0.
func (p *Server) Stop() {
	t := p.school.T
	t.Helper()
	transport.CloseIdleConnections()
	require.NoError(t, p.cmd.Process.Signal(syscall.SIGTERM))
	require.Zero(t, p.Wait())
}

// Wait returns the exit code, once there is one.
func (p *Server) Wait() int {
	p.school.T.Helper()
	p.school.WaitUntil("the server has stopped", func() bool { return !p.Running() })
	return p.cmd.ProcessState.ExitCode()
}

// Kill is kill -9.
func (p *Server) Kill() {
	_ = p.cmd.Process.Kill() // it fails only if the process is gone already
	<-p.exited
}

// PID returns the id of the current process.
func (p *Server) PID() int { return p.cmd.Process.Pid }

// Log returns all that the server has written, through all its restarts.
func (p *Server) Log() string {
	log, err := os.ReadFile(p.logPath)
	require.NoError(p.school.T, err)
	return string(log)
}
