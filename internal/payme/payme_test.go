package payme_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
	"github.com/darsxona/darsxona/store"
)

type JSON = schooltest.JSON

const price = 15_000_000

// sale is an unpaid Payme order. Each call about it is made several times at once.
type sale struct {
	*schooltest.School
	learner *schooltest.Learner
	course  string
	order   *schooltest.Response
	atOnce  int
}

func newSale(t *testing.T, atOnce int, options ...schooltest.Option) *sale {
	school := schooltest.New(t, append(options, schooltest.WithCards())...)
	s := &sale{School: school, learner: school.Learner(), course: school.Course().ID, atOnce: atOnce}
	s.order = s.learner.SignIn().Order("payme", s.course).OK()
	return s
}

// call requires that every copy of a call, and a later repeat, gets the same answer.
func (s *sale) call(method string, params JSON) *schooltest.Response {
	s.T.Helper()
	answers := schooltest.Parallel(s.atOnce, func(int) *schooltest.Response { return s.Payme(method, params) })
	s.Pass(time.Second)
	for _, answer := range append(answers, s.Payme(method, params)) {
		require.JSONEq(s.T, string(answers[0].Body), string(answer.Body))
	}
	require.Equal(s.T, 7, answers[0].Int("id"))
	return answers[0]
}

func (s *sale) creation(id string) JSON {
	return JSON{"id": id, "time": s.Time.Now().UnixMilli(), "amount": s.order.Int("amount"), "account": JSON{"order_id": s.order.String("id")}}
}

func with(params JSON, name string, value any) JSON {
	params[name] = value
	return params
}

func requireCode(t *testing.T, code int, answer *schooltest.Response) {
	t.Helper()
	require.Equal(t, code, answer.Int("error.code"), "%s", answer.Body)
	require.Nil(t, answer.Value("result"))
	for _, lang := range []string{"uz", "ru", "en"} {
		require.Contains(t, answer.String("error.message."+lang), " ")
	}
}

func eachWay(t *testing.T, scenario func(*testing.T, *sale)) {
	for name, atOnce := range map[string]int{"one by one": 1, "in parallel": 8} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario(t, newSale(t, atOnce))
		})
	}
}

func TestSandboxScenarioOneCreatesAndCancels(t *testing.T) {
	t.Parallel()
	eachWay(t, func(t *testing.T, s *sale) {
		for _, method := range []string{"CheckPerformTransaction", "CreateTransaction"} {
			requireCode(t, -31001, s.call(method, with(s.creation("a"), "amount", price-1)))
			unknown := s.call(method, with(s.creation("a"), "account", JSON{"order_id": 197}))
			requireCode(t, -31050, unknown)
			require.Equal(t, "order_id", unknown.String("error.data"))
		}
		require.Zero(t, s.DB.Count(t, "card_transactions"))

		require.True(t, s.call("CheckPerformTransaction", s.creation("")).Bool("result.allow"))
		created := s.call("CreateTransaction", s.creation("a"))
		require.Equal(t, 1, created.Int("result.state"))
		require.Equal(t, 1, s.call("CheckTransaction", JSON{"id": "a"}).Int("result.state"))
		requireCode(t, -31099, s.call("CreateTransaction", s.creation("b")))

		cancelled := s.call("CancelTransaction", JSON{"id": "a", "reason": 3})
		s.call("CancelTransaction", JSON{"id": "a", "reason": 5})
		require.JSONEq(t, fmt.Sprintf(`{"id":7,"result":{"transaction":%q,"state":-1,"reason":3,"create_time":%d,"perform_time":0,"cancel_time":%d}}`,
			created.String("result.transaction"), created.Int("result.create_time"), cancelled.Int("result.cancel_time")),
			string(s.call("CheckTransaction", JSON{"id": "a"}).Body))
		requireCode(t, -31008, s.call("PerformTransaction", JSON{"id": "a"}))
		requireCode(t, -31008, s.call("CreateTransaction", s.creation("a")))
		require.False(t, s.learner.Has(s.course))
		require.Equal(t, 1, s.call("CreateTransaction", s.creation("b")).Int("result.state"), "the order can be paid again")
	})
}

