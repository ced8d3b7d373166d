package click_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

const price = "150000"

var form = schooltest.ClickForm

func with(form url.Values, name, value string) url.Values {
	form.Set(name, value)
	return form
}

// order returns an unpaid Click order of a new learner.
func order(school *schooltest.School) (learner *schooltest.Learner, courseID, orderID string) {
	learner, courseID = school.Learner(), school.Course().ID
	return learner, courseID, learner.SignIn().Order("click", courseID).OK().String("id")
}

func pay(school *schooltest.School, transID int, orderID string) int {
	prepareID := school.Click(form(transID, orderID, price, 0)).Int("merchant_prepare_id")
	return school.Click(form(transID, orderID, price, prepareID)).Int("error")
}

func TestClicksFifteenScenarios(t *testing.T) {
	t.Parallel()
	for name, atOnce := range map[string]int{"one by one": 1, "in parallel": 8} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			school := schooltest.New(t, schooltest.WithCards())
			// expect requires one copy of the call to get first, and the rest repeat. It returns the prepare id.
			expect := func(scenario, first, repeat int, call url.Values) (prepareID int) {
				t.Helper()
				want, got := []int{first}, []int{}
				for i, answer := range schooltest.Parallel(atOnce, func(int) *schooltest.Response { return school.Click(call) }) {
					require.NotEmpty(t, answer.String("error_note"))
					if got = append(got, answer.Int("error")); i > 0 {
						want = append(want, repeat)
						require.Equal(t, prepareID, answer.Int("merchant_prepare_id"))
					}
					prepareID = answer.Int("merchant_prepare_id")
				}
				require.ElementsMatch(t, want, got, "scenario %d", scenario)
				return prepareID
			}

			learner, course, id := order(school)
			expect(1, -1, -1, with(form(1, id, price, 0), "sign_string", "0000"))
			expect(2, -5, -5, form(1, "nosuchorder", price, 0))
			prepared := expect(3, 0, 0, form(1, id, price, 0))
			expect(4, -1, -1, with(form(1, id, price, prepared), "sign_string", "0000"))
			expect(5, -2, -2, form(1, id, "300", prepared))
			require.False(t, learner.Has(course))
			expect(6, 0, -4, form(1, id, price, prepared))
			expect(7, -4, -4, form(1, id, price, prepared))
			expect(8, -9, -9, with(form(1, id, price, prepared), "error", "-5017"))
			require.True(t, learner.Has(course), "an unsigned error withdraws nothing")
			require.Len(t, learner.Heard("Payment received"), 1)
			require.Len(t, school.Admin.Heard("called this payment failed"), 1)

			learner, course, id = order(school)
			prepared = expect(9, 0, 0, form(2, id, price+".00", 0))
			expect(10, -6, -6, form(2, id, price+".00", 999999999))
			expect(11, 0, -4, form(2, id, price+".0", prepared))
			require.True(t, learner.Has(course))

			learner, course, id = order(school)
			prepared = expect(12, 0, 0, form(3, id, price, 0))
			expect(13, -9, -9, with(form(3, id, price, prepared), "error", "-5017"))
			expect(14, -9, -9, with(form(3, id, price, prepared), "error", "-5017"))
			expect(15, -9, -9, form(3, id, price, prepared))
			require.False(t, learner.Has(course))
			require.Zero(t, pay(school, 4, id), "a new attempt can pay the order")
			require.Equal(t, 3, school.DB.Count(t, "payments"))
		})
	}
}

func TestSignaturesMatchTheKnownVectors(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	for signature, call := range map[string]url.Values{
		"01b8d134e45ee0036a00926281e3b198": with(form(5550001, "42", "150000", 0), "sign_time", "2026-01-15 10:30:00"),
		"43dc2f0b34aa41019175906435023ff2": with(form(5550001, "42", "150000.00", 9), "sign_time", "2026-01-15 10:30:05"),
	} {
		require.Equal(t, -5, school.Click(with(call, "sign_string", signature)).Int("error"), "past the signature, to the unknown order")
	}
}

func TestBadCallsGetClicksCodesAndChangeNothing(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	learner, course, id := order(school)
	for _, c := range []struct {
		code        int
		name, value string
	}{
		{-8, "amount", ""},
		{-8, "service_id", "778"},
		{-8, "click_trans_id", "x"},
		{-3, "action", "2"},
		{-2, "amount", "150000.001"},
		{-2, "amount", "1.5e5"},
		{-2, "amount", "149999.99"},
		{-5, "merchant_trans_id", learner.App.Order("stars", course).String("id")},
	} {
		require.Equal(t, c.code, school.Click(with(form(1, id, price, 0), c.name, c.value)).Int("error"), "%s=%s", c.name, c.value)
	}

	school.Settings["CLICK_SERVICE_ID"], school.Settings["CLICK_MERCHANT_ID"], school.Settings["CLICK_SECRET_KEY"] = "", "", ""
	school.Restart()
	require.Equal(t, -1, school.Click(form(1, id, price, 0)).Int("error"), "signed with an empty secret")
	require.Zero(t, school.DB.Count(t, "card_transactions"))
}

