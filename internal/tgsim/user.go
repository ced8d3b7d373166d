package tgsim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"strings"
	"unicode/utf16"
)

// firstUserID is past 32 bits, as real ids are.
const firstUserID = 5_000_000_001

// ErrBlocked is returned to a person who writes to a bot that they have blocked.
var ErrBlocked = errors.New("tgsim: the user has blocked the bot")

// Profile describes a person. Every field is optional.
type Profile struct {
	ID        int64  // the next free one if zero
	FirstName string // "Learner" if empty
	LastName  string
	Username  string // without the @
	Language  string // such as "uz"
	Phone     string // an Uzbek mobile number made from the id if empty
	Started   bool   // has talked to the bot before, so it may write first
}

// User is a person on Telegram. The embedded Chat is their private one with the bot.
type User struct {
	*Chat
	profile Profile
}

// Contact is a card from an address book. UserID is zero for someone who is
// not on Telegram.
type Contact struct {
	Phone     string `json:"phone_number"`
	FirstName string `json:"first_name"`
	LastName  string `json:"last_name,omitempty"`
	UserID    int64  `json:"user_id,omitempty"`
}

// NewUser adds a person. Given an id that is taken, it returns that person
// under the new profile, with the same chat: this is how one changes a name.
func (s *Sim) NewUser(p Profile) *User {
	defer s.edit()()
	for next := firstUserID + int64(len(s.users)); p.ID == 0; next++ {
		if s.users[next] == nil {
			p.ID = next
		}
	}
	p.FirstName = cmp.Or(p.FirstName, "Learner")
	p.Phone = cmp.Or(p.Phone, fmt.Sprintf("99890%07d", 1_000_000+p.ID%1_000_000))

	chat := s.chats[p.ID]
	if chat == nil {
		chat = &Chat{sim: s, wire: wireChat{ID: p.ID, Type: "private"}}
	}
	chat.wire.FirstName, chat.wire.LastName, chat.wire.Username = p.FirstName, p.LastName, p.Username
	chat.started = chat.started || p.Started
	s.chats[p.ID], s.users[p.ID] = chat, &User{Chat: chat, profile: p}
	return s.users[p.ID]
}

// Profile returns who the person is, with the defaults filled in.
func (u *User) Profile() Profile { return u.profile }

// Contact returns the person's own card.
func (u *User) Contact() Contact {
	return Contact{Phone: u.profile.Phone, FirstName: u.profile.FirstName, LastName: u.profile.LastName, UserID: u.ID()}
}

// Send writes text, or a command, to the bot in private.
func (u *User) Send(text string) (*Update, error) { return u.SendIn(u.Chat, text) }

// SendIn writes text in a group.
func (u *User) SendIn(chat *Chat, text string) (*Update, error) { return u.write(chat, text, object{}) }

// Reply writes text in answer to a message, in that message's chat.
func (u *User) Reply(to Message, text string) (*Update, error) {
	done := u.sim.view()
	chat := u.sim.chats[to.ChatID]
	if chat == nil {
		done()
		return nil, fmt.Errorf("tgsim: the message is in chat %d, which does not exist", to.ChatID)
	}
	quoted := chat.encode(to)
	done()
	return u.write(chat, text, object{"reply_to_message": quoted})
}

// Ask sends text in private and returns the bot's next message there.
func (u *User) Ask(ctx context.Context, text string) (Message, error) {
	return u.AskIn(ctx, u.Chat, text)
}

// AskIn sends text in a group and returns the bot's next message there.
func (u *User) AskIn(ctx context.Context, chat *Chat, text string) (Message, error) {
	mark := chat.Mark()
	if _, err := u.SendIn(chat, text); err != nil {
		return Message{}, err
	}
	return chat.WaitAfter(ctx, mark, Any)
}

