package notify

import (
	"time"

	"github.com/darsxona/darsxona/internal/i18n"
)

// Message is something for the bot to say.
type Message struct {
	// Text must stay within Telegram's 4,096 characters.
	Text    i18n.Markup
	Buttons [][]Button
	// AskContact is the label of a keyboard button that shares the reader's
	// own phone. HideKeyboard takes it away. Neither combines with Buttons.
	AskContact   string
	HideKeyboard bool
	// Edit is the id of an earlier message to rewrite, instead of sending a new one.
	Edit int
	// Tag files the delivered message, for [Outbox.Rewrite] and for replies to it.
	Tag string
	// Urgent messages go ahead of all others.
	Urgent bool
	// Private messages cannot be forwarded or saved.
	Private bool
	// Lifetime drops the message if it cannot be delivered in time. Zero is forever.
	Lifetime time.Duration
}

// Button is a button under a message. It has a label and exactly one action.
type Button struct {
	Label string
	// Data comes back to the bot. Build it with [Action].
	Data string
	// URL opens in a browser.
	URL string
	// MiniApp is a URL that opens inside Telegram, in private chats only.
	MiniApp string
	// Copy goes to the clipboard.
	Copy string
}

// Say returns a message with each button on a row of its own.
func Say(text i18n.Markup, buttons ...Button) Message {
	message := Message{Text: text}
	for _, button := range buttons {
		message.Buttons = append(message.Buttons, []Button{button})
	}
	return message
}

// Action returns a button that calls the bot's handler of that name. The name
// and the argument together may have 63 bytes. A client can forge both, so the
// handler must check who pressed.
func Action(label, name, argument string) Button {
	return Button{Label: label, Data: name + ":" + argument}
}
