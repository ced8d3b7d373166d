package hls

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
)

// KeySize is the length of a video's key in bytes.
const KeySize = 16

// ErrUndecryptable means that a segment is damaged or belongs to another key.
var ErrUndecryptable = errors.New("the segment is damaged or was encrypted with another key")

// NewKey returns a random key for one video.
func NewKey() []byte {
	key := make([]byte, KeySize)
	_, _ = rand.Read(key) // Never fails.
	return key
}

// Encrypt encrypts a segment as RFC 8216 describes for a key without an IV
// attribute: AES-128-CBC with PKCS #7 padding, the sequence number as the IV.
func Encrypt(key []byte, index int, plain []byte) ([]byte, error) {
	block, err := newCipher(key)
	if err != nil {
		return nil, err
	}
	padding := aes.BlockSize - len(plain)%aes.BlockSize
	sealed := bytes.Join([][]byte{plain, bytes.Repeat([]byte{byte(padding)}, padding)}, nil)
	cipher.NewCBCEncrypter(block, iv(index)).CryptBlocks(sealed, sealed)
	return sealed, nil
}

// Decrypt is the inverse of Encrypt.
func Decrypt(key []byte, index int, sealed []byte) ([]byte, error) {
	block, err := newCipher(key)
	if err != nil {
		return nil, err
	}
	if len(sealed) == 0 || len(sealed)%aes.BlockSize != 0 {
		return nil, ErrUndecryptable
	}
	plain := make([]byte, len(sealed))
	cipher.NewCBCDecrypter(block, iv(index)).CryptBlocks(plain, sealed)
	last := plain[len(plain)-1:]
	padding := int(last[0])
	if padding == 0 || padding > aes.BlockSize || !bytes.HasSuffix(plain, bytes.Repeat(last, padding)) {
		return nil, ErrUndecryptable
	}
	return plain[:len(plain)-padding], nil
}

func newCipher(key []byte) (cipher.Block, error) {
	if len(key) != KeySize {
		return nil, fmt.Errorf("a video key has %d bytes, not %d", KeySize, len(key))
	}
	return aes.NewCipher(key)
}

func iv(index int) []byte {
	return binary.BigEndian.AppendUint64(make([]byte, 8, aes.BlockSize), uint64(index))
}
