package fraud

import (
	"maps"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/store"
)

// machines maps each client to the phone or computer that it seems to run on.
// A slot is taken by a cookie, but evidence is counted in machines, because one
// honest phone makes many cookies: private windows, cleared storage, and
// Telegram's own browser beside the usual one.
type machines map[string]string

func groupMachines(devices []store.Device, signIns []store.SignIn) machines {
	// A client is what it last looked like, so it counts once however it changes,
	// and a cookie that is handed on cannot join two machines into one.
	looks := map[string]store.Traits{}
	for _, d := range devices {
		looks[d.ClientKey] = d.Traits
	}
	renamed := map[string]string{}
	for _, in := range signIns {
		if was, known := looks[in.ClientKey]; known && isUpdate(was, in.Traits) {
			delete(renamed, in.Fingerprint)
			renamed[was.Fingerprint] = in.Fingerprint
		}
		looks[in.ClientKey] = in.Traits
	}
	current := func(fingerprint string) string {
		for renamed[fingerprint] != "" {
			fingerprint = renamed[fingerprint]
		}
		return fingerprint
	}

	keys := slices.Sorted(maps.Keys(looks))
	grouped := machines{}
	for key, client := range looks {
		if !client.UsesCookie {
			grouped[key] = key
			continue
		}
		if i := slices.IndexFunc(keys, func(other string) bool { return isBeside(client, looks[other]) }); i >= 0 {
			client = looks[keys[i]]
		}
		grouped[key] = current(client.Fingerprint)
	}
	return grouped
}

// isUpdate reports whether a browser has changed its version and nothing else.
// Its private windows of before and after are then the same machine too.
func isUpdate(was, is store.Traits) bool {
	return was.Fingerprint != is.Fingerprint && was.Name == is.Name && sameHardware(was, is)
}

// isBeside reports whether inApp is Telegram's browser on the phone that has browser.
func isBeside(inApp, browser store.Traits) bool {
	return isInApp(inApp) && !isInApp(browser) && browser.UsesCookie && sameHardware(inApp, browser)
}

// isInApp knows Telegram's browser by its name. On Apple's devices it gives
// none, and is told from real browsers by not claiming to be Safari.
func isInApp(t store.Traits) bool {
	says := func(word string) bool { return strings.Contains(t.UserAgent, word) }
	return says("Telegram") || says("like Mac OS X") && !says("Safari")
}

func sameHardware(a, b store.Traits) bool {
	return a.Screen != "" && a.Screen == b.Screen && a.Platform == b.Platform
}

// isPhone goes by the word that browsers use for it. An iPad says it too.
func (s sighting) isPhone() bool {
	return strings.Contains(s.UserAgent, "Mobile") && !strings.Contains(s.UserAgent, "iPad")
}

// model is a browser on some hardware, whatever its version. Over a week, an
// update can come between two private windows that nothing else connects.
func (s sighting) model() string {
	if !s.UsesCookie || s.Screen == "" {
		return s.ClientKey
	}
	return s.Name + "\n" + s.Screen + "\n" + s.Platform
}
