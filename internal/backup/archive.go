// Package backup writes a whole school into one archive and reads it back, on
// either engine and in bounded memory. An archive is a plain tar file:
//
//	darsxona-backup.json            the [Manifest]
//	secret.key
//	tables/<table>/<n>.jsonl.gz     rows, each a JSON array of texts and nulls
//	jobs/<n>.jsonl.gz               unfinished jobs
//	files/<path in DATA_DIR>        media, and uploads that wait to be processed
//	SHA256                          of the names, sizes and contents of all the above
//
// Every later release must read every earlier format.
package backup

import (
	"archive/tar"
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"time"

	"github.com/darsxona/darsxona/store"
)

const (
	format = 1

	manifestName = "darsxona-backup.json"
	keyName      = "secret.key"
	tablesPrefix = "tables/"
	jobsPrefix   = "jobs/"
	filesPrefix  = "files/"
	checksumName = "SHA256"

	// maxNote bounds the small entries, which are read whole.
	maxNote = 1 << 20
)

// Refusals of an archive.
var (
	ErrNotABackup = errors.New("it is not a Darsxona backup, or is one that must first be decompressed or decrypted")
	ErrDamaged    = errors.New("the backup is damaged or incomplete")
)

// Manifest says what an archive holds.
type Manifest struct {
	Format    int           `json:"format"`
	Release   string        `json:"release"`
	CreatedAt time.Time     `json:"createdAt"`
	Engine    store.Engine  `json:"engine"`
	Schema    int64         `json:"schema"`
	Media     bool          `json:"media"`
	Tables    []store.Table `json:"tables"`
}

// Summary counts what has been written or read so far.
type Summary struct {
	Manifest
	Rows, Jobs, Files int
	Bytes             int64
}

func beginEntry(sum hash.Hash, name string, size int64) { fmt.Fprintf(sum, "%s\x00%d\x00", name, size) }

// writer writes an archive's entries, and its checksum on closing.
type writer struct {
	tar    *tar.Writer
	sum    hash.Hash
	at     time.Time
	buffer []byte
}

func newWriter(w io.Writer, at time.Time) *writer {
	return &writer{tar: tar.NewWriter(w), sum: sha256.New(), at: at, buffer: make([]byte, 256<<10)}
}

func (w *writer) add(ctx context.Context, name string, size int64, content io.Reader) error {
	if err := w.tar.WriteHeader(&tar.Header{Name: name, Size: size, Mode: 0o600, ModTime: w.at}); err != nil {
		return err
	}
	beginEntry(w.sum, name, size)
	written, err := io.CopyBuffer(io.MultiWriter(w.tar, w.sum), interruptible{ctx, io.LimitReader(content, size)}, w.buffer)
	if err == nil && written < size {
		return fmt.Errorf("%s shrank while it was copied", name)
	}
	return err
}

func (w *writer) addBytes(ctx context.Context, name string, content []byte) error {
	return w.add(ctx, name, int64(len(content)), bytes.NewReader(content))
}

func (w *writer) close(ctx context.Context) error {
	if err := w.addBytes(ctx, checksumName, fmt.Appendf(nil, "%x\n", w.sum.Sum(nil))); err != nil {
		return err
	}
	return w.tar.Close()
}

// reader reads an archive's entries, and checks its checksum at the end.
type reader struct {
	manifest Manifest

	tar     *tar.Reader
	sum     hash.Hash
	content io.Reader
}

// newReader reads as far as the manifest.
func newReader(ctx context.Context, source io.Reader) (*reader, error) {
	r := &reader{tar: tar.NewReader(bufio.NewReaderSize(source, 256<<10)), sum: sha256.New()}
	r.content = io.TeeReader(interruptible{ctx, r.tar}, r.sum)
	if first, err := r.next(); err != nil || first.Name != manifestName {
		return nil, errors.Join(ErrNotABackup, ctx.Err())
	}
	note, err := readNote(r.content)
	if err == nil {
		err = json.Unmarshal(note, &r.manifest)
	}
	if err != nil {
		return nil, damaged(err)
	}
	if r.manifest.Format > format {
		return nil, fmt.Errorf("it was made by Darsxona %s, in a format that this release cannot read", r.manifest.Release)
	}
	return r, nil
}

func (r *reader) next() (*tar.Header, error) {
	if _, err := io.Copy(io.Discard, r.content); err != nil {
		return nil, err
	}
	header, err := r.tar.Next()
	if err == nil && header.Name != checksumName {
		beginEntry(r.sum, header.Name, header.Size)
	}
	return header, err
}

// each visits the entries after the manifest. It succeeds only if the checksum
// shows that they are all there, unchanged.
func (r *reader) each(visit func(name string, size int64, content io.Reader) error) error {
	for {
		header, err := r.next()
		if err != nil {
			return damaged(err)
		}
		if header.Name == checksumName {
			break
		}
		if err := visit(header.Name, header.Size, r.content); err != nil {
			return err
		}
	}
	recorded, err := readNote(r.tar)
	if err != nil {
		return damaged(err)
	}
	if string(recorded) != hex.EncodeToString(r.sum.Sum(nil))+"\n" {
		return damaged(errors.New("its checksum does not match"))
	}
	return nil
}

func readNote(content io.Reader) ([]byte, error) { return io.ReadAll(io.LimitReader(content, maxNote)) }

func damaged(cause error) error {
	switch {
	case errors.Is(cause, context.Canceled):
		return cause
	case errors.Is(cause, io.EOF), errors.Is(cause, io.ErrUnexpectedEOF):
		return fmt.Errorf("%w: it ends too soon", ErrDamaged)
	default:
		return fmt.Errorf("%w: %w", ErrDamaged, cause)
	}
}

// interruptible lets a context end the copying of a large file.
type interruptible struct {
	ctx context.Context
	io.Reader
}

func (i interruptible) Read(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.Reader.Read(p)
}
