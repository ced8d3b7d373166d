//go:build linux

package tests

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/store/storetest"
	"github.com/darsxona/darsxona/tests/process"
)

func TestServeStopsWithOneClearLine(t *testing.T) {
	t.Parallel()
	const password, wrongToken = "hunter2-hunter2", "7000000001:AAnot-the-token-that-telegram-knows"
	for name, c := range map[string]struct {
		spoil func(*process.School)
		want  string
	}{
		"a missing setting": {
			func(s *process.School) { delete(s.Settings, "BOT_TOKEN") }, `BOT_TOKEN: it is required \(example: BOT_TOKEN=`,
		},
		"a malformed setting": {
			func(s *process.School) { s.Settings["ADMIN_IDS"] = "@me" }, `ADMIN_IDS: "@me" is not a numeric .*example`,
		},
		"a wrong token": {
			func(s *process.School) { s.Settings["BOT_TOKEN"] = wrongToken }, `BOT_TOKEN: Telegram does not accept it`,
		},
		"an unreachable database": {
			func(s *process.School) {
				s.Settings["DATABASE_URL"] = "postgres://school:" + password + "@" + process.FreeAddress(s.T) + "/school"
			},
			`cannot reach the database at 127.0.0.1:\d+, check DATABASE_URL`,
		},
		"a busy port": {
			func(s *process.School) {
				listener, err := net.Listen("tcp", s.Settings["LISTEN_ADDR"])
				require.NoError(s.T, err)
				s.T.Cleanup(func() { _ = listener.Close() })
			},
			`127.0.0.1:\d+ is already in use: .*LISTEN_ADDR`,
		},
		"a database from a newer release": {
			func(s *process.School) {
				s.Serve().Stop()
				s.DB.Exec(s.T, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)")
			},
			`the database is at version 9999, newer than this binary's`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			school := process.NewSchool(t, storetest.New(t))
			c.spoil(school)

			result := school.Run("serve")

			assert.Equal(t, 1, result.Code)
			var complaints []string
			for line := range strings.Lines(result.Stderr) {
				if !strings.Contains(line, "level=INFO") && !strings.Contains(line, "location database") {
					complaints = append(complaints, line)
				}
			}
			require.Len(t, complaints, 1)
			assert.Regexp(t, "^darsxona: "+c.want, complaints[0])
			assert.NotContains(t, result.Stderr, password)
			assert.NotContains(t, result.Stderr, wrongToken)
		})
	}
}

func TestTheWebServesWhileTelegramIsDownAndTheBotJoinsLater(t *testing.T) {
	t.Parallel()
	school := process.NewSchool(t, storetest.New(t))
	outage := school.Telegram.Fail()
	server, person := school.Serve(), school.Person()

	require.NoError(t, school.Device().SignIn("/api/auth/telegram", process.JSON{"initData": person.InitData()}))
	school.WaitUntil("it says why", func() bool { return strings.Contains(server.Log(), "cannot reach Telegram") })
	_, err := person.Send("/start")
	require.NoError(t, err)

	outage.Lift()
	_, err = person.WaitFor(school.Context(), tgsim.Containing("Welcome"))
	require.NoError(t, err)
}

func TestSIGTERMLetsARequestUnderWayFinish(t *testing.T) {
	t.Parallel()
	school := process.NewSchool(t, storetest.New(t))
	server, address := school.Serve(), school.Settings["LISTEN_ADDR"]
	body := fmt.Sprintf(`{"initData": %q}`, school.Person().InitData())
	conn, err := net.Dial("tcp", address)
	require.NoError(t, err)
	defer conn.Close()
	fmt.Fprintf(conn, "POST /api/auth/telegram HTTP/1.1\r\nHost: %s\r\nContent-Type: application/json\r\n"+
		"Content-Length: %d\r\nExpect: 100-continue\r\n\r\n", address, len(body))
	_, err = io.ReadFull(conn, make([]byte, len("HTTP/1.1 100 Continue\r\n\r\n")))
	require.NoError(t, err)

	require.NoError(t, syscall.Kill(server.PID(), syscall.SIGTERM))
	school.WaitUntil("it takes no new requests", func() bool { return !server.Ready() })
	fmt.Fprint(conn, body)

	answer, err := io.ReadAll(conn)
	require.NoError(t, err)
	assert.Contains(t, string(answer), "HTTP/1.1 200 OK")
	assert.Zero(t, server.Wait())
	assert.Equal(t, 1, school.DB.Count(t, "users"))
	assert.Zero(t, school.DB.Count(t, "leases"), "the next process need not wait for anything to lapse")
	assert.NotContains(t, server.Log(), "level=ERROR")
}

func TestNothingOfTheDemoOrOfMonitoringIsPublic(t *testing.T) {
	t.Parallel()
	school := process.NewSchool(t, storetest.New(t))
	school.Serve(process.Settings{"METRICS_ADDR": process.FreeAddress(t)})
	visitor := school.Device()

	for _, path := range []string{
		"/demo", "/demo/", "/demo/api/state", "/demo/telegram-web-app.js", "/bot" + school.Telegram.Token() + "/getMe",
		"/metrics", "/debug/pprof/",
	} {
		_, err := visitor.Get(path)
		var refusal *process.Refusal
		require.ErrorAs(t, err, &refusal, path)
		assert.Equal(t, http.StatusNotFound, refusal.Status, path)
	}
	page, err := visitor.Get("/app")
	require.NoError(t, err)
	assert.Contains(t, string(page.Body), "https://telegram.org/js/telegram-web-app.js")
	assert.Zero(t, school.DB.Count(t, "courses"))
}