func TestSandboxScenarioTwoPerformsAndRefunds(t *testing.T) {
	t.Parallel()
	eachWay(t, func(t *testing.T, s *sale) {
		created := s.call("CreateTransaction", s.creation("a"))
		require.False(t, s.learner.Has(s.course))
		performed := s.call("PerformTransaction", JSON{"id": "a"})
		require.True(t, s.learner.Has(s.course))
		require.Len(t, s.learner.Heard("Payment received"), 1)

		s.Restart()
		require.Equal(t, performed.Body, s.call("PerformTransaction", JSON{"id": "a"}).Body)
		require.JSONEq(t, fmt.Sprintf(`{"id":7,"result":{"transaction":%q,"state":2,"reason":null,"create_time":%d,"perform_time":%d,"cancel_time":0}}`,
			created.String("result.transaction"), created.Int("result.create_time"), performed.Int("result.perform_time")),
			string(s.call("CheckTransaction", JSON{"id": "a"}).Body))
		requireCode(t, -31099, s.call("CreateTransaction", s.creation("b")))
		require.Contains(t, s.Admin.Say("/refund "+s.order.String("id")).Text, "Payme cabinet")

		require.Equal(t, -2, s.call("CancelTransaction", JSON{"id": "a", "reason": 5}).Int("result.state"))
		require.Equal(t, performed.Int("result.perform_time"), s.call("CheckTransaction", JSON{"id": "a"}).Int("result.perform_time"))
		require.False(t, s.learner.Has(s.course))
		require.Equal(t, 1, s.DB.Count(t, "payments"))
	})
}

func TestOfManyTransactionsOnOneOrderOneIsCreated(t *testing.T) {
	t.Parallel()
	s := newSale(t, 1, schooltest.Set("PAYME_BUSY_CODE", "-31008"))
	codes := map[int]int{}
	for _, answer := range schooltest.Parallel(20, func(i int) *schooltest.Response { return s.Payme("CreateTransaction", s.creation(fmt.Sprint("t", i))) }) {
		codes[answer.Int("error.code")]++
	}
	require.Equal(t, map[int]int{0: 1, -31008: 19}, codes)
}

func TestATransactionTimesOutTwelveHoursAfterPaymeMadeIt(t *testing.T) {
	t.Parallel()
	s := newSale(t, 1)
	requireCode(t, -31008, s.call("CreateTransaction", with(s.creation("old"), "time", s.Time.Now().Add(-12*time.Hour).UnixMilli())))
	requireCode(t, -31003, s.call("CheckTransaction", JSON{"id": "old"}))

	s.call("CreateTransaction", with(s.creation("a"), "time", s.Time.Now().Add(-11*time.Hour).UnixMilli()))
	s.Pass(time.Hour)
	requireCode(t, -31008, s.call("PerformTransaction", JSON{"id": "a"}))
	expired := s.call("CheckTransaction", JSON{"id": "a"})
	require.Equal(t, []int{-1, 4}, []int{expired.Int("result.state"), expired.Int("result.reason")})

	s.call("CreateTransaction", s.creation("forgotten"))
	s.Pass(12 * time.Hour)
	require.Equal(t, 1, s.call("CreateTransaction", s.creation("c")).Int("result.state"))
	require.Equal(t, -1, s.call("CheckTransaction", JSON{"id": "forgotten"}).Int("result.state"))
}

func TestTheStatementIncludesBothBoundsAndEveryState(t *testing.T) {
	t.Parallel()
	s := newSale(t, 1)
	first := s.creation("a")
	s.call("CreateTransaction", first)
	s.call("CancelTransaction", JSON{"id": "a", "reason": 2})
	second := s.creation("b")
	s.call("CreateTransaction", second)

	both := s.call("GetStatement", JSON{"from": first["time"], "to": second["time"]})
	require.Equal(t, 2, both.Len("result.transactions"))
	require.Equal(t, -1, both.Int("result.transactions.0.state"))
	require.Equal(t, s.order.String("id"), both.String("result.transactions.1.account.order_id"))
	require.Equal(t, price, both.Int("result.transactions.1.amount"))
	require.Contains(t, string(s.call("GetStatement", JSON{"from": 1, "to": 2}).Body), `"transactions":[]`)
	requireCode(t, -31050, s.call("GetStatement", JSON{"from": 2}))
}

func TestTheFiscalReceiptAddsUpAndIsKept(t *testing.T) {
	t.Parallel()
	s := newSale(t, 1, schooltest.Set("FISCAL_IKPU", "00899001001000000"), schooltest.Set("FISCAL_PACKAGE_CODE", "123"))
	s.Promo(store.Promo{Code: "TEN", Percent: 10})
	s.order = s.learner.SignIn().Order("payme", s.course, "ten").OK()

	item := s.call("CheckPerformTransaction", s.creation("")).Value("result.detail.items.0").(JSON)
	delete(item, "title")
	require.Equal(t, JSON{"price": 15e6, "discount": 15e5, "count": 1.0, "code": "00899001001000000", "package_code": "123", "vat_percent": 0.0}, item)

	s.call("CreateTransaction", s.creation("a"))
	s.Pass(11 * time.Hour)
	s.call("PerformTransaction", JSON{"id": "a"})
	fiscal := JSON{"id": "a", "type": "PERFORM", "fiscal_data": JSON{"receipt_id": 121, "fiscal_sign": "800031554082"}}
	require.True(t, s.call("SetFiscalData", fiscal).Bool("result.success"))
	require.Contains(t, s.DB.Rows(t, "SELECT perform_fiscal FROM card_transactions")[0], "800031554082")
	requireCode(t, -32602, s.call("SetFiscalData", with(fiscal, "type", "OTHER")))
	requireCode(t, -32001, s.call("SetFiscalData", with(fiscal, "id", "none")))
}

