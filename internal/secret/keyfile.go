package secret

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// MinKeyLength is the fewest characters that a secret key may have.
const MinKeyLength = 32

// LoadKey returns the key stored at path, and generates it at first start.
// Two processes that start together end up with the same key.
func LoadKey(path string) (string, error) {
	stored, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if err := createKey(path); err != nil {
			return "", fmt.Errorf("generate the secret key: %w", err)
		}
		stored, err = os.ReadFile(path)
	}
	if err != nil {
		return "", fmt.Errorf("read the secret key: %w", err)
	}
	key := strings.TrimSpace(string(stored))
	if len(key) < MinKeyLength {
		return "", fmt.Errorf("the secret key in %s is damaged: restore it from a backup", path)
	}
	return key, nil
}

// createKey writes the key whole under another name and then links it into
// place, which, unlike a rename, never replaces a key that got there first.
func createKey(path string) error {
	draft, err := os.CreateTemp(filepath.Dir(path), ".key-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()

	_, err = draft.WriteString(Token() + "\n")
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), path); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}
