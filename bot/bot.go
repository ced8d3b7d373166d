// Package bot is Telegram in and out.
//
// An update is handled in one transaction, with the record that makes a repeat
// harmless, and only then acknowledged. Handlers never call Telegram: what they
// say goes into the outbox in that same transaction, and [Sender] delivers it.
package bot

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/go-telegram/bot/models"

	"github.com/darsxona/darsxona/internal/clock"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/notify"
	"github.com/darsxona/darsxona/internal/secret"
	"github.com/darsxona/darsxona/store"
)

// handlersAtOnce leaves database connections free for pre-checkout queries and
// the web, however many updates arrive together.
const handlersAtOnce = 8

// Options are what the bot is made of.
type Options struct {
	Config *config.Config
	Store  *store.Store
	Keys   *secret.Keyring
	Clock  clock.Clock
	Log    *slog.Logger
	Outbox *notify.Outbox
	Client *Client
	// RetryDelay is the wait after a first failure. It doubles with each further one.
	RetryDelay time.Duration
}

// Bot routes updates to handlers. Handlers are added before it runs.
type Bot struct {
	Options

	commands []Command
	starts   map[string]Handler
	buttons  map[string]button
	rules    []rule
	checkout func(context.Context, *models.PreCheckoutQuery) error

	slots    chan struct{}
	username atomic.Pointer[string]
}

// Handler answers a request, inside the update's transaction. If it returns a
// refusal, its writes are undone (unless marked by store.Keep) and the person
// is told why. Any other error leaves the update unacknowledged, to be retried.
type Handler func(ctx context.Context, r *Request) error

// Command is a slash command. The sentence "command.<name>", or
// "command.admin.<name>", describes it in the menu and in /help.
type Command struct {
	Name string
	// Admin commands do not exist for anyone else, and also work in groups. Where
	// a learners' command has the same name, an admin gets this one by giving arguments.
	Admin  bool
	Handle Handler
}

type button struct {
	admin  bool
	handle Handler
}

type rule struct {
	match  func(*Request) bool
	handle Handler
}

// New returns a bot that knows only /help and how to retry a parked update.
func New(options Options) *Bot {
	b := &Bot{Options: options, starts: map[string]Handler{}, buttons: map[string]button{}, slots: make(chan struct{}, handlersAtOnce)}
	b.Command(Command{Name: "help", Handle: b.help})
	b.AdminButton(retryAction, b.retryParked)
	return b
}

// Command adds commands. Menus list them in the order of their adding.
func (b *Bot) Command(commands ...Command) { b.commands = append(b.commands, commands...) }

// Start handles the deep link t.me/bot?start=<name> or <name>_<argument>.
func (b *Bot) Start(name string, handle Handler) { b.starts[name] = handle }

// Button handles the buttons that notify.Action makes with this name.
func (b *Bot) Button(name string, handle Handler) { b.buttons[name] = button{handle: handle} }

// AdminButton is Button for admins alone.
func (b *Bot) AdminButton(name string, handle Handler) {
	b.buttons[name] = button{admin: true, handle: handle}
}

// On handles updates that are neither a command nor a button: a payment, a
// contact, plain text. The first rule that matches wins.
func (b *Bot) On(match func(*Request) bool, handle Handler) {
	b.rules = append(b.rules, rule{match: match, handle: handle})
}

// Checkout sets who approves payments. It runs outside any transaction and ahead
// of all other updates; a refusal's message is shown to the buyer.
func (b *Bot) Checkout(approve func(context.Context, *models.PreCheckoutQuery) error) {
	b.checkout = approve
}
