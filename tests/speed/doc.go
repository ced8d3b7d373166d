// Package speed holds the benchmarks behind docs/performance.md. They run the
// real binary on loopback, check what it answers, and fail if a target is missed.
// They work on Linux only, and want the machine to themselves.
//
//	go test ./tests/speed -run '^$' -bench . -benchtime 1x -timeout 0 -v
//
// With -short everything is smaller, which shows only that the benchmarks work.
// With SPEED_PROFILES naming a folder, CPU profiles of the server are left in it.
package speed
