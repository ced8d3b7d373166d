package tgsim

import (
	"cmp"
	"regexp"
	"slices"
)

// Command is a line of the command menu.
type Command struct {
	Command     string `json:"command"`
	Description string `json:"description"`
}

// MenuButton is the button that opens a Mini App from beside the message
// field. It is zero where the bot set none.
type MenuButton struct {
	Text string `json:"text"`
	URL  string `json:"url"`
}

type commandScope struct {
	Type     string `json:"type"`
	ChatID   int64  `json:"chat_id"`
	UserID   int64  `json:"user_id"`
	language string
}

var (
	commandName  = regexp.MustCompile(`^[a-z0-9_]{1,32}$`)
	languageCode = regexp.MustCompile(`^([a-z]{2})?$`)
)

// Commands returns the command menu that the person sees in private.
func (u *User) Commands() []Command { return u.CommandsIn(u.Chat) }

// CommandsIn returns the menu that the person sees in chat: that of the
// narrowest scope, in their language if the scope has it. Nobody administers
// a simulated group.
func (u *User) CommandsIn(chat *Chat) []Command {
	defer u.sim.view()()
	scopes := []commandScope{{Type: "chat", ChatID: chat.ID()}, {Type: "all_private_chats"}, {Type: "default"}}
	if chat.isGroup() {
		scopes = []commandScope{{Type: "chat_member", ChatID: chat.ID(), UserID: u.ID()}, scopes[0], {Type: "all_group_chats"}, scopes[2]}
	}
	for _, scope := range scopes {
		for _, scope.language = range []string{u.profile.Language, ""} {
			if commands := u.sim.commands[scope]; len(commands) > 0 {
				return slices.Clone(commands)
			}
		}
	}
	return nil
}

// MenuButton returns the menu button of the person's chat.
func (u *User) MenuButton() MenuButton {
	defer u.sim.view()()
	if own, set := u.sim.menus[u.ID()]; set {
		return own
	}
	return u.sim.menus[0]
}

// knowsChat reports whether the bot has ever met the chat.
func (s *Sim) knowsChat(id int64) bool { return s.chats[id] != nil && s.chats[id].started }

func (s *Sim) readScope(p params) (commandScope, error) {
	scope := commandScope{Type: "default", language: p["language_code"]}
	if err := p.decode("scope", &scope); err != nil {
		return scope, err
	}
	if !languageCode.MatchString(scope.language) {
		return scope, badRequest("invalid language code specified")
	}
	switch scope.Type {
	case "default", "all_private_chats", "all_group_chats", "all_chat_administrators":
	case "chat", "chat_administrators", "chat_member":
		if !s.knowsChat(scope.ChatID) {
			return scope, badRequest("chat not found")
		}
	default:
		return scope, badRequest("can't parse BotCommandScope: Unsupported type specified")
	}
	return scope, nil
}

func (s *Sim) setMyCommands(p params) (any, error) {
	scope, err := s.readScope(p)
	var commands []Command
	if err := cmp.Or(err, p.decode("commands", &commands)); err != nil {
		return nil, err
	}
	if len(commands) > 100 {
		return nil, badRequest("BOT_COMMANDS_TOO_MUCH")
	}
	for _, c := range commands {
		if !commandName.MatchString(c.Command) {
			return nil, badRequest("BOT_COMMAND_INVALID")
		}
		if !fits(c.Description, 256) {
			return nil, badRequest("BOT_COMMAND_DESCRIPTION_INVALID")
		}
	}
	s.commands[scope] = commands
	return true, nil
}

func (s *Sim) deleteMyCommands(p params) (any, error) {
	scope, err := s.readScope(p)
	if err != nil {
		return nil, err
	}
	delete(s.commands, scope)
	return true, nil
}

func (s *Sim) setChatMenuButton(p params) (any, error) {
	chatID := p.int("chat_id")
	if chatID < 0 || chatID > 0 && !s.knowsChat(chatID) {
		return nil, badRequest("chat not found")
	}
	button := struct {
		Type   string   `json:"type"`
		Text   string   `json:"text"`
		WebApp wireLink `json:"web_app"`
	}{Type: "default"}
	if err := p.decode("menu_button", &button); err != nil {
		return nil, err
	}
	switch {
	case button.Type == "default":
		delete(s.menus, chatID)
	case button.Type == "commands":
		s.menus[chatID] = MenuButton{}
	case button.Type != "web_app" || button.Text == "":
		return nil, badRequest("can't parse menu button: a type and a text are required")
	case !s.isSecureURL(button.WebApp.URL):
		return nil, badRequest("menu button Web App URL '%s' is invalid: Only HTTPS links are allowed", button.WebApp.URL)
	default:
		s.menus[chatID] = MenuButton{Text: button.Text, URL: button.WebApp.URL}
	}
	return true, nil
}
