package store

import (
	"context"
	"errors"

	"github.com/darsxona/darsxona/internal/secret"
)

const keyProperty = "key.fingerprint"

// ErrWrongKey stops a school whose secret key has changed by accident.
var ErrWrongKey = errors.New("the secret key is not the one that this database was made with: " +
	"put back SECRET_KEY, or secret.key in DATA_DIR (every backup holds a copy); " +
	"to change it on purpose, which signs everyone out, run `darsxona key accept`")

func keyFingerprint(keys *secret.Keyring) *Property {
	return &Property{Name: keyProperty, Value: keys.Hash("key fingerprint")}
}

// BindKey ties a new database to a secret key, and is [Store.CheckKey] ever after.
func (s *Store) BindKey(ctx context.Context, keys *secret.Keyring) error {
	bound, err := s.Property(ctx, keyProperty)
	if err == nil && bound == "" {
		_, err = insertOnce(s.write(ctx), keyFingerprint(keys))
	}
	if err != nil {
		return err
	}
	return s.CheckKey(ctx, keys)
}

// CheckKey returns ErrWrongKey if the database is tied to another secret key.
func (s *Store) CheckKey(ctx context.Context, keys *secret.Keyring) error {
	bound, err := s.Property(ctx, keyProperty)
	if err == nil && bound != "" && bound != keyFingerprint(keys).Value {
		return ErrWrongKey
	}
	return err
}

// AcceptKey ties the database to a secret key, in place of its earlier one.
func (s *Store) AcceptKey(ctx context.Context, keys *secret.Keyring) error {
	return s.SetProperty(ctx, keyProperty, keyFingerprint(keys).Value)
}
