package store

import "context"

// WaitsForDisk asks the engine whether the transaction in ctx will be flushed at its commit.
func (s *Store) WaitsForDisk(ctx context.Context) (waits bool, err error) {
	query := map[Engine]string{
		SQLite:   `SELECT synchronous = 2 FROM pragma_synchronous`,
		Postgres: `SELECT current_setting('synchronous_commit') = 'on'`,
	}
	err = s.write(ctx).Raw(query[s.engine]).Row().Scan(&waits)
	return waits, err
}