func TestASecondDebitIsAcceptedAndPutBeforeTheAdmins(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	learner, course, id := order(school)
	late := school.Click(form(1, id, price, 0)).Int("merchant_prepare_id")
	require.Zero(t, pay(school, 2, id))
	require.Equal(t, -4, school.Click(form(3, id, price, 0)).Int("error"))

	require.Zero(t, school.Click(form(1, id, price, late)).Int("error"))
	require.Contains(t, school.Admin.Last().Text, "second payment")
	school.Admin.Push(school.Admin.Last(), "Mark as returned")
	require.True(t, learner.Has(course))
	require.Equal(t, 1, school.DB.Count(t, "payments WHERE state = 'refunded'"))
}

func TestASecondOrderForACourseOwnedForLifeIsRefusedUntilTheCardIsDebited(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	learner, course, first := order(school)
	browser := learner.SignIn()
	begun, notBegun := browser.Order("click", course).OK().String("id"), browser.Order("click", course).OK().String("id")
	prepared := school.Click(form(1, begun, price, 0)).Int("merchant_prepare_id")
	require.Zero(t, pay(school, 2, first))

	require.Equal(t, -4, school.Click(form(3, notBegun, price, 0)).Int("error"))
	require.Zero(t, school.Click(form(1, begun, price, prepared)).Int("error"))
	require.Contains(t, school.Admin.Last().Text, "second payment")
	require.Equal(t, 1, school.DB.Count(t, "grants"))
}

func TestMoneyForAnAccountDeletedMeanwhileCanStillBeGranted(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	learner, course, id := order(school)
	prepared := school.Click(form(1, id, price, 0)).Int("merchant_prepare_id")
	learner.Update(func(u *store.User) { u.DeletedAt = new(school.Time.Now()) })

	require.Zero(t, school.Click(form(1, id, price, prepared)).Int("error"))
	require.False(t, learner.Has(course))
	school.Admin.Push(school.Admin.Last(), "Give access")
	require.True(t, learner.Has(course))
}

func TestARefundGoesThroughClicksAPIAndARefusalComesBackToTheAdmins(t *testing.T) {
	t.Parallel()
	api := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// The digest is sha1("1803880800testsecret").
		if r.Method+" "+r.URL.Path+" "+r.Header.Get("Auth") == "DELETE /payment/reversal/777/1001 55:66bc20cfc637c807445a896dcfb9cb646ba87c57:1803880800" {
			fmt.Fprint(w, `{"error_code":0}`)
		} else {
			fmt.Fprint(w, `{"error_code":-5017,"error_note":"too late"}`)
		}
	}))
	t.Cleanup(api.Close)
	school := schooltest.New(t, schooltest.WithCards(), schooltest.Set("CLICK_MERCHANT_USER_ID", "55"), schooltest.Set("CLICK_API_URL", api.URL))

	for i, refunded := range []bool{true, false} {
		learner, course, id := order(school)
		require.Zero(t, pay(school, i+1, id))
		school.Admin.Say("/refund " + id)
		require.Equal(t, !refunded, learner.Has(course))
	}
	require.Len(t, school.Admin.Heard("refused the refund"), 1)
}

func TestReturningEitherOfTwoDebitsLeavesTheLearnerTheCourse(t *testing.T) {
	t.Parallel()
	school := schooltest.New(t, schooltest.WithCards())
	learner, course, id := order(school)
	late := school.Click(form(1, id, price, 0)).Int("merchant_prepare_id")
	require.Zero(t, pay(school, 2, id))
	require.Zero(t, school.Click(form(1, id, price, late)).Int("error"))

	surplus, err := school.Billing.FindPayment(t.Context(), id)
	require.NoError(t, err)
	require.False(t, surplus.Granted)

	first := school.DB.Rows(t, "SELECT id FROM payments WHERE granted")[0]
	require.NoError(t, school.Billing.Decide(t.Context(), first, billing.DecideReturned, store.ByOperator()))
	require.True(t, learner.Has(course))
	require.Empty(t, school.DB.Rows(t, "SELECT id FROM payments WHERE needs_review"))
}