// Press presses a button of the reply keyboard, which sends its text or the
// person's contact.
func (u *User) Press(text string) (*Update, error) {
	done := u.sim.edit()
	button, found := u.keyboard.Find(text)
	if found && u.keyboardOneTime {
		u.keyboard = nil
	}
	done()
	switch {
	case !found:
		return nil, fmt.Errorf("tgsim: no button %q on the keyboard %+v", text, u.ReplyKeyboard().All())
	case button.RequestContact:
		return u.ShareContact()
	default:
		return u.Send(text)
	}
}

// ShareContact sends the person's own card to the bot.
func (u *User) ShareContact() (*Update, error) { return u.SendContact(u.Contact()) }

// SendContact sends anyone's card to the bot.
func (u *User) SendContact(card Contact) (*Update, error) {
	defer u.sim.edit()()
	if u.blocked {
		return nil, ErrBlocked
	}
	label := strings.TrimSpace(card.FirstName+" "+card.LastName) + "\n+" + strings.TrimPrefix(card.Phone, "+")
	return u.post(u.Chat, KindContact, label, object{"contact": card}), nil
}

// AllowWriteAccess grants a Mini App's request that the bot may write first.
func (u *User) AllowWriteAccess() *Update {
	defer u.sim.edit()()
	u.blocked = false
	return u.post(u.Chat, KindService, "You allowed this bot to message you", object{"write_access_allowed": object{"from_request": true}})
}

// CanBeMessaged reports whether the bot may write to the person.
func (u *User) CanBeMessaged() bool {
	defer u.sim.view()()
	return u.started && !u.blocked
}

// Block blocks the bot, whose messages then get 403.
func (u *User) Block() *Update { return u.setBlocked(true) }

// Unblock lets the bot write again.
func (u *User) Unblock() *Update { return u.setBlocked(false) }

func (u *User) setBlocked(blocked bool) *Update {
	s := u.sim
	defer s.edit()()
	u.blocked = blocked
	before, after := object{"status": "member", "user": s.bot}, object{"status": "kicked", "user": s.bot, "until_date": 0}
	if !blocked {
		before, after = after, before
	}
	return s.emit("my_chat_member", u.ID(), object{
		"chat": u.wire, "from": u.asSender(), "date": s.now().Unix(),
		"old_chat_member": before, "new_chat_member": after,
	})
}

func (u *User) write(chat *Chat, text string, fields object) (*Update, error) {
	if text = strings.TrimSpace(text); !fits(text, maxTextLength) {
		return nil, fmt.Errorf("tgsim: a message has 1 to %d characters", maxTextLength)
	}
	defer u.sim.edit()()
	if chat.blocked {
		return nil, ErrBlocked
	}
	if entities := entitiesOf(text); len(entities) > 0 {
		fields["entities"] = entities
	}
	return u.post(chat, KindText, text, fields), nil
}

// post shows text in chat and tells the bot of a message with the given fields.
func (u *User) post(chat *Chat, kind Kind, text string, fields object) *Update {
	wire := u.show(chat, kind, text)
	maps.Copy(wire, fields)
	return u.sim.emit("message", chat.ID(), wire)
}

// show adds the person's message to chat without telling the bot.
func (u *User) show(chat *Chat, kind Kind, text string) object {
	message := Message{Kind: kind, from: u.asSender()}
	message.setPlainText(text)
	chat.started = true
	return chat.encode(chat.add(message))
}

func (u *User) asSender() wireUser {
	p := u.profile
	return wireUser{ID: p.ID, FirstName: p.FirstName, LastName: p.LastName, Username: p.Username, LanguageCode: p.Language}
}

var commandOrMention = regexp.MustCompile(`(?:^|\s)(/\w{1,64}(?:@\w+)?|@\w{4,32})`)

// entitiesOf marks commands and mentions, counting in UTF-16 units as Telegram does.
func entitiesOf(text string) []wireEntity {
	var entities []wireEntity
	for _, match := range commandOrMention.FindAllStringSubmatchIndex(text, -1) {
		start, end := match[2], match[3]
		kind := "bot_command"
		if text[start] == '@' {
			kind = "mention"
		}
		entities = append(entities, wireEntity{kind, len(utf16.Encode([]rune(text[:start]))), end - start})
	}
	return entities
}
