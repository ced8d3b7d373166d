package billing

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Entry is a line of a provider's statement. One that is neither a payment for
// an invoice nor its refund, such as a withdrawal, has only its ID.
type Entry struct {
	Charge
	Refund bool
	At     time.Time
}

// Statement is a provider that lists the money that has moved, oldest first.
type Statement interface {
	Provider
	// Entries returns the page that starts at an offset. Past the end it is empty.
	Entries(ctx context.Context, offset int) ([]Entry, error)
}

// Reconcile reads what is new in the providers' statements, and repairs any
// payment or refund whose notice never came.
func (s *Service) Reconcile(ctx context.Context) error {
	for _, provider := range s.Providers {
		if statement, ok := provider.(Statement); ok {
			if err := s.reconcile(ctx, statement); err != nil {
				return fmt.Errorf("reconcile with %s: %w", provider.Name(), err)
			}
		}
	}
	return nil
}

// reconcile resumes at the last entry that it saw. If another stands there now,
// as after a change of bot, it starts over, which is harmless.
func (s *Service) reconcile(ctx context.Context, statement Statement) error {
	property := "statement." + statement.Name()
	bookmark, err := s.Store.Property(ctx, property)
	if err != nil {
		return err
	}
	position, lastID, _ := strings.Cut(bookmark, " ")
	offset, _ := strconv.Atoi(position) // no bookmark is the beginning
	entries, err := statement.Entries(ctx, offset)
	if err == nil && offset > 0 && (len(entries) == 0 || entries[0].ID != lastID) {
		offset = 0
		entries, err = statement.Entries(ctx, offset)
	}
	for err == nil && len(entries) > 0 {
		for _, entry := range entries {
			if err := s.repair(ctx, entry); err != nil {
				return err
			}
		}
		offset += len(entries)
		if err := s.Store.SetProperty(ctx, property, fmt.Sprint(offset-1, " ", entries[len(entries)-1].ID)); err != nil {
			return err
		}
		entries, err = statement.Entries(ctx, offset)
	}
	return err
}

func (s *Service) repair(ctx context.Context, entry Entry) error {
	if entry.Provider == "" {
		return nil
	}
	// What the same bot sold before it served this school is none of our business.
	const clockSkew = time.Minute
	if ours, err := s.Store.HadOrdersBy(ctx, entry.At.Add(clockSkew)); !ours {
		return err
	}
	if entry.Refund {
		return s.Refunded(ctx, entry.Charge)
	}
	return s.Paid(ctx, entry.Charge)
}
