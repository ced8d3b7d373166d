package geo_test

import (
	"io/fs"
	"net/netip"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/geo"
	"github.com/darsxona/darsxona/internal/geo/geotest"
)

var learner = netip.MustParseAddr("203.0.113.7")

func databaseOf(t *testing.T, place geo.Place) []byte {
	t.Helper()
	return geotest.Build(t, geotest.Nested, geotest.Places{"203.0.113.0/24": place})
}

func emptyLocator(t *testing.T) (locator *geo.Locator, path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "city.mmdb")
	locator = geo.Open(path)
	t.Cleanup(func() { require.NoError(t, locator.Close()) })
	return locator, path
}

func replace(t *testing.T, path string, db []byte) {
	t.Helper()
	require.NoError(t, os.WriteFile(path+".new", db, 0o600))
	require.NoError(t, os.Rename(path+".new", path))
}

func city(locator *geo.Locator) string {
	place, _ := locator.Lookup(learner)
	return place.City
}

func TestNetwork(t *testing.T) {
	for addr, want := range map[string]string{
		"203.0.113.7": "203.0.113.0/24", "::ffff:203.0.113.7": "203.0.113.0/24",
		"2001:db8:1:2::3": "2001:db8:1::/48", "fe80::1%eth0": "fe80::/48",
	} {
		require.Equal(t, want, geo.Network(netip.MustParseAddr(addr)))
	}
	require.Empty(t, geo.Network(netip.Addr{}))
}

func TestDistance(t *testing.T) {
	require.InDelta(t, 2793, geo.DistanceKm(geotest.Tashkent, geotest.Moscow), 10)
	require.InDelta(t, 111.2, geo.DistanceKm(geo.Place{Lon: 179.5}, geo.Place{Lon: -179.5}), 0.1)
	require.Zero(t, geo.DistanceKm(geotest.Nukus, geotest.Nukus))
}

func TestBothLayoutsAreRead(t *testing.T) {
	for _, layout := range []geotest.Layout{geotest.Nested, geotest.Flat} {
		locator, path := emptyLocator(t)
		replace(t, path, geotest.Build(t, layout, geotest.Places{
			"203.0.113.0/24": geotest.Nukus, "2001:db8::/32": geotest.Nukus, "192.0.2.0/24": {Country: "UZ"},
		}))
		for _, addr := range []string{"203.0.113.7", "::ffff:203.0.113.7", "2001:db8::1"} {
			place, known := locator.Lookup(netip.MustParseAddr(addr))
			require.True(t, known)
			require.Equal(t, "Nukus, UZ", place.String())
			require.Less(t, geo.DistanceKm(place, geotest.Nukus), 0.01)
		}
		for _, addr := range []netip.Addr{netip.MustParseAddr("198.51.100.1"), netip.MustParseAddr("192.0.2.1"), {}} {
			_, known := locator.Lookup(addr)
			require.False(t, known, addr)
		}
	}
}

func TestLocatorFollowsItsFile(t *testing.T) {
	locator, path := emptyLocator(t)
	require.False(t, locator.Available())
	require.ErrorIs(t, locator.Status().Err, fs.ErrNotExist)
	require.Empty(t, city(locator))

	replace(t, path, databaseOf(t, geotest.Nukus))
	require.True(t, locator.Available())
	require.Equal(t, "Nukus", city(locator))

	replace(t, path, databaseOf(t, geotest.Seoul))
	require.Equal(t, "Seoul", city(locator))

	replace(t, path, []byte("damaged"))
	require.Equal(t, "Seoul", city(locator), "the last good database stays in use")
	require.Error(t, locator.Status().Err)

	require.NoError(t, os.Remove(path))
	require.False(t, locator.Available())
}

func TestLookupsSurviveTheFileChangingUnderThem(t *testing.T) {
	databases := [][]byte{databaseOf(t, geotest.Tashkent), databaseOf(t, geotest.Moscow)}
	for name, change := range map[string]func(path string, db []byte){
		"renamed":     func(path string, db []byte) { replace(t, path, db) },
		"copied over": func(path string, db []byte) { assert.NoError(t, os.WriteFile(path, db, 0o600)) },
	} {
		locator, path := emptyLocator(t)
		replace(t, path, databases[1])
		done := make(chan struct{})
		var readers sync.WaitGroup
		for range 3 {
			readers.Go(func() {
				for {
					select {
					case <-done:
						return
					default:
						if got := city(locator); name == "renamed" {
							assert.Contains(t, []string{"Tashkent", "Moscow"}, got, "a rename leaves no gap")
						}
					}
				}
			})
		}
		for i := range 100 {
			change(path, databases[i%2])
		}
		close(done)
		readers.Wait()
		change(path, databaseOf(t, geotest.Samarkand))
		require.Equal(t, "Samarkand", city(locator), name)
	}
}
