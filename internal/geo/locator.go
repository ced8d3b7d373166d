package geo

import (
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"github.com/oschwald/maxminddb-golang/v2"
)

// Locator looks addresses up in the database at one path. The file is mapped,
// not loaded, and may appear, be replaced or vanish at any time: each call
// costs one stat to notice. A Locator is safe for concurrent use.
type Locator struct {
	path string

	mu     sync.Mutex
	db     *maxminddb.Reader // nil without a usable file
	mapped fs.FileInfo       // the file behind db
	seen   fs.FileInfo       // the file last tried, so a bad one is tried once
	err    error             // why that file is not in use
	closed bool
}

// Open returns a Locator for path. No file need be there yet.
func Open(path string) *Locator {
	return &Locator{path: path}
}

// Lookup returns where addr is, or false if that is unknown.
func (l *Locator) Lookup(addr netip.Addr) (place Place, known bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.refresh()
	if l.db == nil || !addr.IsValid() {
		return Place{}, false
	}
	err := guardMapping(func() error {
		place, known = decodePlace(l.db.Lookup(addr.Unmap()))
		return nil
	})
	return place, known && err == nil
}

// Available tells whether there is a database to look in.
func (l *Locator) Available() bool {
	return l.Status().Available
}

// Status describes a Locator's database.
type Status struct {
	Available bool
	// BuiltAt is when the database in use was made.
	BuiltAt time.Time
	// Err is why the file at the path is not in use. It matches fs.ErrNotExist if there is none.
	Err error
}

// Status reports on the database, for start-up messages and health checks.
func (l *Locator) Status() Status {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.refresh()
	if l.db == nil {
		return Status{Err: l.err}
	}
	return Status{Available: true, BuiltAt: l.db.Metadata.BuildTime(), Err: l.err}
}

// Close releases the file. Every place is unknown afterwards.
func (l *Locator) Close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed, l.err = true, fs.ErrClosed
	return l.release()
}

// refresh follows the file at the path. A damaged replacement leaves the old database in use.
func (l *Locator) refresh() {
	if l.closed {
		return
	}
	info, err := os.Stat(l.path)
	if err != nil {
		l.seen, l.err = nil, errors.Join(err, l.release())
		return
	}
	if os.SameFile(info, l.seen) && info.Size() == l.seen.Size() && info.ModTime().Equal(l.seen.ModTime()) {
		return
	}
	l.seen = info

	var db *maxminddb.Reader
	l.err = guardMapping(func() (err error) {
		db, err = maxminddb.Open(l.path)
		return err
	})
	switch {
	case l.err == nil:
		l.err = l.release()
		l.db, l.mapped = db, info
	case os.SameFile(info, l.mapped): // overwritten in place, so the old data is gone too
		l.err = errors.Join(l.err, l.release())
	}
}

func (l *Locator) release() error {
	db := l.db
	l.db, l.mapped = nil, nil
	if db == nil {
		return nil
	}
	return db.Close()
}

// guardMapping runs read, and turns a memory fault into an error. Copying a new
// database over the old one truncates the mapped file, which would otherwise
// kill the process with SIGBUS.
func guardMapping(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("database changed while it was read: %v", fault)
		}
	}()
	return read()
}
