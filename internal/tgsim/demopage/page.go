package demopage

import (
	"context"
	"embed"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/darsxona/darsxona/internal/tgsim"
)

// Where the page and its stand-ins for Telegram's scripts are served.
const (
	Path            = "/demo/"
	WebAppPath      = Path + "telegram-web-app.js"
	LoginWidgetPath = Path + "telegram-widget.js"
)

const contentPolicy = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

//go:embed assets
var assets embed.FS

// WebAppScript is the stand-in for https://telegram.org/js/telegram-web-app.js.
//
//go:embed assets/telegram-web-app.js
var WebAppScript []byte

// Person is someone whom the visitor can be.
type Person struct {
	User *tgsim.User
	Role string   // such as "Learner"
	Tips []string // what to try, in order; a /command in one can be tapped
}

// Scenario is a control that makes something happen behind the scenes.
type Scenario struct {
	ID          string `json:"id"` // unique, and fit for a URL
	Label       string `json:"label"`
	Description string `json:"description"`

	// Run returns lines that tell what happened; an error is shown after them.
	// Its context ends after a minute.
	Run func(ctx context.Context) ([]string, error) `json:"-"`
}

// Link leads from the page to another part of the school, in a new tab.
type Link struct {
	Label string `json:"label"`
	URL   string `json:"url"`
}

// Config is what the page shows. The visitor begins as the first of People.
type Config struct {
	Sim       *tgsim.Sim
	People    []Person
	Scenarios []Scenario
	Links     []Link
}

type page struct {
	Config

	mu       sync.Mutex
	lastRead map[int64]int // message id by person
}

// New returns the handler for everything under [Path]. It expects requests
// with their whole path, prefix included.
func New(config Config) http.Handler {
	p := &page{Config: config, lastRead: map[int64]int{}}
	files, _ := fs.Sub(assets, "assets") // Fails only on a malformed name.

	mux := http.NewServeMux()
	mux.Handle("GET "+Path, http.StripPrefix(Path, http.FileServerFS(files)))
	mux.Handle("GET "+Path+"api/setup", serveJSON(p.setup))
	mux.Handle("GET "+Path+"api/people/{id}", serveJSON(p.state))
	mux.Handle("POST "+Path+"api/people/{id}/{action}", serveJSON(p.act))
	mux.Handle("POST "+Path+"api/scenarios/{id}", serveJSON(p.play))

	return http.NewCrossOriginProtection().Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		mux.ServeHTTP(w, r)
	}))
}

// LaunchURL returns the address at which Telegram would open appURL, in the
// light theme, with initData from [tgsim.User.InitData].
func LaunchURL(appURL, initData string) string {
	return launchURL(appURL, initData, false)
}

func launchURL(appURL, initData string, dark bool) string {
	theme := lightTheme
	if dark {
		theme = darkTheme
	}
	fragment := url.Values{
		"tgWebAppData":        {initData},
		"tgWebAppVersion":     {"9.1"},
		"tgWebAppPlatform":    {"weba"},
		"tgWebAppThemeParams": {theme.json()},
	}
	separator := "#"
	if strings.Contains(appURL, "#") {
		separator = "?" // The app's own fragment comes first.
	}
	return appURL + separator + fragment.Encode()
}
