//go:build linux

package process

import (
	"fmt"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// CheckBooks waits for the work in hand, and compares the school's records with
// Telegram's: each charge has one payment and one grant, which stands unless the
// Stars went back, and there is no other. It suits learners who each buy once.
func (s *School) CheckBooks() {
	t := s.T
	t.Helper()
	require.NoError(t, s.Telegram.Settle(s.Context()), "an update was never acknowledged")
	s.WaitUntil("every job is done", func() bool { return s.DB.Count(t, "river_job WHERE finalized_at IS NULL") == 0 })
	require.NoError(t, s.Telegram.Settle(s.Context()), "a refund's update was never acknowledged")

	var payments, grants []string
	for _, charge := range s.Telegram.Charges() {
		state := map[bool]string{false: "paid", true: "refunded"}[charge.Refunded()]
		payments = append(payments, fmt.Sprintf("%s\t%d\t%s\t%s", charge.ID, charge.Stars, state, state))
		grants = append(grants, fmt.Sprintf("%d\t%s", charge.Payer.ID(), state))
	}
	require.NotEmpty(t, payments, "nothing was sold, so the books prove nothing")
	assert.ElementsMatch(t, payments, s.DB.Rows(t,
		"SELECT p.charge_id, p.amount, p.state, o.status FROM payments p LEFT JOIN orders o ON o.id = p.order_id"))
	assert.ElementsMatch(t, grants, s.DB.Rows(t, `
		SELECT u.telegram_id, CASE WHEN g.revoked_at IS NULL THEN 'paid' ELSE 'refunded' END
		FROM grants g JOIN users u ON u.id = g.user_id`))
	assert.Zero(t, s.DB.Count(t, "failed_updates"), "an update was parked")
	assert.Zero(t, s.DB.Count(t, "river_job WHERE state = 'discarded'"), "a job was given up on")
	assert.Zero(t, s.DB.Count(t, "(SELECT 1 FROM sessions WHERE scope = 'panel' AND ended_at IS NULL GROUP BY user_id HAVING COUNT(*) > 1) doubled"),
		"someone has two live sessions")
}
