package sharingsim_test

import (
	"flag"
	"log/slog"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/geo/geotest"
	"github.com/darsxona/darsxona/internal/password"
	"github.com/darsxona/darsxona/internal/sharingsim"
	"github.com/darsxona/darsxona/store/storetest"
)

var (
	seed    = flag.Uint64("seed", 1, "the seed of the simulation")
	percent = flag.Int("percent", 2, "its size: 100 is 1,000 honest learners and 200 shared accounts")
)

func TestAMonthHurtsNoHonestLearnerAndCatchesLargeGroups(t *testing.T) {
	db := storetest.New(t)
	cfg, err := config.Load(map[string]string{
		"DATA_DIR": db.DataDir, "DATABASE_URL": db.URL, "PUBLIC_URL": "https://school.example",
		"GEOIP_DB": geotest.File(t, geotest.Nested, sharingsim.Places()),
	})
	require.NoError(t, err)
	manual := clock.NewManual(time.Date(2027, 3, 1, 6, 0, 0, 0, time.UTC))
	options := app.Production(cfg, slog.New(slog.NewTextHandler(t.Output(), nil)))
	options.Clock, options.Passwords = manual, password.NewHasher(password.Cheap())
	school, err := app.Open(t.Context(), options)
	require.NoError(t, err)
	defer school.Close()

	report, err := sharingsim.Run(t.Context(), school, manual, sharingsim.Options{Seed: *seed, Percent: *percent})
	require.NoError(t, err)

	honest, groups := report.Where(sharingsim.IsHonest), report.Where(sharingsim.IsLargeGroup)
	blocked, warned := len(honest.Where(sharingsim.WasBlocked)), len(honest.Where(sharingsim.WasWarned))
	caught := len(groups.Where(sharingsim.Outcome.Caught))
	t.Logf("\n%s\nOf %d honest learners, %d were blocked and %d warned. Of %d accounts with four or more people, %d were caught in 7 days.",
		report, len(honest), blocked, warned, len(groups), caught)
	require.NotEmpty(t, groups)
	assert.Zero(t, blocked, "honest learners blocked")
	assert.Less(t, warned*100, len(honest), "1% or more of honest learners were warned")
	assert.GreaterOrEqual(t, caught*100, len(groups)*95, "under 95% of large groups were caught")
}
