package geo

import (
	"math"

	"github.com/oschwald/maxminddb-golang/v2"
)

// nestedRecord is the layout of MaxMind's and DB-IP's own files.
type nestedRecord struct {
	City struct {
		Names struct {
			English string `maxminddb:"en"`
		} `maxminddb:"names"`
	} `maxminddb:"city"`
	Country struct {
		Code string `maxminddb:"iso_code"`
	} `maxminddb:"country"`
	Location struct {
		Lat float64 `maxminddb:"latitude"`
		Lon float64 `maxminddb:"longitude"`
	} `maxminddb:"location"`
}

// flatRecord is the layout of the ip-location-db project's files.
type flatRecord struct {
	City    string  `maxminddb:"city"`
	Country string  `maxminddb:"country_code"`
	Lat     float64 `maxminddb:"latitude"`
	Lon     float64 `maxminddb:"longitude"`
}

// decodePlace reads a record in either layout.
func decodePlace(result maxminddb.Result) (Place, bool) {
	var nested nestedRecord
	if result.Decode(&nested) == nil {
		place := Place{nested.City.Names.English, nested.Country.Code, nested.Location.Lat, nested.Location.Lon}
		if place.located() {
			return place, true
		}
	}
	var flat flatRecord
	if result.Decode(&flat) == nil && Place(flat).located() {
		return Place(flat), true
	}
	return Place{}, false
}

// located tells real coordinates from missing ones, which would put a learner
// in the Atlantic and make any next sign-in look like impossible travel.
func (p Place) located() bool {
	return (p.Lat != 0 || p.Lon != 0) && math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180
}
