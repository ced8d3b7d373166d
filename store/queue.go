package store

import (
	"context"
	"database/sql"
	"errors"

	"github.com/riverqueue/river"
)

// Enqueue adds a job to the durable queue, as part of the current transaction
// if there is one. Arguments are stored in the clear: seal codes and links.
func (s *Store) Enqueue(ctx context.Context, job river.JobArgs) error {
	return s.Tx(ctx, func(ctx context.Context) error {
		tx, ok := current(ctx).orm.Statement.ConnPool.(*sql.Tx)
		if !ok {
			return errors.New("store: the transaction is not a plain *sql.Tx")
		}
		_, err := s.queue.InsertTx(ctx, tx, job, nil)
		return err
	})
}

// Queue is a client that works the durable queue.
type Queue = river.Client[*sql.Tx]

// NewQueue returns a client that works the queue with the given workers.
func (s *Store) NewQueue(config *river.Config) (*Queue, error) {
	return river.NewClient(s.queueDriver, config)
}

// maxRescues bounds a job that itself brings the process down.
const maxRescues = 100

// RequeueJob makes a job available again, unless it has moved on from the
// attempt that was abandoned. The crash costs it no attempt.
func (s *Store) RequeueJob(ctx context.Context, id int64, attempt int) error {
	return s.write(ctx).Exec(`
		UPDATE river_job SET state = 'available', max_attempts = max_attempts + 1
		WHERE id = ? AND state = 'running' AND attempt = ? AND attempt < ?`, id, attempt, maxRescues).Error
}

// CountActiveJobs returns how many jobs are running or ready for their first try.
func (s *Store) CountActiveJobs(ctx context.Context) (int, error) {
	var n int
	err := s.read(ctx).Raw(`
		SELECT COUNT(*) FROM river_job WHERE state = 'running' OR state = 'available' AND attempt = 0`).Scan(&n).Error
	return n, err
}
