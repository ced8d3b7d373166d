package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"

	"github.com/jackc/pgx/v5/pgconn"
	"gorm.io/gorm"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"

	"github.com/darsxona/darsxona/internal/fault"
)

var (
	// ErrNotFound reports that no row matched. It is a refusal, so a handler
	// that passes it on answers 404.
	ErrNotFound = fault.ErrNotFound
	// ErrDuplicate reports that a unique constraint refused a row.
	ErrDuplicate = gorm.ErrDuplicatedKey
)

// IsUnavailable reports whether err means that the database is down, busy or
// full, so that the same request may succeed later.
func IsUnavailable(err error) bool {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		// Connection, rolled-back, resource and operator-intervention classes.
		return slices.Contains([]string{"08", "40", "53", "57"}, pg.Code[:2])
	}
	if lite, ok := errors.AsType[*sqlite.Error](err); ok {
		const primaryCode = 0xff
		return slices.Contains([]int{
			sqlitecodes.SQLITE_BUSY, sqlitecodes.SQLITE_FULL, sqlitecodes.SQLITE_IOERR, sqlitecodes.SQLITE_INTERRUPT,
		}, lite.Code()&primaryCode)
	}
	_, unconnected := errors.AsType[*pgconn.ConnectError](err)
	_, broken := errors.AsType[*net.OpError](err)
	return unconnected || broken || errors.Is(err, driver.ErrBadConn) || errors.Is(err, pgconn.ErrConnClosed) ||
		errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, context.DeadlineExceeded)
}
