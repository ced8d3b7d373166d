// Package event lets one subject's rules react to another's without being
// imported by it: deleting an account, say, must stop its renewals.
package event

import "context"

// Hook calls its listeners in order, in the caller's transaction, so their
// writes commit or roll back with the cause. Listeners are added while the
// school is being wired, before any request.
type Hook[E any] struct {
	listeners []func(context.Context, E) error
}

// On adds a listener.
func (h *Hook[E]) On(listener func(context.Context, E) error) {
	h.listeners = append(h.listeners, listener)
}

// Fire calls the listeners, and stops at the first error.
func (h *Hook[E]) Fire(ctx context.Context, event E) error {
	for _, listener := range h.listeners {
		if err := listener(ctx, event); err != nil {
			return err
		}
	}
	return nil
}
