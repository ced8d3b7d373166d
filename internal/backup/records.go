package backup

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// A tar entry states its size first, so records are gathered in memory, this
// many bytes at a time.
const partSize = 1 << 20

// addRecords writes all that source yields as numbered parts under a prefix,
// and returns how many records there were.
func addRecords[T any](ctx context.Context, w *writer, prefix string, source func(each func(T) error) error) (int, error) {
	var plain, packed bytes.Buffer
	var packer *gzip.Writer
	records, parts := 0, 0
	flush := func() error {
		if plain.Len() == 0 {
			return nil
		}
		if packer == nil {
			packer, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed) // it fails only on a bad level
		}
		packed.Reset()
		packer.Reset(&packed)
		if _, err := plain.WriteTo(packer); err != nil {
			return err
		}
		if err := packer.Close(); err != nil {
			return err
		}
		parts++
		return w.addBytes(ctx, fmt.Sprintf("%s%06d.jsonl.gz", prefix, parts), packed.Bytes())
	}

	encoder := json.NewEncoder(&plain)
	err := source(func(record T) error {
		records++
		if err := encoder.Encode(record); err != nil || plain.Len() < partSize {
			return err
		}
		return flush()
	})
	if err != nil {
		return 0, err
	}
	return records, flush()
}

// readRecords returns the records of one part.
func readRecords[T any](part io.Reader) ([]T, error) {
	// Far more than any part that addRecords writes.
	const limit = 64 * partSize
	plain, err := gzip.NewReader(part)
	if err != nil {
		return nil, damaged(err)
	}
	var records []T
	for decoder := json.NewDecoder(io.LimitReader(plain, limit)); ; {
		var record T
		if err := decoder.Decode(&record); errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return nil, damaged(err)
		}
		records = append(records, record)
	}
}
