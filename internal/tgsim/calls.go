package tgsim

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
)

// Call is one finished request of the bot's, accepted or not.
type Call struct {
	Method  string
	Params  map[string]string // nested values are JSON; do not modify
	Status  int               // the HTTP status of the answer
	Refusal string            // Telegram's description, unless Status is 200
}

func (s *Sim) record(method string, p params, err error) {
	call := Call{Method: method, Params: p, Status: http.StatusOK}
	if err != nil {
		r := asRefusal(err)
		call.Status, call.Refusal = r.status, r.description
	}
	s.calls = append(s.calls, call)
}

// Calls returns the bot's calls to the given methods, or to all, oldest first.
func (s *Sim) Calls(methods ...string) []Call {
	defer s.view()()
	var calls []Call
	for _, call := range s.calls {
		if covers(methods, call.Method) {
			calls = append(calls, call)
		}
	}
	return calls
}

// WaitForCall returns the first call, past or future, that matches.
func (s *Sim) WaitForCall(ctx context.Context, match func(Call) bool) (Call, error) {
	var found Call
	err := s.await(ctx, func() bool {
		calls := s.Calls()
		i := slices.IndexFunc(calls, match)
		if i >= 0 {
			found = calls[i]
		}
		return i >= 0
	})
	if err != nil {
		return Call{}, fmt.Errorf("tgsim: the bot made no such call: %w", err)
	}
	return found, nil
}

// Transcript returns every field of every call that the bot ever made, refused
// ones included, as one text to search for what must not leak.
func (s *Sim) Transcript() string {
	var text strings.Builder
	for _, call := range s.Calls() {
		fmt.Fprintln(&text, call.Method, call.Status)
		for _, name := range slices.Sorted(maps.Keys(call.Params)) {
			fmt.Fprintf(&text, "\t%s=%s\n", name, call.Params[name])
		}
	}
	return text.String()
}

// covers reports whether method is among methods, where none stands for all.
func covers(methods []string, method string) bool {
	return len(methods) == 0 || slices.ContainsFunc(methods, func(m string) bool { return strings.EqualFold(m, method) })
}
