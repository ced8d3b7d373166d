package payme

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/darsxona/darsxona/internal/billing"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	// lifetime is how long after its creation at Payme a transaction may be performed.
	lifetime    = 12 * time.Hour
	maxIDLength = 64
)

// Payme's reasons for cancelling a transaction.
const (
	reasonNotPerformed = 3
	reasonTimeout      = 4
)

// status is a transaction as Payme reads it. Times that have not come are 0, and an unset reason null.
type status struct {
	Transaction string          `json:"transaction"`
	State       store.CardState `json:"state"`
	CreateTime  int64           `json:"create_time"`
	PerformTime int64           `json:"perform_time"`
	CancelTime  int64           `json:"cancel_time"`
	Reason      *int            `json:"reason"`
}

func statusOf(t *store.CardTransaction) status {
	return status{
		Transaction: strconv.FormatInt(t.ID, 10), State: t.State, Reason: t.Reason,
		CreateTime: t.CreateTime, PerformTime: t.PerformTime, CancelTime: t.CancelTime,
	}
}

// outcome is the answer to a call that moves a transaction, with the time of that move.
func outcome(t *store.CardTransaction, timeName string, at int64) map[string]any {
	return map[string]any{"transaction": strconv.FormatInt(t.ID, 10), "state": t.State, timeName: at}
}

func (p *params) hasID() bool {
	return p.ID != "" && len(p.ID) <= maxIDLength && p.ID == text.Clean(p.ID)
}

func (m *Merchant) timeLeft(providerTime int64) time.Duration {
	return time.UnixMilli(providerTime).Add(lifetime).Sub(m.Billing.Clock.Now())
}

func (m *Merchant) create(ctx context.Context, p *params) (any, error) {
	if !p.hasID() || p.Time == nil {
		return nil, badRequest()
	}
	return store.InTx(ctx, m.Billing.Store, func(ctx context.Context) (any, error) {
		// The order is locked before the id is looked up, so that a repeat which
		// arrives alongside the first call finds its transaction, and not a busy order.
		if _, err := store.Optional(m.Billing.Lock(ctx, p.intent().OrderID)); err != nil {
			return nil, err
		}
		t, order, err := m.Billing.LockCard(ctx, name, p.ID)
		if errors.Is(err, store.ErrNotFound) {
			t, err = m.open(ctx, p)
		} else if err == nil {
			err = m.requireOpen(ctx, t, order)
		}
		if err != nil {
			return nil, err
		}
		return outcome(t, "create_time", t.CreateTime), nil
	})
}

func (m *Merchant) open(ctx context.Context, p *params) (*store.CardTransaction, error) {
	order, err := m.payable(ctx, p)
	if err != nil {
		return nil, err
	}
	left := m.timeLeft(*p.Time)
	if left <= 0 {
		return nil, wrongState()
	}
	if err := m.Billing.Hold(ctx, p.intent(), min(left, lifetime)); err != nil {
		return nil, err
	}
	t := &store.CardTransaction{
		Provider: name, ExternalID: p.ID, OrderID: order.ID, Amount: order.Amount, State: store.CardOpen,
		ProviderTime: *p.Time, CreateTime: m.Billing.Clock.Now().UnixMilli(),
	}
	added, err := m.Billing.Store.AddCardTransaction(ctx, t)
	if err == nil && !added {
		return nil, wrongState() // the id has just been used for another order
	}
	return t, err
}

// requireOpen refuses a transaction that can no longer be performed. One that
// has timed out is cancelled, and that is kept although the answer is an error.
func (m *Merchant) requireOpen(ctx context.Context, t *store.CardTransaction, order *billing.Purchase) error {
	if t.State != store.CardOpen {
		return wrongState()
	}
	if m.timeLeft(t.ProviderTime) > 0 {
		return nil
	}
	if err := m.Billing.CancelCard(ctx, t, order, reasonTimeout); err != nil {
		return err
	}
	return store.Keep(wrongState())
}

