package password

import (
	"context"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyTheRightPasswordVerifies(t *testing.T) {
	h := NewHasher()
	encoded, err := h.Hash(t.Context(), "кўк чой ичамиз")
	require.NoError(t, err)
	require.True(t, strings.HasPrefix(encoded, "$argon2id$v=19$m=19456,t=2,p=1$"), encoded)

	for typed, want := range map[string]bool{"кўк чой ичамиз": true, "ку\u0306к чои\u0306 ичамиз": true, "Кўк чой ичамиз": false} {
		ok, err := NewHasher(Cheap()).Verify(t.Context(), encoded, typed)
		require.NoError(t, err)
		require.Equal(t, want, ok, typed)
	}
	again, err := h.Hash(t.Context(), "кўк чой ичамиз")
	require.NoError(t, err)
	require.NotEqual(t, encoded, again)
}

func TestUnknownLoginCostsAFullHash(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	ok, err := NewHasher().Verify(t.Context(), "", "")
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	require.False(t, ok)
	require.GreaterOrEqual(t, after.TotalAlloc-before.TotalAlloc, uint64(19<<20))
}

func TestDamagedHashIsAnError(t *testing.T) {
	h := NewHasher(Cheap())
	good, err := h.Hash(t.Context(), "x")
	require.NoError(t, err)
	for from, to := range map[string]string{"argon2id": "argon2i", "m=8": "m=4000000", "t=1": "t=0", "p=1": "p=0", good[len(good)-43:]: ""} {
		_, err := h.Verify(t.Context(), strings.Replace(good, from, to, 1), "x")
		require.ErrorIs(t, err, ErrMalformedHash, from)
	}
}

func TestWaitingForASlotEndsWithTheRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := NewHasher(Cheap(), Concurrency(1))
		require.NoError(t, h.acquire(t.Context()))
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err := h.Hash(ctx, "x")
		require.ErrorIs(t, err, context.DeadlineExceeded)
	})
}

func TestFloodOfGuessesStaysWithinItsMemory(t *testing.T) {
	restOfTheHeap := make([]byte, 200<<20)
	h := NewHasher()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var wg sync.WaitGroup
	for range 16 {
		wg.Go(func() {
			_, err := h.Verify(t.Context(), "", "guess")
			assert.NoError(t, err)
		})
	}
	wg.Wait()
	runtime.ReadMemStats(&after)
	runtime.KeepAlive(restOfTheHeap)
	require.Less(t, after.Sys-before.Sys, uint64(125<<20))
}

func TestCheck(t *testing.T) {
	for want, all := range map[error][]string{
		ErrTooShort: {"", "ўқғҳўқғ"},
		ErrTooLong:  {strings.Repeat("ab1 ", 32) + "x"},
		ErrCommon: {
			"password", "P@ssw0rd1", "12345678", "987654321", "11111111", "        ", "12341234", "qwerty123", "1q2w3e4r",
			"Toshkent2024!", "Oʻzbekiston", "parol123", "ПАРОЛЬ123", "йцукенгш", "a1234567", "i love you", "salomsalom",
		},
		nil: {
			"correct horse battery staple", "olma pishsa ogʻzimga tush", "мой кот любит плов", "my password is long",
			"toshkent-kuz-yomgʻir", "xk_2019!", "73920481", "sardor58203917", "Str0ng-pass-42", strings.Repeat("ў", 127) + "x",
		},
	} {
		for _, typed := range all {
			assert.Equal(t, want, Check(typed), typed)
		}
	}
}
