package password

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
)

const (
	phcPrefix = "$argon2id$v=19$"
	phcCost   = "m=%d,t=%d,p=%d"
	// A damaged row must not be able to exhaust the server.
	maxMemoryKiB = 64 << 10
	maxPasses    = 16
)

// ErrMalformedHash means that a stored hash is not one that can be verified.
var ErrMalformedHash = errors.New("malformed password hash")

// record is a stored hash.
type record struct {
	cost
	salt, key []byte
}

func (r record) encode() string {
	b64 := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(phcPrefix+phcCost+"$%s$%s", r.memoryKiB, r.passes, r.lanes, b64(r.salt), b64(r.key))
}

func decode(encoded string) (record, error) {
	rest, ok := strings.CutPrefix(encoded, phcPrefix)
	parts := strings.Split(rest, "$")
	if !ok || len(parts) != 3 {
		return record{}, ErrMalformedHash
	}
	var r record
	var costErr, saltErr, keyErr error
	_, costErr = fmt.Sscanf(parts[0], phcCost, &r.memoryKiB, &r.passes, &r.lanes)
	r.salt, saltErr = base64.RawStdEncoding.DecodeString(parts[1])
	r.key, keyErr = base64.RawStdEncoding.DecodeString(parts[2])
	if errors.Join(costErr, saltErr, keyErr) != nil || len(r.key) != keySize ||
		r.memoryKiB > maxMemoryKiB || r.passes < 1 || r.passes > maxPasses || r.lanes < 1 {
		return record{}, ErrMalformedHash
	}
	return r, nil
}
