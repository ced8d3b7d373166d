package tgsim

import (
	"html"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	maxTextLength = 4096
	deleteWindow  = 48 * time.Hour
)

// writableChat returns the call's chat if the bot may write to it.
func (s *Sim) writableChat(p params) (*Chat, error) {
	switch chat := s.chats[p.int("chat_id")]; {
	case chat == nil:
		return nil, badRequest("chat not found")
	case chat.blocked:
		return nil, refuse(http.StatusForbidden, "bot was blocked by the user")
	case !chat.started:
		return nil, refuse(http.StatusForbidden, "bot can't initiate conversation with a user")
	default:
		return chat, nil
	}
}

func (s *Sim) sendMessage(p params) (any, error) {
	chat, err := s.writableChat(p)
	if err != nil {
		return nil, err
	}
	message := Message{FromBot: true, Kind: KindText, from: s.bot, Protected: p.bool("protect_content")}
	if err := message.readText(p); err != nil {
		return nil, err
	}
	markup, err := s.readMarkup(p, chat)
	if err != nil {
		return nil, err
	}
	if s.opts.RateClock != nil {
		if err := s.rates.spend(s.opts.RateClock.Now(), chat); err != nil {
			return nil, err
		}
	}
	message.setButtons(markup)
	if markup.RemoveKeyboard || len(markup.Keyboard) > 0 {
		chat.keyboard, chat.keyboardOneTime = keyboardOf(markup.Keyboard), markup.OneTimeKeyboard
	}
	return chat.encode(chat.add(message)), nil
}

func (s *Sim) editMessageText(p params) (any, error) {
	return s.editMessage(p, func(m *Message) error { return m.readText(p) })
}

func (s *Sim) editMessageReplyMarkup(p params) (any, error) {
	return s.editMessage(p, func(*Message) error { return nil })
}

// editMessage replaces the buttons too: an edit that names none removes them.
func (s *Sim) editMessage(p params, change func(*Message) error) (any, error) {
	chat, err := s.writableChat(p)
	if err != nil {
		return nil, err
	}
	current := chat.find(int(p.int("message_id")))
	if current == nil {
		return nil, badRequest("message to edit not found")
	}
	if !current.FromBot {
		return nil, badRequest("message can't be edited")
	}
	markup, err := s.readMarkup(p, chat)
	if err != nil {
		return nil, err
	}
	if markup.RemoveKeyboard || len(markup.Keyboard) > 0 {
		return nil, badRequest("inline keyboard expected")
	}
	edited := *current
	edited.setButtons(markup)
	if err := change(&edited); err != nil {
		return nil, err
	}
	if reflect.DeepEqual(edited.Nodes, current.Nodes) && reflect.DeepEqual(edited.Buttons, current.Buttons) {
		return nil, badRequest("message is not modified: specified new message content and reply markup are exactly the same as a current content and reply markup of the message")
	}
	edited.Earlier, edited.editedAt = append(slices.Clip(current.Earlier), *current), s.now()
	*current = edited
	return chat.encode(edited), nil
}

func (s *Sim) deleteMessage(p params) (any, error) {
	chat, err := s.writableChat(p)
	if err != nil {
		return nil, err
	}
	id := int(p.int("message_id"))
	switch message := chat.find(id); {
	case message == nil:
		return nil, badRequest("message to delete not found")
	case s.now().Sub(message.Date) >= deleteWindow, chat.isGroup() && !message.FromBot:
		return nil, badRequest("message can't be deleted")
	}
	chat.messages = slices.DeleteFunc(chat.messages, func(m Message) bool { return m.ID == id })
	return true, nil
}

// readText takes a call's text, its parse mode and its preview setting.
func (m *Message) readText(p params) (err error) {
	source := strings.TrimSpace(p["text"])
	if !utf8.ValidString(source) {
		return badRequest("text must be encoded in UTF-8")
	}
	switch strings.ToLower(p["parse_mode"]) {
	case "":
		m.setPlainText(source)
	case "html":
		if m.Nodes, err = parseHTML(source); err != nil {
			return err
		}
		m.Text, m.HTML = plainText(m.Nodes), source
	default:
		return badRequest("unsupported parse_mode")
	}
	if strings.TrimSpace(m.Text) == "" {
		return badRequest("message text is empty")
	}
	if !fits(m.Text, maxTextLength) {
		return badRequest("message is too long")
	}
	var preview struct {
		IsDisabled bool `json:"is_disabled"`
	}
	err = p.decode("link_preview_options", &preview)
	m.PreviewDisabled = preview.IsDisabled
	return err
}

func (m *Message) setPlainText(text string) {
	m.Text, m.HTML, m.Nodes = text, html.EscapeString(text), []Node{{Text: text}}
}

func (m *Message) setButtons(markup wireMarkup) {
	m.markup, m.Buttons = markup.InlineKeyboard, keyboardOf(markup.InlineKeyboard)
}