func TestBadCallsGetPaymesCodesOverHTTP200(t *testing.T) {
	t.Parallel()
	s := newSale(t, 1)
	raw := func(method, credentials, body string) *schooltest.Response {
		return s.Device().Do(method, "/pay/payme", strings.NewReader(body), "Authorization", credentials).OK()
	}
	const right = "Basic UGF5Y29tOnRlc3RrZXk="
	for _, method := range []string{"CheckPerformTransaction", "CreateTransaction", "PerformTransaction", "CancelTransaction", "CheckTransaction", "GetStatement"} {
		for _, wrong := range []string{"", "Basic UGF5Y29tOg==", "Basic !", "Bearer " + s.learner.App.Token} {
			requireCode(t, -32504, raw(http.MethodPost, wrong, `{"id":1,"method":"`+method+`","params":{}}`))
		}
	}
	requireCode(t, -32300, raw(http.MethodGet, right, ""))
	requireCode(t, -32700, raw(http.MethodPost, right, `{"id":`))
	requireCode(t, -32600, raw(http.MethodPost, right, `{"id":1,"method":"CheckTransaction"}`))
	requireCode(t, -32600, s.call("CheckTransaction", JSON{"id": 5}))
	requireCode(t, -32600, s.call("CheckTransaction", JSON{"id": "a\x00"}))
	requireCode(t, -32601, s.call("Sing", JSON{}))
	requireCode(t, -31003, s.call("CancelTransaction", JSON{"id": "none", "reason": 1}))
	requireCode(t, -31001, s.call("CheckPerformTransaction", with(s.creation(""), "amount", price+0.5)))

	mend := s.DB.BreakInserts(t, "card_transactions")
	requireCode(t, -32400, s.call("CreateTransaction", s.creation("a")))
	mend()
	require.Equal(t, 1, s.call("CreateTransaction", s.creation("a")).Int("result.state"))
}

func TestPaymeIsForTheBrowserOnlyAndForNobodyWithoutAKey(t *testing.T) {
	t.Parallel()
	s := newSale(t, 1)
	encoded, _ := strings.CutPrefix(s.order.String("payUrl"), "https://checkout.paycom.uz/")
	fields, err := base64.StdEncoding.DecodeString(encoded)
	require.NoError(t, err)
	require.Contains(t, string(fields), "m=587f72c72cac0d162c722ae2;ac.order_id="+s.order.String("id")+";a=15000000;")

	s.learner.App.Order("payme", s.course).Refused(403, "WRONG_SCOPE")
	s.learner.App.Order("click", s.course).Refused(403, "WRONG_SCOPE")
	require.Nil(t, s.learner.App.Get("/api/shop/orders/"+s.order.String("id")).OK().Value("payUrl"))

	s.Settings["PAYME_MERCHANT_ID"], s.Settings["PAYME_KEY"] = "", ""
	s.Restart()
	s.learner.SignIn().Order("payme", s.course).Refused(400, "INVALID_INPUT")
	requireCode(t, -32504, s.Device().Do(http.MethodPost, "/pay/payme",
		JSON{"method": "CheckPerformTransaction", "params": s.creation("")}, "Authorization", "Basic UGF5Y29tOg=="))
}

func TestASecondOrderForACourseOwnedForLifeIsNeverPerformed(t *testing.T) {
	t.Parallel()
	eachWay(t, func(t *testing.T, s *sale) {
		browser := s.learner.SignIn()
		onNewOrder := func(id string) JSON {
			return with(s.creation(id), "account", JSON{"order_id": browser.Order("payme", s.course).OK().String("id")})
		}
		begun, notBegun := onNewOrder("b"), onNewOrder("c")
		s.call("CreateTransaction", s.creation("a"))
		require.Equal(t, 1, s.call("CreateTransaction", begun).Int("result.state"))
		require.Equal(t, 2, s.call("PerformTransaction", JSON{"id": "a"}).Int("result.state"))

		requireCode(t, -31099, s.call("CheckPerformTransaction", notBegun))
		requireCode(t, -31099, s.call("CreateTransaction", notBegun))
		requireCode(t, -31008, s.call("PerformTransaction", JSON{"id": "b"}))

		cancelled := s.call("CheckTransaction", JSON{"id": "b"})
		require.Equal(t, []int{-1, 3}, []int{cancelled.Int("result.state"), cancelled.Int("result.reason")})
		require.Equal(t, 1, s.DB.Count(t, "payments"))
		require.True(t, s.learner.Has(s.course))
	})
}
