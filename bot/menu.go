package bot

import (
	"context"
	"errors"
	"slices"

	telegram "github.com/go-telegram/bot"
	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/i18n"
)

// MiniAppPath is the page that the menu button opens.
const MiniAppPath = "/app"

func (c Command) description(lang i18n.Lang) string {
	if c.Admin {
		return lang.T("command.admin." + c.Name)
	}
	return lang.T("command." + c.Name)
}

// listed returns the learners' or the admins' commands, with /help last.
func (b *Bot) listed(admin bool) []Command {
	help, rest := b.commands[:1], b.commands[1:]
	return slices.DeleteFunc(slices.Concat(rest, help), func(c Command) bool { return c.Admin != admin })
}

func (b *Bot) help(ctx context.Context, r *Request) error {
	lines := []i18n.Markup{r.Lang.HTML("bot.help", "School", b.Config.SchoolName)}
	list := func(commands []Command) {
		for _, command := range commands {
			lines = append(lines, i18n.Escape("/"+command.Name+" — "+command.description(r.Lang)))
		}
	}
	list(b.listed(false))
	if r.IsAdmin {
		lines = append(lines, r.Lang.HTML("bot.help_admin"))
		list(b.listed(true))
	}
	return r.Say(ctx, i18n.Lines(lines...))
}

// setMenus publishes the command menus and the menu button. A menu only shapes
// what is offered: who may do what is checked on every update.
func (b *Bot) setMenus(ctx context.Context) error {
	fallback, learners := b.Config.DefaultLanguage, b.listed(false)
	_, err := b.Client.SetChatMenuButton(ctx, &telegram.SetChatMenuButtonParams{MenuButton: &models.MenuButtonWebApp{
		Type: models.MenuButtonTypeWebApp, Text: fallback.T("bot.menu_button"), WebApp: models.WebAppInfo{URL: b.Config.Link(MiniAppPath)},
	}})
	// Telegram refuses a Mini App on plain http, as in a trial on one's own machine.
	if errors.Is(err, telegram.ErrorBadRequest) {
		b.Log.WarnContext(ctx, "Telegram refused the menu button", "error", err)
	} else if err != nil {
		return err
	}

	errs := []error{b.setCommands(ctx, nil, "", fallback, learners)}
	for _, lang := range i18n.Languages() {
		errs = append(errs, b.setCommands(ctx, nil, string(lang), lang, learners))
	}
	for _, adminID := range b.Config.AdminIDs {
		errs = append(errs, b.setAdminCommands(ctx, adminID))
	}
	return errors.Join(errs...)
}

// setAdminCommands gives an admin's chat its longer menu. Telegram knows no such
// chat until the admin has started the bot; /start tries again.
func (b *Bot) setAdminCommands(ctx context.Context, adminID int64) error {
	lang, err := b.Outbox.Language(ctx, adminID, "")
	if err != nil {
		return err
	}
	err = b.setCommands(ctx, &models.BotCommandScopeChat{ChatID: adminID}, "", lang, slices.Concat(b.listed(false), b.listed(true)))
	if isUnreachable(err) {
		return nil
	}
	return err
}

func (b *Bot) setCommands(ctx context.Context, scope models.BotCommandScope, languageCode string, lang i18n.Lang, commands []Command) error {
	var menu []models.BotCommand
	for _, command := range commands {
		if !slices.ContainsFunc(menu, func(listed models.BotCommand) bool { return listed.Command == command.Name }) {
			menu = append(menu, models.BotCommand{Command: command.Name, Description: command.description(lang)})
		}
	}
	_, err := b.Client.SetMyCommands(ctx, &telegram.SetMyCommandsParams{Commands: menu, Scope: scope, LanguageCode: languageCode})
	return err
}
