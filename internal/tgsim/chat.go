package tgsim

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Kind tells what a message holds.
type Kind string

// The kinds of message. All but KindText carry a description in Text.
const (
	KindText    Kind = "text"
	KindContact Kind = "contact"
	KindService Kind = "service" // a payment, a refund or a permission
)

// Message is a message as it stood when it was read. Do not modify its slices.
type Message struct {
	ID      int
	ChatID  int64
	FromBot bool
	Kind    Kind
	Date    time.Time

	Text    string // as a person reads it, without tags
	HTML    string // as the bot wrote it; escaped Text if it used no parse mode
	Nodes   []Node // HTML, parsed
	Buttons Keyboard

	Protected       bool      // against forwarding and saving
	PreviewDisabled bool      // Telegram would not fetch its links
	Earlier         []Message // what it was before each edit, oldest first

	from     wireUser
	markup   [][]wireButton
	editedAt time.Time
}

// Containing matches a message whose plain text contains part.
func Containing(part string) func(Message) bool {
	return func(m Message) bool { return strings.Contains(m.Text, part) }
}

// Any matches every message.
func Any(Message) bool { return true }

// Chat is a person's conversation with the bot, or a group that the bot is in.
type Chat struct {
	sim  *Sim
	wire wireChat

	started  bool // the bot may write first
	blocked  bool
	lastID   int
	messages []Message

	keyboard        Keyboard
	keyboardOneTime bool
}

// NewGroup returns a supergroup that has the bot in it and in which any user
// may write. Group ids are negative, like -1001234567890.
func (s *Sim) NewGroup(id int64, title string) *Chat {
	defer s.edit()()
	if s.chats[id] == nil {
		s.chats[id] = &Chat{sim: s, wire: wireChat{ID: id, Type: "supergroup", Title: title}, started: true}
	}
	return s.chats[id]
}

// ID returns the chat's id, which in private is the person's.
func (c *Chat) ID() int64 { return c.wire.ID }

// Messages returns everyone's messages, oldest first, without deleted ones.
func (c *Chat) Messages() []Message {
	defer c.sim.view()()
	return slices.Clone(c.messages)
}

// Received returns the bot's messages, oldest first.
func (c *Chat) Received() []Message {
	return slices.DeleteFunc(c.Messages(), func(m Message) bool { return !m.FromBot })
}

// Message returns the message with the given id, unless it was deleted.
func (c *Chat) Message(id int) (Message, bool) {
	defer c.sim.view()()
	if m := c.find(id); m != nil {
		return *m, true
	}
	return Message{}, false
}

// Mark returns the id of the latest message, for WaitAfter.
func (c *Chat) Mark() int {
	defer c.sim.view()()
	return c.lastID
}

// ReplyKeyboard returns the keyboard that the bot put in place of the letters.
func (c *Chat) ReplyKeyboard() Keyboard {
	defer c.sim.view()()
	return c.keyboard
}

// WaitFor returns the bot's first message, past or future, that matches as
// sent or once edited.
func (c *Chat) WaitFor(ctx context.Context, match func(Message) bool) (Message, error) {
	return c.WaitAfter(ctx, 0, match)
}

// WaitAfter is WaitFor among the messages that came after mark.
func (c *Chat) WaitAfter(ctx context.Context, mark int, match func(Message) bool) (Message, error) {
	var found Message
	var others []string
	err := c.sim.await(ctx, func() bool {
		others = nil
		for _, found = range c.Received() {
			if found.ID <= mark {
				continue
			}
			if match(found) {
				return true
			}
			others = append(others, found.Text)
		}
		return false
	})
	if err != nil {
		return Message{}, fmt.Errorf("tgsim: no such message came to chat %d, only %q: %w", c.ID(), others, err)
	}
	return found, nil
}

func (c *Chat) isGroup() bool { return c.wire.Type != "private" }

func (c *Chat) find(id int) *Message {
	if i := slices.IndexFunc(c.messages, func(m Message) bool { return m.ID == id }); i >= 0 {
		return &c.messages[i]
	}
	return nil
}

func (c *Chat) add(m Message) Message {
	c.lastID++
	m.ID, m.ChatID, m.Date = c.lastID, c.wire.ID, c.sim.now()
	c.messages = append(c.messages, m)
	return m
}

// encode returns m as the Bot API writes a message.
func (c *Chat) encode(m Message) object {
	wire := object{"message_id": m.ID, "from": m.from, "chat": c.wire, "date": m.Date.Unix()}
	if m.Kind == KindText {
		wire["text"] = m.Text
	}
	if len(m.markup) > 0 {
		wire["reply_markup"] = wireMarkup{InlineKeyboard: m.markup}
	}
	if !m.editedAt.IsZero() {
		wire["edit_date"] = m.editedAt.Unix()
	}
	return wire
}
