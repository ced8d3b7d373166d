package fraud

import (
	"time"

	"github.com/darsxona/darsxona/store"
)

const day = 24 * time.Hour

// ManyDevices finds too many devices at the door, admitted or not. A tier that
// is sold with that many is given room for them, and for one refusal.
func (h *History) ManyDevices(limit int) *Finding {
	threshold := int(h.rules.BlockAtDevices)
	if limit >= threshold {
		threshold = limit + 2
	}
	signIns := where(h.recent(h.rules.BlockAtDevicesIn), func(s sighting) bool { return !s.watching })
	devices := distinct(signIns, h.machine)
	if len(devices) < threshold {
		return nil
	}
	return &Finding{store.SignalManyDevices, h.evidence(h.rules.BlockAtDevicesIn, devices...)}
}

// ManyNetworks finds many networks in a day across several devices. One phone
// on the move passes through any number.
func (h *History) ManyNetworks() *Finding {
	today := h.recent(day)
	networks := distinct(today, func(s sighting) string { return s.Network })
	if len(networks) < int(h.rules.RiskNetworks) || len(distinct(today, h.machine)) < 2 {
		return nil
	}
	return &Finding{store.SignalManyNetworks, h.evidence(day, networks...)}
}

// ManyCities finds several cities in a day.
func (h *History) ManyCities() *Finding {
	cities := distinct(h.recent(day), func(s sighting) string {
		place, _ := h.place(s)
		return place.City
	})
	if len(cities) < int(h.rules.RiskCities) {
		return nil
	}
	return &Finding{store.SignalManyCities, h.evidence(day, cities...)}
}

// VPN finds an address in the operator's list of VPNs.
func (h *History) VPN() *Finding {
	if !h.rules.VPNRanges.Contains(h.latest().addr()) {
		return nil
	}
	return &Finding{store.SignalVPN, h.evidence(0, h.latest())}
}
