package tracetrial_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/need"
	"github.com/darsxona/darsxona/internal/trace/tracetrial"
)

// These benchmarks print tables and take many minutes each:
//
//	TRACE_CACHE=~/.cache/darsxona-trace go test ./internal/trace/tracetrial -run '^$' -bench Promised -timeout 0

func BenchmarkPromised(b *testing.B) { printTable(b, tracetrial.Promised()) }

func BenchmarkHarder(b *testing.B) { printTable(b, tracetrial.Harder()) }

func BenchmarkCost(b *testing.B) {
	fmt.Println(tracetrial.CostHeader)
	forEachFootage(b, func(b *testing.B, lesson tracetrial.Lesson) {
		cost, err := tracetrial.MeasureCost(b.Context(), lesson, 20)
		require.NoError(b, err)
		fmt.Println(cost)
		require.NoError(b, cost.Check())
	})
}

func printTable(b *testing.B, cases []tracetrial.Case) {
	fmt.Println(tracetrial.TableHeader)
	other := prepare(b, tracetrial.Standard(tracetrial.Slides, 2))
	forEachFootage(b, func(b *testing.B, lesson tracetrial.Lesson) {
		for _, c := range cases {
			row, err := tracetrial.Setup{Lesson: lesson, Other: other}.Run(b.Context(), c)
			require.NoError(b, err)
			fmt.Println(row)
			if err := row.Check(); err != nil {
				b.Error(err)
			}
		}
	})
}

func forEachFootage(b *testing.B, run func(*testing.B, tracetrial.Lesson)) {
	for _, footage := range []tracetrial.Footage{tracetrial.Slides, tracetrial.Moving} {
		b.Run(string(footage), func(b *testing.B) { run(b, prepare(b, tracetrial.Standard(footage, 1))) })
	}
}

func prepare(b *testing.B, script tracetrial.Script) tracetrial.Lesson {
	need.FFmpeg(b)
	cache := os.Getenv("TRACE_CACHE")
	if cache == "" {
		b.Skip("set TRACE_CACHE to a directory for the encoded lessons")
	}
	lesson, err := tracetrial.Prepare(b.Context(), cache, script)
	require.NoError(b, err)
	return lesson
}
