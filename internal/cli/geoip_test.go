package cli_test

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/cli"
	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/geo/geotest"
	"github.com/darsxona/darsxona/internal/schooltest"
)

func TestARunningSchoolTakesUpANewLocationDatabase(t *testing.T) {
	t.Parallel()
	var published atomic.Pointer[[]byte]
	publish := func(place geo.Place) {
		published.Store(new(geotest.Gzip(t, geotest.Build(t, geotest.Nested, geotest.Places{"203.0.113.0/24": place}))))
	}
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(*published.Load()) }))
	defer mirror.Close()
	school := schooltest.New(t, schooltest.Set("GEOIP_URL", mirror.URL))
	update := func() (int, string) {
		var output strings.Builder
		code := cli.Run(t.Context(), []string{"geoip", "update"}, func() (map[string]string, error) { return school.Settings, nil }, &output, &output)
		return code, output.String()
	}
	city := func() string {
		place, _ := school.Places.Lookup(netip.MustParseAddr("203.0.113.9"))
		return place.City
	}

	publish(geotest.Nukus)
	code, output := update()
	require.Zero(t, code, output)
	assert.Contains(t, output, geo.CreditText)
	assert.Equal(t, "Nukus", city())

	published.Store(new([]byte("not a database")))
	code, _ = update()
	assert.Equal(t, 1, code)
	assert.Equal(t, "Nukus", city())

	publish(geotest.Bukhara)
	school.RunJob("geoip")
	assert.Equal(t, "Bukhara", city())
}
