package tgsim

import "slices"

// Button is a button under a message or on the reply keyboard. Beside Text it
// has one action; a reply button with none sends its text.
type Button struct {
	Text           string `json:"text"`
	Data           string `json:"data,omitempty"` // callback_data
	URL            string `json:"url,omitempty"`
	WebApp         string `json:"webApp,omitempty"`
	LoginURL       string `json:"loginUrl,omitempty"`
	CopyText       string `json:"copyText,omitempty"`
	RequestContact bool   `json:"requestContact,omitempty"`
}

// Keyboard is rows of buttons.
type Keyboard [][]Button

// All returns the buttons in reading order.
func (k Keyboard) All() []Button { return slices.Concat(k...) }

// Find returns the first button labelled text.
func (k Keyboard) Find(text string) (Button, bool) {
	for _, button := range k.All() {
		if button.Text == text {
			return button, true
		}
	}
	return Button{}, false
}

func keyboardOf(rows [][]wireButton) Keyboard {
	var keyboard Keyboard
	for _, row := range rows {
		buttons := make([]Button, len(row))
		for i, b := range row {
			buttons[i] = Button{Text: b.Text, Data: b.CallbackData, URL: b.URL, RequestContact: b.RequestContact}
			if b.WebApp != nil {
				buttons[i].WebApp = b.WebApp.URL
			}
			if b.LoginURL != nil {
				buttons[i].LoginURL = b.LoginURL.URL
			}
			if b.CopyText != nil {
				buttons[i].CopyText = b.CopyText.Text
			}
		}
		keyboard = append(keyboard, buttons)
	}
	return keyboard
}

// readMarkup returns a call's reply_markup if Telegram would show it in chat.
func (s *Sim) readMarkup(p params, chat *Chat) (wireMarkup, error) {
	var markup wireMarkup
	if err := p.decode("reply_markup", &markup); err != nil {
		return markup, err
	}
	for _, button := range keyboardOf(markup.InlineKeyboard).All() {
		if button == (Button{Text: button.Text, RequestContact: button.RequestContact}) {
			return markup, badRequest("can't parse inline keyboard button: Text buttons are unallowed in the inline keyboard")
		}
	}
	for _, button := range keyboardOf(slices.Concat(markup.InlineKeyboard, markup.Keyboard)).All() {
		if err := s.checkButton(button, chat); err != nil {
			return markup, err
		}
	}
	return markup, nil
}

func (s *Sim) checkButton(b Button, chat *Chat) error {
	switch {
	case b.Text == "":
		return badRequest("can't parse keyboard button: Field \"text\" must be non-empty")
	case len(b.Data) > 64:
		return badRequest("BUTTON_DATA_INVALID")
	case b.CopyText != "" && !fits(b.CopyText, 256):
		return badRequest("BUTTON_COPY_TEXT_INVALID")
	case b.URL != "" && !s.isButtonURL(b.URL):
		return badRequest("inline keyboard button URL '%s' is invalid: Wrong HTTP URL", b.URL)
	case b.LoginURL != "" && !s.isSecureURL(b.LoginURL):
		return badRequest("BOT_DOMAIN_INVALID")
	case b.WebApp != "" && !s.isSecureURL(b.WebApp):
		return badRequest("keyboard button Web App URL '%s' is invalid: Only HTTPS links are allowed", b.WebApp)
	case b.WebApp != "" && chat.isGroup():
		return badRequest("BUTTON_TYPE_INVALID")
	case b.RequestContact && chat.isGroup():
		return badRequest("phone number can be requested in private chats only")
	default:
		return nil
	}
}
