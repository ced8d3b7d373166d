// Package demo runs a sample school against a simulated Telegram. The school is
// the real one, and its bot reaches the simulator over HTTP. Only this package
// mounts the simulator's page, so none of it exists under serve.
package demo

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strconv"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/gofiber/fiber/v2/middleware/adaptor"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/tgsim"
	"github.com/darsxona/darsxona/internal/tgsim/demopage"
	"github.com/darsxona/darsxona/internal/web"
)

// demo is a sample school with the people who visit it.
type demo struct {
	school         *app.App
	telegram       *tgsim.Sim
	learner, admin *tgsim.User
}

// Run serves the demo on a loopback address until ctx ends. It calls ready with
// the page's URL. It reads no settings, and its data is gone when it returns.
func Run(ctx context.Context, address string, log *slog.Logger, ready func(url string)) error {
	listener, err := listenOnLoopback(ctx, address)
	if err != nil {
		return err
	}
	defer listener.Close()
	dataDir, err := os.MkdirTemp("", "darsxona-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dataDir)

	d := &demo{telegram: tgsim.New(tgsim.Options{AllowLoopbackURLs: true})}
	d.learner = d.telegram.NewUser(tgsim.Profile{FirstName: "Aziza", LastName: "Karimova", Username: "aziza_demo", Language: "uz"})
	d.admin = d.telegram.NewUser(tgsim.Profile{FirstName: "Sardor", LastName: "Ustoz", Username: "ustoz_demo", Language: "en", Started: true})
	botAPI, stop, err := d.serveBotAPI(ctx)
	if err != nil {
		return err
	}
	defer stop()

	if err := d.open(ctx, log, map[string]string{
		"BOT_TOKEN":        d.telegram.Token(),
		"TELEGRAM_API_URL": botAPI,
		"ADMIN_IDS":        strconv.FormatInt(d.admin.ID(), 10),
		"PUBLIC_URL":       "http://" + listener.Addr().String(),
		"DATA_DIR":         dataDir,
		// So that a scenario can play people in other places.
		"TRUSTED_PROXIES": "127.0.0.1,::1",
	}); err != nil {
		return err
	}
	defer d.school.Close()
	if err := errors.Join(d.addCourses(ctx), d.addOffers(ctx)); err != nil {
		return fmt.Errorf("fill the sample school: %w", err)
	}
	d.mountPage()
	ready(d.school.Config.Link(demopage.Path))
	return d.school.Serve(ctx, listener)
}

// listenOnLoopback refuses any other address: whoever opens the page is the admin.
func listenOnLoopback(ctx context.Context, address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	if ip, ipErr := netip.ParseAddr(host); err != nil || ipErr != nil || !ip.IsLoopback() {
		return nil, fmt.Errorf("--addr: the demo listens on loopback only (example: --addr 127.0.0.1:8080), not on %q", address)
	}
	return app.Listen(ctx, net.JoinHostPort(host, port), "--addr")
}

func (d *demo) serveBotAPI(ctx context.Context) (url string, stop func(), err error) {
	listener, err := app.Listen(ctx, "127.0.0.1:0", "the loopback interface")
	if err != nil {
		return "", nil, err
	}
	server := &http.Server{Handler: d.telegram, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }() // it ends only by the Close below
	return "http://" + listener.Addr().String(), func() {
		d.telegram.Close()
		_ = server.Close()
	}, nil
}

func (d *demo) open(ctx context.Context, log *slog.Logger, settings map[string]string) error {
	cfg, err := config.Load(settings)
	if err != nil {
		return err
	}
	options := app.Production(cfg, log)
	options.Scripts = web.TelegramScripts{WebApp: demopage.WebAppPath, LoginWidget: demopage.LoginWidgetPath, Simulated: true}
	// Its data is thrown away, so there is nothing to back up or download.
	options.Cron = false
	if d.school, err = app.Open(ctx, options); err != nil {
		return err
	}
	// The admin is alerted before they have written a word to tell their language by.
	return d.school.Store.SetChatLanguage(ctx, d.admin.ID(), i18n.English)
}

func (d *demo) mountPage() {
	page := adaptor.HTTPHandler(demopage.New(demopage.Config{
		Sim: d.telegram,
		People: []demopage.Person{
			{User: d.learner, Role: "Learner", Tips: []string{
				"Send /start, then open the Mini App. /language switches to English or Russian.",
				"Buy a course with Stars. They are free here.",
				"Tap KO'RISHNI BOSHLASH, and enter the code that the bot sends.",
			}},
			{User: d.admin, Role: "Admin", Tips: []string{
				"Send /stats, or /user @aziza_demo.",
				"Send /admin to open the back office.",
				"Send /help for all the commands.",
			}},
		},
		Scenarios: d.scenarios(),
		Links:     []demopage.Link{{Label: "Web shop", URL: "/shop"}, {Label: "Sign-in page", URL: "/login"}},
	}))
	d.school.Web.Router.Use("/demo", func(c *fiber.Ctx) error {
		// The school's links and cookies belong to one host name. This also keeps
		// out a site that has pointed its own name at this machine.
		if home := d.school.Config.Link(demopage.Path); "http://"+string(c.Request().Host())+demopage.Path != home {
			if c.Method() != fiber.MethodGet {
				return fault.ErrNotFound
			}
			return c.Redirect(home)
		}
		// The page sets its own.
		c.Response().Header.Del(fiber.HeaderContentSecurityPolicy)
		return page(c)
	})
}
