// Package process runs the real darsxona binary inside a test, against the
// simulated Telegram, so that the test can do to it what production will:
// signal it, kill it, and take its database away. It works on Linux only.
//
//	school := process.NewSchool(t, storetest.New(t))
//	server := school.Serve()
//	server.Kill()
//	server.Start()
package process
