package geo_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/geo/geotest"
)

// March 31st less a month is, carelessly done, March 3rd.
var today = time.Date(2027, time.March, 31, 12, 0, 0, 0, time.UTC)

func publish(t *testing.T, byMonth map[string][]byte) string {
	t.Helper()
	mux := http.NewServeMux()
	for month, body := range byMonth {
		mux.HandleFunc("GET /dbip-city-lite-"+month+".mmdb.gz", func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", strconv.Itoa(len(body)))
			_, _ = w.Write(body)
		})
	}
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL
}

func TestUpdateInstallsTheNewestPublishedMonth(t *testing.T) {
	locator, path := emptyLocator(t)
	february, march := geotest.Gzip(t, databaseOf(t, geotest.Nukus)), geotest.Gzip(t, databaseOf(t, geotest.Moscow))

	release, err := geo.Update(t.Context(), path, today, geo.UpdateOptions{BaseURL: publish(t, map[string][]byte{"2027-02": february})})
	require.NoError(t, err)
	require.Equal(t, "2027-02", release.Month)
	require.Equal(t, "Nukus", city(locator))

	var progress [2]int64
	release, err = geo.Update(t.Context(), path, today, geo.UpdateOptions{
		BaseURL:  publish(t, map[string][]byte{"2027-02": february, "2027-03": march}),
		Progress: func(received, total int64) { progress = [2]int64{received, total} },
	})
	require.NoError(t, err)
	require.Equal(t, "2027-03", release.Month)
	require.Equal(t, "Moscow", city(locator))
	require.Equal(t, [2]int64{int64(len(march)), int64(len(march))}, progress)
}

func TestFailedUpdateLeavesTheOldDatabaseAndNoLitter(t *testing.T) {
	good := geotest.Gzip(t, databaseOf(t, geotest.Moscow))
	serving := func(body []byte) geo.UpdateOptions {
		return geo.UpdateOptions{BaseURL: publish(t, map[string][]byte{"2027-03": body}), MaxBytes: 1 << 20}
	}
	stalled := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	defer stalled.Close()

	for name, tc := range map[string]struct {
		opts geo.UpdateOptions
		want error
	}{
		"unpublished":    {geo.UpdateOptions{BaseURL: publish(t, nil)}, geo.ErrNotPublished},
		"a web page":     {serving([]byte("<html>Try again later</html>")), geo.ErrDamaged},
		"cut short":      {serving(good[:len(good)-9]), geo.ErrDamaged},
		"not a database": {serving(geotest.Gzip(t, []byte("a,b,c"))), geo.ErrDamaged},
		"countries only": {serving(geotest.Gzip(t, databaseOf(t, geo.Place{Country: "UZ"}))), geo.ErrDamaged},
		"too large":      {serving(geotest.Gzip(t, make([]byte, 2<<20))), geo.ErrTooLarge},
		"stalled":        {geo.UpdateOptions{BaseURL: stalled.URL, Timeout: 20 * time.Millisecond}, context.DeadlineExceeded},
	} {
		locator, path := emptyLocator(t)
		replace(t, path, databaseOf(t, geotest.Nukus))

		_, err := geo.Update(t.Context(), path, today, tc.opts)
		require.ErrorIs(t, err, tc.want, name)
		require.Equal(t, "Nukus", city(locator), name)
		files, err := os.ReadDir(filepath.Dir(path))
		require.NoError(t, err)
		require.Len(t, files, 1, name)
	}
}