// requireNeeded cancels a transaction for something that its payer has come to own
// since it was created. Once performed, only an admin could return its money.
func (m *Merchant) requireNeeded(ctx context.Context, t *store.CardTransaction, order *billing.Purchase) error {
	if redundant, err := m.Billing.IsRedundant(ctx, order); !redundant {
		return err
	}
	if err := m.Billing.CancelCard(ctx, t, order, reasonNotPerformed); err != nil {
		return err
	}
	return store.Keep(wrongState())
}

func (m *Merchant) perform(ctx context.Context, p *params) (any, error) {
	return m.with(ctx, p, codeNoTransaction, func(ctx context.Context, t *store.CardTransaction, order *billing.Purchase) (any, error) {
		if t.State != store.CardPaid {
			if err := m.requireOpen(ctx, t, order); err != nil {
				return nil, err
			}
			if err := m.requireNeeded(ctx, t, order); err != nil {
				return nil, err
			}
			if err := m.Billing.ConfirmCard(ctx, t); err != nil {
				return nil, err
			}
		}
		return outcome(t, "perform_time", t.PerformTime), nil
	})
}

// cancel never answers "delivered in full": access can always be taken back.
func (m *Merchant) cancel(ctx context.Context, p *params) (any, error) {
	return m.with(ctx, p, codeNoTransaction, func(ctx context.Context, t *store.CardTransaction, order *billing.Purchase) (any, error) {
		if p.Reason == nil {
			return nil, badRequest()
		}
		err := m.Billing.CancelCard(ctx, t, order, int(*p.Reason))
		return outcome(t, "cancel_time", t.CancelTime), err
	})
}

func (m *Merchant) check(ctx context.Context, p *params) (any, error) {
	return m.with(ctx, p, codeNoTransaction, func(_ context.Context, t *store.CardTransaction, _ *billing.Purchase) (any, error) {
		return statusOf(t), nil
	})
}

func (m *Merchant) setFiscalData(ctx context.Context, p *params) (any, error) {
	return m.with(ctx, p, codeNoReceipt, func(ctx context.Context, t *store.CardTransaction, _ *billing.Purchase) (any, error) {
		receipt := map[string]*string{"PERFORM": &t.PerformFiscal, "CANCEL": &t.CancelFiscal}[p.Type]
		if receipt == nil || len(p.FiscalData) == 0 || p.FiscalData[0] != '{' {
			return nil, refusal(codeBadParams, "payme.bad_request", "")
		}
		*receipt = text.CleanLines(string(p.FiscalData))
		return map[string]bool{"success": true}, m.Billing.Store.SaveCardTransaction(ctx, t)
	})
}

type step func(context.Context, *store.CardTransaction, *billing.Purchase) (any, error)

// with runs a step on the locked transaction that a call names, or refuses with the code for an unknown one.
func (m *Merchant) with(ctx context.Context, p *params, unknown int, do step) (any, error) {
	if !p.hasID() {
		return nil, badRequest()
	}
	return store.InTx(ctx, m.Billing.Store, func(ctx context.Context) (any, error) {
		t, order, err := m.Billing.LockCard(ctx, name, p.ID)
		if errors.Is(err, store.ErrNotFound) {
			return nil, refusal(unknown, "payme.no_transaction", "")
		}
		if err != nil {
			return nil, err
		}
		return do(ctx, t, order)
	})
}

func (m *Merchant) statement(ctx context.Context, p *params) (any, error) {
	if p.From == nil || p.To == nil || *p.From > *p.To {
		return nil, refusal(codeUnknownOrder, "payme.bad_period", "from")
	}
	type line struct {
		ID      string            `json:"id"`
		Time    int64             `json:"time"`
		Amount  int64             `json:"amount"`
		Account map[string]string `json:"account"`
		status
		// Receivers is null: the school is the only payee.
		Receivers any `json:"receivers"`
	}
	transactions, err := m.Billing.Store.CardTransactionsBetween(ctx, name, *p.From, *p.To)
	lines := make([]line, len(transactions))
	for i, t := range transactions {
		lines[i] = line{ID: t.ExternalID, Time: t.ProviderTime, Amount: t.Amount, Account: map[string]string{accountField: t.OrderID}, status: statusOf(&t)}
	}
	return map[string]any{"transactions": lines}, err
}
