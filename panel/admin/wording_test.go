package admin_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/fraud"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/store"
)

func TestTheAuditLogAndHistorySpeakTheReadersLanguage(t *testing.T) {
	school, staff := newOffice(t)
	learner, lesson, payment := school.Learner(), school.Course().Lessons[0], store.NewID()
	audit := func(action, detail, reason string) {
		require.NoError(t, school.Store.Audit(t.Context(), store.BySystem().Because(reason), action, learner.ID, detail))
	}
	audit("offence.recorded", string(store.SignalTwoScreens), "")
	audit("appeal.answered", "7", string(store.RulingRejected))
	audit("account.banned", "", i18n.Uzbek.T(fraud.ReasonSharing))
	audit("access.revoked", "algebra", "refund")
	audit("account.warned", "", "Oxirgi marta")
	audit("payment.refunded", payment, "")
	audit("video.uploaded", lesson.ID, "")

	log := read(staff, "/admin/audit?lang=ru")
	for _, words := range []string{"Одновременный просмотр", "№7 · Отказано", "повторные признаки", "algebra · возврат оплаты", "Oxirgi marta", `href="/admin/lessons/` + lesson.ID} {
		assert.Contains(t, log, words)
	}
	assert.NotContains(t, log, payment)

	_, err := school.Store.UpdateUser(t.Context(), learner.ID, store.BySystem().Because("telegram profile"), func(u *store.User) { u.FirstName = "Aziz" })
	require.NoError(t, err)
	assert.Contains(t, read(staff, "/admin/learners/"+learner.ID), "из профиля Telegram")
}
