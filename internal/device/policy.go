package device

import (
	"slices"
	"time"

	"github.com/darsxona/darsxona/store"
)

// Verdict is what the device rules say to a sign-in.
type Verdict int

// The verdicts.
const (
	Admit Verdict = iota
	// NeedsCode admits only after a code from the bot.
	NeedsCode
	// LimitReached refuses a new device for want of a free slot.
	LimitReached
	// OverLimit refuses a registered device that a lower tier no longer covers.
	OverLimit
	// Blocked refuses a device that staff have blocked.
	Blocked
)

// Policy is the device rules as they apply to one account.
type Policy struct {
	// Limit is the number of devices. Unlimited lifts it, and the swap allowance.
	Limit     int
	Unlimited bool
	FreeSwaps int
	// SwapWindow is how long a removal counts as a swap.
	SwapWindow time.Duration
	// VerifyEvery is how long a device may go without a bot code or a Telegram sign-in.
	VerifyEvery time.Duration
	// CanSendCode is false without Telegram. Then no code is demanded, since
	// the owner would be stuck.
	CanSendCode bool
}

// Proof is what a sign-in has shown beyond a password.
type Proof struct {
	BotCode  bool
	Telegram bool
}

// Arrival is a client at the door, with correct credentials.
type Arrival struct {
	store.Traits
	Proof Proof
	// Evict is the id of a device that the learner has chosen to give up.
	Evict string
}

// Decision is a verdict with the devices that it concerns.
type Decision struct {
	Verdict Verdict
	// Registered is the arrival's own device, if it has one.
	Registered *store.Device
	// Replaced is the device to remove, and Removal the cause.
	Replaced *store.Device
	Removal  store.Removal
}

// Decide applies the rules to an arrival, given all of the account's devices,
// current and past, oldest first.
func (p Policy) Decide(devices []store.Device, a Arrival, now time.Time) Decision {
	isOwn := func(d *store.Device) bool { return d.ClientKey == a.ClientKey }
	// Clearing cookies must neither cost a slot nor shed a block.
	isTwin := func(d *store.Device) bool {
		return a.UsesCookie && d.UsesCookie && d.Fingerprint == a.Fingerprint && d.Network == a.Network
	}
	current, stranger := Current(devices), find(devices, isOwn) == nil

	d := Decision{Registered: find(current, isOwn)}
	if find(devices, func(d *store.Device) bool { return d.Blocked && (isOwn(d) || stranger && isTwin(d)) }) != nil {
		return Decision{Verdict: Blocked}
	}
	if chosen := find(current, func(d *store.Device) bool { return d.ID == a.Evict && !isOwn(d) }); chosen != nil {
		d.Replaced, d.Removal = chosen, store.RemovedByLearner
	} else if twin := find(current, isTwin); twin != nil && stranger {
		d.Replaced, d.Removal = twin, store.RemovedLostCookie
	}

	// The oldest devices hold the slots, and a new one comes after them all.
	ahead := 0
	for _, other := range current {
		if isOwn(&other) {
			break
		}
		if d.Replaced == nil || other.ID != d.Replaced.ID {
			ahead++
		}
	}
	fits := p.Unlimited || ahead < p.Limit

	switch {
	case !fits && d.Registered != nil:
		d.Verdict = OverLimit
	case !fits:
		d.Verdict = LimitReached
	case p.needsCode(devices, d, a.Proof, now):
		d.Verdict = NeedsCode
	}
	// A chosen device goes even when one more must follow it, as after a downgrade.
	if d.Verdict == NeedsCode || !fits && d.Removal == store.RemovedLostCookie {
		d.Replaced, d.Removal = nil, ""
	}
	return d
}

func (p Policy) needsCode(devices []store.Device, d Decision, proof Proof, now time.Time) bool {
	if proof.BotCode || !p.CanSendCode {
		return false
	}
	if earlier := d.Predecessor(); earlier != nil && !proof.Telegram && now.Sub(earlier.VerifiedAt) >= p.VerifyEvery {
		return true
	}
	if p.Unlimited || d.Registered != nil && d.Replaced == nil {
		return false
	}
	// Removals in the device manager count too, or they would be a way round.
	swaps := 0
	if d.Replaced != nil {
		swaps++
	}
	for _, past := range devices {
		swapped := past.Removal == store.RemovedByLearner || past.Removal == store.RemovedLostCookie
		if swapped && now.Sub(*past.RemovedAt) < p.SwapWindow {
			swaps++
		}
	}
	return swaps > p.FreeSwaps
}

// Predecessor is the device that the arrival is, or was before it lost its cookie.
func (d Decision) Predecessor() *store.Device {
	if d.Removal == store.RemovedLostCookie {
		return d.Replaced
	}
	return d.Registered
}

// Current returns the devices that have not been removed.
func Current(devices []store.Device) []store.Device {
	return slices.DeleteFunc(slices.Clone(devices), func(d store.Device) bool { return d.RemovedAt != nil })
}

func find(devices []store.Device, match func(*store.Device) bool) *store.Device {
	for i := range devices {
		if match(&devices[i]) {
			return &devices[i]
		}
	}
	return nil
}
