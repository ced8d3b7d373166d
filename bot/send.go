package bot

import (
	"context"
	"errors"
	"strings"

	telegram "github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/notify"
)

// send delivers or edits one message, and returns its id.
func (c *Client) send(ctx context.Context, chatID int64, message notify.Message) (int, error) {
	// Telegram would otherwise fetch the links, and some of ours work once.
	noPreview := &models.LinkPreviewOptions{IsDisabled: new(true)}
	if message.Edit != 0 {
		_, err := c.EditMessageText(ctx, &telegram.EditMessageTextParams{
			ChatID: chatID, MessageID: message.Edit, Text: string(message.Text), ParseMode: models.ParseModeHTML,
			LinkPreviewOptions: noPreview, ReplyMarkup: markup(message),
		})
		if errors.Is(err, telegram.ErrorBadRequest) && strings.Contains(err.Error(), "not modified") {
			err = nil
		}
		return message.Edit, err
	}
	sent, err := c.SendMessage(ctx, &telegram.SendMessageParams{
		ChatID: chatID, Text: string(message.Text), ParseMode: models.ParseModeHTML,
		LinkPreviewOptions: noPreview, ReplyMarkup: markup(message), ProtectContent: message.Private,
	})
	if err != nil {
		return 0, err
	}
	return sent.ID, nil
}

func markup(message notify.Message) models.ReplyMarkup {
	switch {
	case message.AskContact != "":
		return &models.ReplyKeyboardMarkup{
			Keyboard:       [][]models.KeyboardButton{{{Text: message.AskContact, RequestContact: true}}},
			ResizeKeyboard: true, OneTimeKeyboard: true,
		}
	case message.HideKeyboard:
		return &models.ReplyKeyboardRemove{RemoveKeyboard: true}
	case len(message.Buttons) == 0:
		return nil
	}
	rows := make([][]models.InlineKeyboardButton, len(message.Buttons))
	for i, row := range message.Buttons {
		for _, b := range row {
			button := models.InlineKeyboardButton{Text: b.Label, CallbackData: b.Data, URL: b.URL}
			if b.MiniApp != "" {
				button.WebApp = &models.WebAppInfo{URL: b.MiniApp}
			}
			if b.Copy != "" {
				button.CopyText = &models.CopyTextButton{Text: b.Copy}
			}
			rows[i] = append(rows[i], button)
		}
	}
	return &models.InlineKeyboardMarkup{InlineKeyboard: rows}
}
