// Package geo tells which network and which place an IP address belongs to.
// Places come from a local MMDB file, so no address leaves the server.
package geo

import (
	"math"
	"net/netip"
)

// DB-IP's licence (CC BY 4.0) asks for this link wherever its places are shown.
const (
	CreditText = "IP Geolocation by DB-IP"
	CreditURL  = "https://db-ip.com"
)

const earthRadiusKm = 6371

// Network returns an address's IPv4 /24 or IPv6 /48, such as "203.0.113.0/24".
// It is empty for the zero address.
func Network(addr netip.Addr) string {
	addr = addr.Unmap()
	bits := 48
	if addr.Is4() {
		bits = 24
	}
	prefix, err := addr.Prefix(bits)
	if err != nil || !prefix.IsValid() {
		return ""
	}
	return prefix.String()
}

// Place is roughly where an address is.
type Place struct {
	// City is in English, and empty if only the country is known.
	City string
	// Country is an ISO 3166-1 code, such as "UZ".
	Country  string
	Lat, Lon float64
}

// String names the place: "Tashkent, UZ".
func (p Place) String() string {
	if p.City == "" || p.Country == "" {
		return p.City + p.Country
	}
	return p.City + ", " + p.Country
}

// DistanceKm returns the great-circle distance between two places.
func DistanceKm(a, b Place) float64 {
	const radians = math.Pi / 180
	sinLat, sinLon := math.Sin((b.Lat-a.Lat)*radians/2), math.Sin((b.Lon-a.Lon)*radians/2)
	haversine := sinLat*sinLat + math.Cos(a.Lat*radians)*math.Cos(b.Lat*radians)*sinLon*sinLon
	return 2 * earthRadiusKm * math.Asin(math.Sqrt(min(haversine, 1)))
}
