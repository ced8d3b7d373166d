package bot

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"strconv"
	"time"

	telegram "github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	handlerTimeout = 15 * time.Second
	// checkoutTimeout leaves room to answer within Telegram's ten seconds.
	checkoutTimeout = 6 * time.Second
	// repeatWindow is longer than Telegram keeps an update.
	repeatWindow = 48 * time.Hour
	// parkAfter is how many failures show that retrying will not help.
	parkAfter = 5

	retryAction   = "retry"
	parkedPurpose = "parked update"
)

// incoming is an update as it arrived, decoded as far as it could be.
type incoming struct {
	id     int64
	raw    []byte
	update *models.Update // nil if it could not be decoded
}

func decode(raw []byte) (incoming, error) {
	var compact bytes.Buffer
	var envelope struct {
		ID *int64 `json:"update_id"`
	}
	if json.Compact(&compact, raw) != nil || json.Unmarshal(raw, &envelope) != nil || envelope.ID == nil {
		return incoming{}, errors.New("not an update")
	}
	in := incoming{id: *envelope.ID, raw: compact.Bytes(), update: &models.Update{}}
	if json.Unmarshal(raw, in.update) != nil {
		in.update = nil
	}
	return in, nil
}

func (in incoming) isCheckout() bool { return in.update != nil && in.update.PreCheckoutQuery != nil }

// receive handles an update. It returns nil only when the update may be
// acknowledged: its effect is committed, or it is safely parked. Shutdown does
// not interrupt it.
func (b *Bot) receive(ctx context.Context, in incoming) error {
	ctx = context.WithoutCancel(ctx)
	if in.isCheckout() {
		b.answerCheckout(ctx, in.update.PreCheckoutQuery)
		return nil
	}
	r, err := b.commit(ctx, in)
	if err != nil {
		b.Log.ErrorContext(ctx, "update failed", "update", in.id, "error", err)
		return b.noteFailure(ctx, in)
	}
	if r != nil && r.Update.CallbackQuery != nil {
		// This only stops the button's spinner, so it is not worth a retry.
		answer := &telegram.AnswerCallbackQueryParams{CallbackQueryID: r.Update.CallbackQuery.ID, Text: text.Truncate(r.toast, maxToast)}
		if _, err := b.Client.AnswerCallbackQuery(ctx, answer); err != nil {
			b.Log.DebugContext(ctx, "cannot answer a button", "error", err)
		}
	}
	return nil
}

func (b *Bot) commit(ctx context.Context, in incoming) (r *Request, err error) {
	b.slots <- struct{}{}
	defer func() { <-b.slots }()
	ctx, cancel := context.WithTimeout(ctx, handlerTimeout)
	defer cancel()
	defer recovered(&err)
	return store.InTx(ctx, b.Store, func(ctx context.Context) (*Request, error) { return b.apply(ctx, in) })
}

// apply gives an update its effect, unless it has had it. The content is the
// key, because Telegram's ids start again after a quiet week.
func (b *Bot) apply(ctx context.Context, in incoming) (*Request, error) {
	if in.update == nil {
		return nil, errors.New("the update cannot be decoded")
	}
	first, err := b.Store.Claim(ctx, "update:"+b.Keys.Hash("update", string(in.raw)), "bot", b.Clock.Now().Add(repeatWindow))
	if !first {
		return nil, err
	}
	if err := b.Store.ForgetFailedUpdate(ctx, in.id); err != nil {
		return nil, err
	}
	r, err := b.newRequest(ctx, in.update)
	if r == nil || err != nil {
		return nil, err
	}
	return r, b.dispatch(ctx, r)
}

// noteFailure counts a failure, and returns nil once the update is parked. While
// the database is down nothing is counted, so nothing is given up on.
func (b *Bot) noteFailure(ctx context.Context, in incoming) error {
	ctx, cancel := context.WithTimeout(ctx, handlerTimeout)
	defer cancel()
	sealed, err := b.Keys.Seal(parkedPurpose, in.raw)
	if err != nil {
		return err
	}
	return b.Store.Tx(ctx, func(ctx context.Context) error {
		failures, err := b.Store.RecordUpdateFailure(ctx, in.id, sealed)
		switch {
		case err != nil || failures > parkAfter:
			return err
		case failures < parkAfter:
			return store.Keep(fmt.Errorf("update %d has failed %d times", in.id, failures))
		}
		b.Log.ErrorContext(ctx, "update parked", "update", in.id)
		id := strconv.FormatInt(in.id, 10)
		return b.Outbox.ToAdmins(ctx, func(lang i18n.Lang) notify.Message {
			return notify.Say(lang.HTML("bot.parked", "ID", id), notify.Action(lang.T("bot.parked_retry"), retryAction, id))
		})
	})
}

func (b *Bot) retryParked(ctx context.Context, r *Request) error {
	id, _ := strconv.ParseInt(r.Args, 10, 64) // a forged id is simply not found
	parked, err := b.Store.FailedUpdate(ctx, id)
	if err != nil {
		return err
	}
	var raw []byte
	if err := b.Keys.Open(parkedPurpose, parked.Sealed, &raw); err != nil {
		return err
	}
	in, err := decode(raw)
	if err != nil {
		return err
	}
	err = func() (err error) {
		defer recovered(&err)
		_, err = b.apply(ctx, in)
		return err
	}()
	if err != nil {
		b.Log.ErrorContext(ctx, "parked update failed again", "update", id, "error", err)
		return fault.ErrUnavailable.Saying(i18n.M("bot.parked_again"))
	}
	return r.Show(ctx, notify.Say(r.Lang.HTML("bot.parked_done", "ID", id)))
}

// answerCheckout approves or refuses a payment. It is never retried: the buyer
// has not been charged, and can press again.
func (b *Bot) answerCheckout(ctx context.Context, query *models.PreCheckoutQuery) {
	answer := &telegram.AnswerPreCheckoutQueryParams{PreCheckoutQueryID: query.ID, OK: true}
	if lang, err := b.approve(ctx, query); err != nil {
		refusal, refused := fault.As(err)
		if !refused {
			b.Log.ErrorContext(ctx, "pre-checkout failed", "error", err)
			refusal = fault.ErrUnavailable
		}
		answer.OK, answer.ErrorMessage = false, refusal.Message.In(lang)
	}
	if _, err := b.Client.AnswerPreCheckoutQuery(ctx, answer); err != nil {
		b.Log.WarnContext(ctx, "cannot answer a pre-checkout query", "error", err)
	}
}

func (b *Bot) approve(ctx context.Context, query *models.PreCheckoutQuery) (lang i18n.Lang, err error) {
	defer recovered(&err)
	ctx, cancel := context.WithTimeout(ctx, checkoutTimeout)
	defer cancel()
	lang = b.Config.DefaultLanguage
	if b.checkout == nil || query.From == nil {
		return lang, fault.ErrUnavailable
	}
	if lang, err = b.Outbox.Language(ctx, query.From.ID, query.From.LanguageCode); err != nil {
		return lang, err
	}
	return lang, b.checkout(ctx, query)
}

// recovered, when deferred, turns a panic into an error.
func recovered(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}
