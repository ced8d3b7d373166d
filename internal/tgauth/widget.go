package tgauth

import (
	"encoding/json"
	"slices"
	"strconv"
	"time"
)

// Widget checks the fields that the Login Widget, or a login_url button, gave
// the browser. Every field counts towards the signature, so leave out your own.
func (v *Verifier) Widget(fields map[string]string, now time.Time) (Login, error) {
	p, err := verify(v.widgetKey, fields, WidgetLifetime, now)
	if err != nil {
		return Login{}, err
	}
	id, err := strconv.ParseInt(fields["id"], 10, 64)
	if err != nil || id <= 0 {
		return Login{}, invalid("no user")
	}
	return Login{
		User:      User{ID: id, FirstName: fields["first_name"], LastName: fields["last_name"], Username: fields["username"]},
		Digest:    p.digest,
		ExpiresAt: p.expiresAt,
	}, nil
}

// WidgetFields turns a JSON object into the fields for [Verifier.Widget],
// without the keys named in omit. Numbers keep their digits exactly, and nulls
// are dropped, as Telegram signs only the fields that a person has.
func WidgetFields(object []byte, omit ...string) (map[string]string, error) {
	if len(object) > maxPayload {
		return nil, invalid("too long")
	}
	var members map[string]json.RawMessage
	if err := json.Unmarshal(object, &members); err != nil || members == nil {
		return nil, invalid("not a JSON object")
	}
	fields := make(map[string]string, len(members))
	for name, raw := range members {
		if slices.Contains(omit, name) || string(raw) == "null" {
			continue
		}
		if raw[0] == '{' || raw[0] == '[' {
			return nil, invalid("nested field")
		}
		var value string
		if json.Unmarshal(raw, &value) != nil {
			value = string(raw) // a number or a boolean
		}
		fields[name] = value
	}
	return fields, nil
}
