// Package geotest builds small city databases for tests.
package geotest

import (
	"bytes"
	"compress/gzip"
	"net"
	"os"
	"path/filepath"
	"testing"

	"github.com/maxmind/mmdbwriter"
	"github.com/maxmind/mmdbwriter/mmdbtype"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/geo"
)

// Cities where learners live, travel, or appear to be through a VPN.
var (
	Tashkent  = geo.Place{City: "Tashkent", Country: "UZ", Lat: 41.2995, Lon: 69.2401}
	Samarkand = geo.Place{City: "Samarkand", Country: "UZ", Lat: 39.6542, Lon: 66.9597}
	Bukhara   = geo.Place{City: "Bukhara", Country: "UZ", Lat: 39.7747, Lon: 64.4286}
	Andijan   = geo.Place{City: "Andijan", Country: "UZ", Lat: 40.7821, Lon: 72.3442}
	Nukus     = geo.Place{City: "Nukus", Country: "UZ", Lat: 42.4531, Lon: 59.6103}
	Almaty    = geo.Place{City: "Almaty", Country: "KZ", Lat: 43.2389, Lon: 76.8897}
	Moscow    = geo.Place{City: "Moscow", Country: "RU", Lat: 55.7558, Lon: 37.6173}
	Istanbul  = geo.Place{City: "Istanbul", Country: "TR", Lat: 41.0082, Lon: 28.9784}
	Frankfurt = geo.Place{City: "Frankfurt", Country: "DE", Lat: 50.1109, Lon: 8.6821}
	Seoul     = geo.Place{City: "Seoul", Country: "KR", Lat: 37.5665, Lon: 126.978}
)

// Places maps networks in CIDR notation, which must not overlap, to where they are.
type Places map[string]geo.Place

// Layout is the shape of a database's records.
type Layout int

const (
	// Nested is the layout of MaxMind's and DB-IP's own files.
	Nested Layout = iota
	// Flat is the layout of the ip-location-db project's files.
	Flat
)

// Build returns a database of places. Reserved networks, such as 203.0.113.0/24, are allowed.
func Build(t testing.TB, layout Layout, places Places) []byte {
	t.Helper()
	tree, err := mmdbwriter.New(mmdbwriter.Options{DatabaseType: "Test-City", RecordSize: 24, IncludeReservedNetworks: true})
	require.NoError(t, err)
	for cidr, place := range places {
		_, network, err := net.ParseCIDR(cidr)
		require.NoError(t, err)
		require.NoError(t, tree.Insert(network, layout.record(place)))
	}
	var db bytes.Buffer
	_, err = tree.WriteTo(&db)
	require.NoError(t, err)
	return db.Bytes()
}

// File writes a database into a temporary directory and returns its path.
func File(t testing.TB, layout Layout, places Places) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "city.mmdb")
	require.NoError(t, os.WriteFile(path, Build(t, layout, places), 0o600))
	return path
}

// Gzip packs a database as DB-IP serves it.
func Gzip(t testing.TB, db []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(db)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return packed.Bytes()
}

func (l Layout) record(p geo.Place) mmdbtype.Map {
	city, country := mmdbtype.String(p.City), mmdbtype.String(p.Country)
	if l == Flat {
		return mmdbtype.Map{
			"city": city, "country_code": country,
			"latitude": mmdbtype.Float32(p.Lat), "longitude": mmdbtype.Float32(p.Lon),
		}
	}
	return mmdbtype.Map{
		"city":     mmdbtype.Map{"names": mmdbtype.Map{"en": city}},
		"country":  mmdbtype.Map{"iso_code": country},
		"location": mmdbtype.Map{"latitude": mmdbtype.Float64(p.Lat), "longitude": mmdbtype.Float64(p.Lon)},
	}
}
