package tests

import (
	"context"
	"log/slog"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/browsertest"
	"github.com/darsxona/darsxona/internal/demo"
)

// serveDemo runs what `darsxona demo` runs, and returns the address that it prints.
func serveDemo(t *testing.T) string {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	ready, ended := make(chan string, 1), make(chan error, 1)
	go func() {
		ended <- demo.Run(ctx, "127.0.0.1:0", slog.New(slog.DiscardHandler), func(url string) { ready <- url })
	}()
	select {
	case url := <-ready:
		t.Cleanup(func() {
			stop()
			assert.NoError(t, <-ended)
		})
		return url
	case err := <-ended:
		stop()
		require.NoError(t, err)
		return ""
	}
}

func byTestID(id string) string { return `[data-testid="` + id + `"]` }

func TestFromStartThroughPayingAndTheHandoffToAPlayingVideo(t *testing.T) {
	url := serveDemo(t)
	telegram := browsertest.New(t)
	telegram.Language("uz")
	telegram.Open(url)
	telegram.Click(byTestID("start"))
	telegram.Click(byTestID("inline-button"))

	app, mainButton := telegram.Frame(byTestID("app-frame")), byTestID("main-button")
	app.Click("[data-skip]")
	app.WaitText("main", "Ingliz tili")
	telegram.Screenshot("demo")
	app.ClickText("Abituriyentlar uchun matematika")
	app.WaitText("main", "5 ta dars")
	telegram.Click(mainButton)
	app.Click("#accept-terms")
	telegram.Click(mainButton)
	app.Click("dialog [type=submit]")
	telegram.WaitText(byTestID("dialog"), "750")
	telegram.Click(byTestID("dialog-accept"))
	app.WaitVisible(".order-paid")
	telegram.WaitText(mainButton, "KO'RISHNI BOSHLASH")

	telegram.Expect(401, "/api/auth/handoff")
	telegram.Click(mainButton)
	browser := telegram.Popup()
	browser.WaitVisible("[data-proof]")
	telegram.WaitText("body", "uchun kod")
	code := regexp.MustCompile(`(\d{6}) — `).FindStringSubmatch(telegram.Text("body"))
	require.NotNil(t, code)
	browser.Fill("[name=code]", code[1])
	browser.Click("[data-proof] [type=submit]")

	browser.WaitURL("/learn/")
	browser.WaitText("#outline", "Pifagor teoremasi")
	startLesson(browser)
	browser.WaitFor(lessonVideo + `.currentTime > 2.5`)
	browser.WaitText(".player-watermark", "Aziza Karimova")
	browser.Screenshot("player")
}

func TestTheDemoListensOnLoopbackOnly(t *testing.T) {
	err := demo.Run(t.Context(), "0.0.0.0:0", slog.New(slog.DiscardHandler), func(string) { t.Error("it started") })
	assert.ErrorContains(t, err, "loopback only")
}

func TestTheDemoShowsASharedAccountBeingStopped(t *testing.T) {
	url := serveDemo(t)
	telegram := browsertest.New(t)
	telegram.Open(url)
	telegram.Click(byTestID("person") + `[data-role="Admin"]`)

	telegram.Click(byTestID("scenario") + `[data-id="share"]`)

	telegram.WaitText(byTestID("narration"), "DEVICE_LIMIT_REACHED")
	telegram.WaitText("body", "FRAUD ALERT")
	telegram.Screenshot("alert")
}
