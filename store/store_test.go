package store_test

import (
	"context"
	"errors"
	"path/filepath"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/store"
	"github.com/darsxona/darsxona/store/storetest"
)

var errRefused = errors.New("refused")

func open(t *testing.T) (*store.Store, storetest.Database, *clock.Manual) {
	t.Helper()
	t.Parallel()
	now, db := clock.NewManual(time.Date(2027, 3, 1, 6, 0, 0, 123456000, time.UTC)), storetest.New(t)
	return db.Open(t, now), db, now
}

type noop struct{}

func (noop) Kind() string { return "noop" }

func TestARolledBackTransactionLeavesNoRowJobOrEffect(t *testing.T) {
	s, db, _ := open(t)
	effects := 0

	err := s.Tx(t.Context(), func(ctx context.Context) error {
		require.NoError(t, s.SetProperty(ctx, "a", "1"))
		require.NoError(t, s.Enqueue(ctx, noop{}))
		store.AfterCommit(ctx, func() { effects++ })
		return errRefused
	})

	require.ErrorIs(t, err, errRefused)
	assert.Zero(t, db.Count(t, "properties")+db.Count(t, "river_job")+effects)
}

func TestAnInnerFailureUndoesOnlyItsOwnPart(t *testing.T) {
	s, db, _ := open(t)
	require.NoError(t, s.CreateUser(t.Context(), &store.User{Phone: "+998901234567"}, store.BySystem()))

	require.NoError(t, s.Tx(t.Context(), func(ctx context.Context) error {
		require.ErrorIs(t, s.CreateUser(ctx, &store.User{Phone: "+998901234567"}, store.BySystem()), store.ErrDuplicate)
		return s.Enqueue(ctx, noop{})
	}))

	assert.Equal(t, 1, db.Count(t, "users"))
	assert.Equal(t, 1, db.Count(t, "river_job"))
}

func TestAKeptRefusalCommitsThroughEveryLevel(t *testing.T) {
	s, db, _ := open(t)

	err := s.Tx(t.Context(), func(ctx context.Context) error {
		return s.Tx(ctx, func(ctx context.Context) error {
			require.NoError(t, s.SetProperty(ctx, "failures", "1"))
			return store.Keep(errRefused)
		})
	})

	require.ErrorIs(t, err, errRefused)
	assert.Equal(t, 1, db.Count(t, "properties"))
}

func TestEveryChangeOfAnAccountIsKeptAndCannotBeDeleted(t *testing.T) {
	s, db, _ := open(t)
	user := &store.User{FirstName: "Gʻayrat", TelegramID: 100}
	require.NoError(t, s.CreateUser(t.Context(), user, store.ByUser("203.0.113.1")))

	_, err := s.UpdateUser(t.Context(), user.ID, store.ByAdmin(7, "").Because("asked"), func(u *store.User) {
		u.TelegramID, u.Language = 0, "ru"
	})
	require.NoError(t, err)

	changes, err := s.FieldChanges(t.Context(), user.ID)
	require.NoError(t, err)
	require.Len(t, changes, 3)
	last := changes[0]
	assert.Equal(t, []string{"telegramId", "100", "", "admin:7", "asked"}, []string{last.Field, last.OldValue, last.NewValue, last.Actor, last.Reason})
	assert.ErrorContains(t, db.TryExec(t, "DELETE FROM field_changes"), "never deleted")
	assert.ErrorContains(t, db.TryExec(t, "DELETE FROM users"), "never deleted")
}

func TestPresenceReadsTheSameRowsAsTheModels(t *testing.T) {
	s, _, now := open(t)
	then := now.Now()
	user := &store.User{
		Provider: "p", FirstName: "f", LastName: "l", NameTyped: true, Phone: "+1", PhoneVerified: true, Email: "e", EmailVerified: true,
		Address: "a", Language: "ru", Currency: "c", PasswordHash: "h", TelegramID: 1 << 51, TelegramUsername: "t", GoogleID: "g", Epoch: 1,
		Trusted: true, Banned: true, BlockedUntil: &then, BlockReason: "r", EvidenceSince: &then, Flagged: true, RecreationCount: 2,
		DeletedAt: &then, ClosedAt: &then,
	}
	require.NoError(t, s.CreateUser(t.Context(), user, store.BySystem()))
	session := &store.Session{
		ID: "s", UserID: user.ID, Scope: "shop", Method: "m", DeviceID: "d", ClientKey: "k", Address: "a",
		ExpiresAt: then, LastActiveAt: then, SteppedUpAt: &then, EndedAt: &then, EndReason: "r",
	}
	require.NoError(t, s.CreateSession(t.Context(), session))
	for _, model := range []any{*user, *session} {
		for field, value := range reflect.ValueOf(model).Fields() {
			require.False(t, value.IsZero(), "this test must set %s", field.Name)
		}
	}

	presence, err := s.Presence(t.Context(), "s")
	require.NoError(t, err)
	assert.Equal(t, &store.Presence{Session: *session, User: *user}, presence)
}

func TestALeaseHasOneHolderUntilItIsReleased(t *testing.T) {
	s, _, _ := open(t)
	hold := func(holder string) bool {
		held, err := s.HoldLease(t.Context(), "sender", holder, time.Hour)
		require.NoError(t, err)
		return held
	}
	assert.True(t, hold("a"))
	assert.False(t, hold("b"))
	assert.True(t, hold("a"))
	require.NoError(t, s.ReleaseLease(t.Context(), "sender", "a"))
	assert.True(t, hold("b"))
}

func TestProcessesThatStartTogetherMigrateOnce(t *testing.T) {
	t.Parallel()
	db := storetest.Empty(t, storetest.Engine())
	var starts sync.WaitGroup
	for range 3 {
		starts.Go(func() {
			s, err := store.Open(t.Context(), store.Options{URL: db.URL, SQLitePath: filepath.Join(db.DataDir, "darsxona.db"), Clock: clock.System{}})
			if assert.NoError(t, err) {
				assert.NoError(t, errors.Join(s.Migrate(t.Context()), s.Close()))
			}
		})
	}
	starts.Wait()
	assert.Equal(t, 1, db.Count(t, "goose_db_version WHERE version_id = 1"))
}

func TestADatabaseFromANewerReleaseIsRefused(t *testing.T) {
	s, db, _ := open(t)
	db.Exec(t, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)")
	assert.ErrorContains(t, s.Migrate(t.Context()), "newer than this binary")
}
