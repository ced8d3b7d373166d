package tgauth

import (
	"encoding/json"
	"strings"
	"time"
)

// InitData checks Telegram.WebApp.initData, exactly as the Mini App received it.
func (v *Verifier) InitData(raw string, now time.Time) (Login, error) {
	p, err := verifyQuery(v.miniAppKey, raw, InitDataLifetime, now)
	if err != nil {
		return Login{}, err
	}
	var user struct {
		ID          lenient[int64] `json:"id"`
		FirstName   string         `json:"first_name"`
		LastName    string         `json:"last_name"`
		Username    string         `json:"username"`
		Language    string         `json:"language_code"`
		AllowsWrite lenient[bool]  `json:"allows_write_to_pm"`
	}
	if json.Unmarshal([]byte(p.fields["user"]), &user) != nil || user.ID.value <= 0 {
		return Login{}, invalid("no user")
	}
	return Login{
		User: User{
			ID:          user.ID.value,
			FirstName:   user.FirstName,
			LastName:    user.LastName,
			Username:    user.Username,
			Language:    user.Language,
			AllowsWrite: user.AllowsWrite.value,
		},
		StartParam: p.fields["start_param"],
		Digest:     p.digest,
		ExpiresAt:  p.expiresAt,
	}, nil
}

// Contact is the phone that a person shared with the Mini App.
type Contact struct {
	UserID int64
	// Phone is as Telegram gave it, usually without the plus.
	Phone     string
	FirstName string
	LastName  string
}

// Contact checks the response of Telegram.WebApp.requestContact. The caller
// must still check that UserID is the person who is signed in.
func (v *Verifier) Contact(raw string, now time.Time) (Contact, error) {
	p, err := verifyQuery(v.miniAppKey, raw, ContactLifetime, now)
	if err != nil {
		return Contact{}, err
	}
	var c struct {
		UserID    lenient[int64] `json:"user_id"`
		Phone     string         `json:"phone_number"`
		FirstName string         `json:"first_name"`
		LastName  string         `json:"last_name"`
	}
	if json.Unmarshal([]byte(p.fields["contact"]), &c) != nil || c.UserID.value <= 0 || c.Phone == "" {
		return Contact{}, invalid("no contact")
	}
	return Contact{UserID: c.UserID.value, Phone: c.Phone, FirstName: c.FirstName, LastName: c.LastName}, nil
}

// lenient is a JSON number or boolean that may arrive in quotes.
type lenient[T int64 | bool] struct{ value T }

// UnmarshalJSON implements json.Unmarshaler.
func (l *lenient[T]) UnmarshalJSON(data []byte) error {
	return json.Unmarshal([]byte(strings.Trim(string(data), `"`)), &l.value)
}
