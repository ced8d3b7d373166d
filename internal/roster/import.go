package roster

import (
	"context"
	"fmt"
	"time"

	"github.com/darsxona/darsxona/internal/access"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/sheet"
	"github.com/darsxona/darsxona/store"
)

const (
	// batchRows keeps each transaction, and so each hold on SQLite's one writer, short.
	batchRows = 100
	// Another process finds SQLite's lock free only by polling, at worst every
	// 100 ms. Without a longer pause now and then, it could wait out the import.
	workFor, pauseFor = 500 * time.Millisecond, 110 * time.Millisecond
)

// ErrNoRows refuses a file in which every row was rejected.
var ErrNoRows = fault.Field("file", i18n.M("admin.sheet.no_rows"))

// Import grants a course or plan to every row, and tells progress of the tally
// so far. If it is cut short, running it again grants the rest and nothing twice.
func (s *Service) Import(ctx context.Context, rows []sheet.Row, offer access.Offer, origin store.Origin, progress func(store.Tally)) (total store.Tally, err error) {
	err = s.inTurns(ctx, func() (bool, error) {
		tally, err := s.grantBatch(ctx, rows[total.Done():], offer, origin)
		if err != nil {
			return false, err
		}
		total = total.Plus(tally)
		progress(total)
		return total.Done() < len(rows), nil
	})
	if err != nil {
		return total, err
	}
	return total, s.auditImport(ctx, offer, total, origin)
}

// ImportJob works through an uploaded file.
type ImportJob struct {
	ID string `json:"id"`
}

// Kind names the job in the queue.
func (ImportJob) Kind() string { return "import_learners" }

// StartImport queues the import of an uploaded file. Starting it twice queues it once.
func (s *Service) StartImport(ctx context.Context, uploadID string, offer access.Offer, origin store.Origin) error {
	file, list, err := s.Preview(uploadID)
	if err != nil {
		return err
	}
	if len(list.Rows) == 0 {
		return ErrNoRows
	}
	return s.Store.Tx(ctx, func(ctx context.Context) error {
		added, err := s.Store.AddImport(ctx, &store.Import{
			ID: uploadID, FileName: file.Name, OfferID: offer.Item.ID(), Total: len(list.Rows), Rejected: len(list.Rejected), Origin: origin,
		})
		if !added {
			return err
		}
		return s.Store.Enqueue(ctx, ImportJob{ID: uploadID})
	})
}

// RunImport does an import's job. Each batch commits with the count of rows
// done, so after a crash the job goes on from there.
func (s *Service) RunImport(ctx context.Context, job ImportJob) error {
	imported, err := s.Store.Import(ctx, job.ID)
	if err != nil || imported.FinishedAt != nil {
		return err
	}
	offer, err := s.Access.Offer(ctx, imported.OfferID)
	if err != nil {
		return err
	}
	_, list, err := s.Preview(job.ID)
	if err != nil {
		return err
	}
	err = s.inTurns(ctx, func() (bool, error) {
		return store.InTx(ctx, s.Store, func(ctx context.Context) (bool, error) { return s.advance(ctx, job.ID, list.Rows, offer) })
	})
	if err != nil {
		return err
	}
	return s.Uploads.Discard(job.ID)
}

// advance takes an import one batch further, and reports whether there is more.
func (s *Service) advance(ctx context.Context, id string, rows []sheet.Row, offer access.Offer) (more bool, err error) {
	imported, err := s.Store.LockImport(ctx, id)
	if err != nil || imported.FinishedAt != nil {
		return false, err
	}
	tally, err := s.grantBatch(ctx, rows[imported.Done():], offer, imported.Origin)
	if err != nil {
		return false, err
	}
	imported.Tally = imported.Plus(tally)
	if more = imported.Done() < len(rows); !more {
		imported.FinishedAt = new(s.Clock.Now())
		if err := s.auditImport(ctx, offer, imported.Tally, imported.Origin); err != nil {
			return false, err
		}
	}
	return more, s.Store.SaveImport(ctx, imported)
}

// grantBatch grants to the first batch of rows.
func (s *Service) grantBatch(ctx context.Context, rows []sheet.Row, offer access.Offer, origin store.Origin) (store.Tally, error) {
	gift := access.Gift{Offer: offer, Source: store.SourceImport, Origin: origin}
	return store.InTx(ctx, s.Store, func(ctx context.Context) (tally store.Tally, err error) {
		for _, row := range rows[:min(len(rows), batchRows)] {
			delivery, err := s.Access.GiveToContact(ctx, row.Phone, row.Name, gift)
			switch {
			case err != nil:
				return tally, fmt.Errorf("line %d: %w", row.Line, err)
			case !delivery.New:
				tally.Known++
			case delivery.Owner != nil:
				tally.Granted++
			default:
				tally.Waiting++
			}
		}
		return tally, nil
	})
}

// inTurns repeats step while it reports more to do, and lets others write in between.
func (s *Service) inTurns(ctx context.Context, step func() (more bool, err error)) error {
	for rested := time.Now(); ; {
		if more, err := step(); !more || err != nil {
			return err
		}
		if s.Store.Engine() != store.SQLite || time.Since(rested) < workFor {
			continue
		}
		select {
		case rested = <-time.After(pauseFor):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s *Service) auditImport(ctx context.Context, offer access.Offer, tally store.Tally, origin store.Origin) error {
	return s.Store.Audit(ctx, origin, "learners.imported", "", fmt.Sprintf("%s: %d", offer.Slug, tally.Done()))
}
