package bot

import (
	"context"
	"errors"
	"sync"

	telegram "github.com/go-telegram/bot"
)

// ErrWrongToken stops a school that Telegram does not know.
var ErrWrongToken = errors.New("BOT_TOKEN: Telegram does not accept it; copy the token from @BotFather again")

// Run connects to Telegram and receives updates until ctx ends. While Telegram
// is down it keeps trying; it fails only on a wrong token.
func (b *Bot) Run(ctx context.Context) error {
	// A webhook can deliver before Telegram has been asked.
	if name, err := b.Outbox.BotName(ctx); err == nil && name != "" {
		b.username.Store(&name)
	}
	if err := b.persist(ctx, "cannot reach Telegram; the web side keeps running", b.connect); err != nil || ctx.Err() != nil {
		return err
	}
	b.Log.InfoContext(ctx, "connected to Telegram", "bot", *b.username.Load(), "mode", b.Config.TelegramMode)

	var menus sync.WaitGroup
	defer menus.Wait()
	menus.Go(func() { _ = b.persist(ctx, "cannot set the bot's menus", b.setMenus) })
	if b.Config.UsesWebhook() {
		<-ctx.Done()
	} else {
		b.poll(ctx)
	}
	return nil
}

// connect learns the bot's name and tells Telegram how to deliver. It never
// drops pending updates: payments would be among them.
func (b *Bot) connect(ctx context.Context) error {
	me, err := b.Client.GetMe(ctx)
	if errors.Is(err, telegram.ErrorUnauthorized) || errors.Is(err, telegram.ErrorNotFound) {
		return ErrWrongToken
	}
	if err != nil {
		return err
	}
	b.username.Store(&me.Username)
	if err := b.Outbox.SetBotName(ctx, me.Username); err != nil {
		return err
	}
	if !b.Config.UsesWebhook() {
		_, err = b.Client.DeleteWebhook(ctx, nil)
		return err
	}
	_, err = b.Client.SetWebhook(ctx, &telegram.SetWebhookParams{
		URL: b.WebhookURL(), SecretToken: b.webhookSecret(), AllowedUpdates: allowedUpdates,
	})
	return err
}

// WebhookURL is where Telegram delivers updates in webhook mode.
func (b *Bot) WebhookURL() string { return b.Config.Link(webhookPath) }

// persist repeats step until it succeeds or ctx ends.
func (b *Bot) persist(ctx context.Context, complaint string, step func(context.Context) error) error {
	for failures := 1; ctx.Err() == nil; failures++ {
		err := step(ctx)
		if err == nil || errors.Is(err, ErrWrongToken) {
			return err
		}
		b.waitOut(ctx, complaint, err, failures)
	}
	return nil
}

func (b *Bot) waitOut(ctx context.Context, complaint string, err error, failures int) {
	if ctx.Err() != nil {
		return
	}
	wait, asked := retryAfter(err)
	if !asked {
		wait = backoff(failures, b.RetryDelay, 10*b.RetryDelay)
	}
	b.Log.WarnContext(ctx, complaint, "error", err, "retry_in", wait)
	pause(ctx, wait)
}
