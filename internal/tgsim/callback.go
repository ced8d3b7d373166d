package tgsim

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
)

// Callback is a tap on an inline button, which the bot must answer.
type Callback struct {
	*Update
	answer *Answer
}

// Answer is what the person sees after a tap: nothing, a toast or an alert.
type Answer struct {
	Text  string `json:"text"`
	Alert bool   `json:"alert"`
}

// Tap presses the callback button labelled text, as message showed it. A
// message read before an edit therefore gives a stale tap.
func (u *User) Tap(message Message, text string) (*Callback, error) {
	button, _ := message.Buttons.Find(text)
	if button.Data == "" {
		return nil, fmt.Errorf("tgsim: no callback button %q among %+v", text, message.Buttons.All())
	}
	return u.TapData(message, button.Data)
}

// TapData sends any callback data from message, as a modified client can,
// whether or not a button carries it.
func (u *User) TapData(message Message, data string) (*Callback, error) {
	s := u.sim
	defer s.edit()()
	chat := s.chats[message.ChatID]
	if chat == nil {
		return nil, fmt.Errorf("tgsim: the message is in chat %d, which does not exist", message.ChatID)
	}
	id := rand.Text()
	s.callbacks[id] = &Callback{Update: s.emit("callback_query", u.ID(), object{
		"id": id, "from": u.asSender(), "message": chat.encode(message),
		"chat_instance": strconv.FormatInt(chat.ID(), 10), "data": data,
	})}
	return s.callbacks[id], nil
}

// Answer waits for the bot's answerCallbackQuery.
func (c *Callback) Answer(ctx context.Context) (Answer, error) {
	if err := c.sim.awaitLocked(ctx, func() bool { return c.answer != nil }); err != nil {
		return Answer{}, fmt.Errorf("tgsim: the bot did not answer the tap: %w", err)
	}
	return *c.answer, nil
}

func errQueryTooOld() error {
	return badRequest("query is too old and response timeout expired or query ID is invalid")
}

func (s *Sim) answerCallbackQuery(p params) (any, error) {
	callback := s.callbacks[p["callback_query_id"]]
	if callback == nil {
		return nil, errQueryTooOld()
	}
	if p["text"] != "" && !fits(p["text"], 200) {
		return nil, badRequest("MESSAGE_TOO_LONG")
	}
	callback.answer = &Answer{Text: p["text"], Alert: p.bool("show_alert")}
	delete(s.callbacks, p["callback_query_id"])
	return true, nil
}
