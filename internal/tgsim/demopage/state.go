package demopage

import (
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/darsxona/darsxona/internal/tgsim"
)

// shownMessages keeps a poll small however long a chat grows.
const shownMessages = 200

type object = map[string]any

type messageView struct {
	ID      int            `json:"id"`
	FromBot bool           `json:"fromBot"`
	Kind    tgsim.Kind     `json:"kind"`
	Date    time.Time      `json:"date"`
	Edits   int            `json:"edits"`
	Text    string         `json:"text"`
	Nodes   []tgsim.Node   `json:"nodes"`
	Buttons tgsim.Keyboard `json:"buttons"`
}

// serveJSON answers with handle's result, or with its error for the visitor to read.
func serveJSON(handle func(*http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		r.Body = http.MaxBytesReader(w, r.Body, 64<<10)
		result, err := handle(r)
		if err != nil {
			w.WriteHeader(http.StatusBadRequest)
			result = object{"error": strings.TrimPrefix(err.Error(), "tgsim: ")}
		}
		_ = json.NewEncoder(w).Encode(result) // A visitor who has gone needs no answer.
	}
}

// setup is what stays the same while the page is open.
func (p *page) setup(*http.Request) (any, error) {
	people := []object{}
	for _, person := range p.People {
		profile := person.User.Profile()
		people = append(people, object{
			"id": profile.ID, "name": strings.TrimSpace(profile.FirstName + " " + profile.LastName),
			"phone": "+" + strings.TrimPrefix(profile.Phone, "+"), "role": person.Role, "tips": list(person.Tips),
		})
	}
	return object{
		"bot":    object{"name": p.Sim.BotName(), "username": p.Sim.BotUsername()},
		"people": people, "scenarios": list(p.Scenarios), "links": list(p.Links),
		"themes": object{"light": lightTheme, "dark": darkTheme},
	}, nil
}

// state is one person's chat, and everyone's unread count.
func (p *page) state(r *http.Request) (any, error) {
	user, err := p.user(r)
	if err != nil {
		return nil, err
	}
	all, messages := user.Messages(), []messageView{}
	for _, m := range all[max(len(all)-shownMessages, 0):] {
		messages = append(messages, messageView{m.ID, m.FromBot, m.Kind, m.Date, len(m.Earlier), m.Text, m.Nodes, list(m.Buttons)})
	}
	return object{
		"messages": messages, "keyboard": list(user.ReplyKeyboard()),
		"commands": list(user.Commands()), "menu": user.MenuButton(), "unread": p.unread(),
	}, nil
}

func (p *page) unread() map[int64]int {
	p.mu.Lock()
	defer p.mu.Unlock()
	counts := map[int64]int{}
	for _, person := range p.People {
		for _, message := range person.User.Received() {
			if message.ID > p.lastRead[message.ChatID] {
				counts[message.ChatID]++
			}
		}
	}
	return counts
}

func (p *page) user(r *http.Request) (*tgsim.User, error) {
	for _, person := range p.People {
		if strconv.FormatInt(person.User.ID(), 10) == r.PathValue("id") {
			return person.User, nil
		}
	}
	return nil, errors.New("there is no such person in the demo")
}

// list keeps an empty slice from reaching the page as null.
func list[T any](items []T) []T { return append([]T{}, items...) }
