package media

import (
	"context"

	"github.com/darsxona/darsxona/store"
)

var givenUp = store.Work{State: store.WorkFailed, Reason: reasonUnexpected}

// GiveUpEncoding fails an encoding whose job will not run again. Its upload is
// kept, so that staff can retry.
func (s *Service) GiveUpEncoding(ctx context.Context, encodingID string) error {
	_, err := s.Store.SetEncodingWork(ctx, encodingID, givenUp)
	return err
}

// GiveUpTrace fails a trace whose job will not run again, and deletes the leak.
func (s *Service) GiveUpTrace(ctx context.Context, traceID string) error {
	t, err := s.Store.Trace(ctx, traceID)
	if err != nil || t.State == store.WorkDone {
		return err
	}
	s.discard(s.incoming(traceID))
	return s.Store.SetTraceWork(ctx, traceID, givenUp)
}
