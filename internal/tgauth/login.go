package tgauth

import "time"

// User is a person as Telegram describes them.
type User struct {
	ID        int64
	FirstName string
	LastName  string
	Username  string
	// Language is the IETF tag of their Telegram client. The widget gives none.
	Language string
	// AllowsWrite tells that the bot may message them. The widget does not say.
	AllowsWrite bool
}

// Login is a proven sign-in.
type Login struct {
	User User
	// StartParam comes from the link that opened the Mini App. Anyone can craft
	// such a link, so it is user input although it is signed.
	StartParam string
	// Digest identifies the payload for replay protection. Reordering or
	// re-encoding the payload does not change it, and it is no secret.
	Digest string
	// ExpiresAt is the last moment at which the payload is accepted.
	ExpiresAt time.Time
}
