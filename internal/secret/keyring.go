// Package secret derives everything that the school signs, hashes or seals
// from one key. Each use names its purpose and gets a key of its own, so a
// value made for one purpose is worthless for another.
package secret

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"

	"golang.org/x/crypto/chacha20poly1305"
)

// ErrForged reports a value that this school did not make, or that was altered.
var ErrForged = errors.New("the value was not made with this secret key")

var encoding = base64.RawURLEncoding.Strict()

// Keyring holds the school's secret key. It is safe for concurrent use.
type Keyring struct {
	root    []byte
	derived sync.Map // purpose → []byte
}

// NewKeyring returns the keyring for a secret key.
func NewKeyring(key string) *Keyring { return &Keyring{root: []byte(key)} }

// Key returns the 32-byte key for a purpose. Callers must not change it.
func (k *Keyring) Key(purpose string) []byte {
	if cached, ok := k.derived.Load(purpose); ok {
		key, _ := cached.([]byte)
		return key
	}
	key := authenticate(k.root, purpose)
	k.derived.Store(purpose, key)
	return key
}

// Hash returns a keyed hash of the parts, safe in a URL. Without the key, a
// stolen database does not even give away a six-digit code stored this way.
func (k *Keyring) Hash(purpose string, parts ...string) string {
	return encoding.EncodeToString(authenticate(k.Key(purpose), parts...))
}

// Sign returns value with its signature attached. The value stays readable.
func (k *Keyring) Sign(purpose, value string) string {
	return value + "." + k.Hash(purpose, value)
}

// Verify returns the value that Sign was given.
func (k *Keyring) Verify(purpose, signed string) (string, error) {
	at := strings.LastIndexByte(signed, '.')
	if at < 0 || !Equal(signed[at+1:], k.Hash(purpose, signed[:at])) {
		return "", ErrForged
	}
	return signed[:at], nil
}

// Seal encrypts and authenticates the JSON form of value, as text that is safe
// in a URL or a column.
func (k *Keyring) Seal(purpose string, value any) (string, error) {
	plain, err := json.Marshal(value)
	if err != nil {
		return "", fmt.Errorf("seal %s: %w", purpose, err)
	}
	cipher, err := chacha20poly1305.NewX(k.Key(purpose))
	if err != nil {
		return "", err
	}
	nonce := Bytes(cipher.NonceSize())
	return encoding.EncodeToString(cipher.Seal(nonce, nonce, plain, nil)), nil
}

// Open decodes what Seal made into value. A sealed text has exactly one
// spelling, so it can stand for itself in a record of spent tokens.
func (k *Keyring) Open(purpose, sealed string, value any) error {
	cipher, err := chacha20poly1305.NewX(k.Key(purpose))
	if err != nil {
		return err
	}
	raw, err := encoding.DecodeString(sealed)
	if err != nil || len(raw) < cipher.NonceSize() || len(sealed) != encoding.EncodedLen(len(raw)) {
		return ErrForged
	}
	plain, err := cipher.Open(nil, raw[:cipher.NonceSize()], raw[cipher.NonceSize():], nil)
	if err != nil {
		return ErrForged
	}
	return json.Unmarshal(plain, value)
}

// Equal compares two secrets in constant time.
func Equal(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }

// Bytes returns n random bytes.
func Bytes(n int) []byte {
	random := make([]byte, n)
	_, _ = rand.Read(random) // documented never to fail
	return random
}

// Token returns 256 random bits as text that is safe in a URL.
func Token() string { return encoding.EncodeToString(Bytes(32)) }

// Pick returns n characters drawn evenly from an ASCII alphabet.
func Pick(alphabet string, n int) string {
	// Bytes past the last whole multiple of the alphabet would favour its start.
	fair := 256 - 256%len(alphabet)
	picked := make([]byte, 0, n)
	for len(picked) < n {
		for _, b := range Bytes(n - len(picked)) {
			if int(b) < fair {
				picked = append(picked, alphabet[int(b)%len(alphabet)])
			}
		}
	}
	return string(picked)
}

// authenticate prefixes each part with its length, so ("ab", "c") and
// ("a", "bc") differ.
func authenticate(key []byte, parts ...string) []byte {
	message := make([]byte, 0, 128)
	for _, part := range parts {
		message = append(binary.AppendUvarint(message, uint64(len(part))), part...)
	}
	mac := hmac.New(sha256.New, key)
	mac.Write(message)
	return mac.Sum(nil)
}
