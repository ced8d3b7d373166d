//go:build linux

package process

import (
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/store/storetest"
)

// Postgres is a PostgreSQL server of a test's own, which it may stop.
type Postgres struct {
	// DB is an empty database on it.
	DB storetest.Database

	t              testing.TB
	bin, dir, port string
	owner          *syscall.Credential
}

// StartPostgres makes and starts a server, which goes with the test. It commits
// durably, as a production server does.
func StartPostgres(t testing.TB) *Postgres {
	t.Helper()
	// Debian keeps the server's programs off PATH.
	installed, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is well formed
	address := FreeAddress(t)
	p := &Postgres{t: t, bin: filepath.Dir(need.Program(t, append([]string{"initdb"}, installed...)...))}
	p.DB = storetest.Database{URL: "postgres://postgres@" + address + "/postgres?sslmode=disable", DataDir: t.TempDir()}
	_, p.port, _ = net.SplitHostPort(address)

	// Not t.TempDir, which another user cannot enter.
	var err error
	p.dir, err = os.MkdirTemp("", "darsxona-postgres-")
	require.NoError(t, err)
	t.Cleanup(func() {
		_ = p.command("pg_ctl", "stop", "--mode", "immediate").Run() // it may be stopped already
		require.NoError(t, os.RemoveAll(p.dir))
	})
	if os.Geteuid() == 0 {
		p.owner = postgresUser(t)
		require.NoError(t, os.Chown(p.dir, int(p.owner.Uid), int(p.owner.Gid)))
	}
	p.run("initdb", "--username", "postgres", "--auth", "trust", "--encoding", "UTF8", "--locale", "C", "--no-sync")
	p.Start()
	return p
}

// Start starts the server and waits until it takes connections.
func (p *Postgres) Start() {
	p.t.Helper()
	p.run("pg_ctl", "start", "--wait", "--log", filepath.Join(p.dir, "log"), "--options", "-h 127.0.0.1 -p "+p.port+" -k "+p.dir)
}

// Stop shuts the server down in good order, as an upgrade does.
func (p *Postgres) Stop() {
	p.t.Helper()
	p.run("pg_ctl", "stop", "--wait", "--mode", "fast")
}

// Crash ends the server at once, so that it must recover from its log.
func (p *Postgres) Crash() {
	p.t.Helper()
	p.run("pg_ctl", "stop", "--wait", "--mode", "immediate")
}

func (p *Postgres) run(program string, args ...string) {
	p.t.Helper()
	output, err := p.command(program, args...).CombinedOutput()
	require.NoError(p.t, err, "%s: %s", program, output)
}

func (p *Postgres) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(p.bin, program), args...)
	cmd.Dir, cmd.Env = p.dir, []string{"PGDATA=" + filepath.Join(p.dir, "data")}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner}
	return cmd
}

// postgresUser is who runs the server for root, as which it refuses to run.
func postgresUser(t testing.TB) *syscall.Credential {
	t.Helper()
	account, err := user.Lookup("postgres")
	if err != nil {
		need.Missing(t, "a user named postgres, as it runs as root")
	}
	uid, err := strconv.ParseUint(account.Uid, 10, 32)
	require.NoError(t, err)
	gid, err := strconv.ParseUint(account.Gid, 10, 32)
	require.NoError(t, err)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}
