package auth_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/darsxona/darsxona/internal/schooltest"
)

// pending is a handoff on a new device that waits for its code.
type pending struct {
	device          *schooltest.Client
	requestID, code string
}

func askForCode(school *schooltest.School, learner *schooltest.Learner) pending {
	device := school.Device()
	asked := device.Post("/api/auth/handoff", JSON{"token": learner.HandoffToken("")}).Refused(401, "REVERIFY_REQUIRED")
	return pending{device: device, requestID: asked.String("requestId"), code: learner.Code()}
}

func (p pending) answer(code string) *schooltest.Response {
	return p.device.Post("/api/auth/reverify", JSON{"requestId": p.requestID, "code": code})
}

func TestACodeSaysWhatItIsForAndMayBePastedWithSpaces(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	p := askForCode(school, learner)

	message := learner.Last()
	for _, part := range []string{"to sign in", "Chrome on Android", "Do not pass it on"} {
		assert.Contains(t, message.Text, part)
	}
	assert.True(t, message.Protected)
	p.answer(" " + p.code[:3] + "\u00a0" + p.code[3:] + "\n").OK()
}

func TestACodeLastsTenMinutes(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	inTime, late := askForCode(school, learner), askForCode(school, learner)

	school.Pass(10*time.Minute - time.Second)
	inTime.answer(inTime.code).OK()
	school.Pass(time.Second)
	late.answer(late.code).Refused(404, "INVALID_CODE")
}

func TestACodeServesOnlyItsOwnRequestDeviceAndPurpose(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	first, second := askForCode(school, learner), askForCode(school, learner)

	if first.code != second.code {
		second.answer(first.code).Refused(404, "INVALID_CODE")
	}
	pending{device: second.device, requestID: first.requestID}.answer(first.code).Refused(404, "INVALID_CODE")
	first.device.Post("/api/auth/password/reset", JSON{"requestId": first.requestID, "code": first.code, "password": "a new good one"}).
		Refused(404, "INVALID_CODE")
	first.answer(first.code).OK()
}

func TestACodeUsedTwiceAtOnceWorksOnce(t *testing.T) {
	school := newSchool(t)
	p := askForCode(school, school.Learner())
	answers := schooltest.Parallel(4, func(int) *schooltest.Response { return p.answer(p.code) })
	assert.Equal(t, map[string]int{"OK": 1, "INVALID_CODE": 3}, schooltest.Tally(answers))
}

func TestFiftyParallelGuessesGetFiveTries(t *testing.T) {
	school := newSchool(t)
	p := askForCode(school, school.Learner())

	answers := schooltest.Parallel(50, func(int) *schooltest.Response { return p.answer(schooltest.WrongCode(p.code)) })

	assert.Equal(t, map[string]int{"INVALID_CODE": 5, "TOO_MANY_ATTEMPTS": 45}, schooltest.Tally(answers))
	p.answer(p.code).Refused(403, "TOO_MANY_ATTEMPTS")
}

func TestNeitherANewCodeNorARestartResetsTheCount(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	first := askForCode(school, learner)
	for range 4 {
		first.answer(schooltest.WrongCode(first.code)).Refused(404, "INVALID_CODE")
	}
	school.Restart()
	school.Pass(15*time.Minute - time.Second)
	second := askForCode(school, learner)
	second.answer(schooltest.WrongCode(second.code)).Refused(404, "INVALID_CODE")
	second.answer(second.code).Refused(403, "TOO_MANY_ATTEMPTS")

	school.Restart()
	school.Pass(30*time.Minute - time.Second)
	school.Device().Post("/api/auth/handoff", JSON{"token": learner.HandoffToken("")}).Refused(403, "TOO_MANY_ATTEMPTS")
	school.Device().Post(telegramRoute, learner.Widget()).OK()
	school.Pass(time.Second)
	third := askForCode(school, learner)
	third.answer(third.code).OK()
}

func TestWrongCodesAreForgottenAfterFifteenMinutes(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	first := askForCode(school, learner)
	for range 4 {
		first.answer(schooltest.WrongCode(first.code))
	}
	school.Pass(15 * time.Minute)
	second := askForCode(school, learner)
	second.answer(schooltest.WrongCode(second.code))
	second.answer(second.code).OK()
}

func TestOnlyFiveUnansweredCodesAreSent(t *testing.T) {
	school := newSchool(t)
	learner := school.Learner()
	p := askForCode(school, learner)
	resend := func() *schooltest.Response {
		return p.device.Post("/api/auth/reverify/resend", JSON{"requestId": p.requestID})
	}
	for range 4 {
		resend().OK()
	}
	resend().Refused(403, "TOO_MANY_ATTEMPTS")
	assert.Len(t, learner.Inbox(), 5)
	p.answer(learner.Code()).OK()
}

func TestALearnerWhoBlockedTheBotIsShownHowToStartIt(t *testing.T) {
	school := newSchool(t)
	learner, device := school.Learner(), school.Device()
	learner.Block()
	school.Settle()

	asked := device.Post("/api/auth/handoff", JSON{"token": learner.HandoffToken("")}).Refused(401, "REVERIFY_REQUIRED")
	assert.Equal(t, false, asked.Value("botReachable"))
	assert.Equal(t, "https://t.me/darsxona_bot?start=code", asked.String("botUrl"))

	school.Settle()
	learner.Unblock()
	learner.Say("/start code")
	assert.True(t, device.Post("/api/auth/reverify/resend", JSON{"requestId": asked.String("requestId")}).OK().Bool("botReachable"))
	pending{device: device, requestID: asked.String("requestId")}.answer(learner.Code()).OK()
}
