package ops

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	telegram "github.com/go-telegram/bot"

	"github.com/darsxona/darsxona/bot"
)

const (
	// Telegram's signed sign-ins are accepted only for minutes.
	maxClockSkew = 30 * time.Second
	// Telegram remembers a webhook's last error long after it has recovered.
	recentError = 15 * time.Minute
)

func (d *Doctor) token(ctx context.Context) Finding {
	client, err := bot.NewClient(d.Config.Telegram)
	if err != nil {
		return fail(err.Error(), "copy BOT_TOKEN from @BotFather again")
	}
	me, err := client.GetMe(ctx)
	switch {
	case errors.Is(err, telegram.ErrorUnauthorized), errors.Is(err, telegram.ErrorNotFound):
		return fail("Telegram does not accept it", "copy BOT_TOKEN from @BotFather again")
	case err != nil:
		return fail("Telegram does not answer: "+err.Error(), "let this machine connect to "+string(d.Config.TelegramAPIURL))
	}
	d.tokenWorks = true
	return pass("@" + me.Username)
}

func (d *Doctor) webhook(ctx context.Context) Finding {
	client, err := bot.NewClient(d.Config.Telegram)
	if err != nil || !d.tokenWorks {
		return skip("it needs the token")
	}
	info, err := client.GetWebhookInfo(ctx)
	if err != nil {
		return fail("Telegram does not answer: "+err.Error(), "try again in a minute")
	}
	const restart = "restart `darsxona serve`, and stop any other program that uses this token"
	ours := bot.New(bot.Options{Config: d.Config}).WebhookURL()
	switch lastError := time.Unix(int64(info.LastErrorDate), 0); {
	case !d.Config.UsesWebhook() && info.URL != "":
		return fail("the school polls, but Telegram delivers to "+info.URL, restart)
	case !d.Config.UsesWebhook():
		return pass(fmt.Sprintf("none, as the school polls; %d updates waiting", info.PendingUpdateCount))
	case info.URL != ours:
		return fail(fmt.Sprintf("Telegram delivers to %q instead of %s", info.URL, ours), restart)
	case info.PendingUpdateCount > 0 && d.Clock.Now().Sub(lastError) < recentError:
		return fail(fmt.Sprintf("%d updates are waiting, and Telegram says: %s", info.PendingUpdateCount, info.LastErrorMessage),
			"make PUBLIC_URL reachable from the internet, or set TELEGRAM_MODE=poll")
	default:
		return pass(fmt.Sprintf("%s; %d updates waiting", ours, info.PendingUpdateCount))
	}
}

func (d *Doctor) publicURL(ctx context.Context) Finding {
	forward := "set AUTO_TLS=true, or have a proxy forward to " + string(d.Config.ListenAddr)
	if d.Config.AutoTLS {
		forward = "open ports 80 and 443, and read the log for the certificate"
	}
	address := d.Config.Link("/readyz")
	answer, body, err := fetch(ctx, address)
	_, unresolved := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case unresolved:
		return fail(err.Error(), "give "+d.Config.Domain()+" an A record with this machine's address")
	case untrusted:
		return fail(err.Error(), "Telegram and browsers need a valid certificate: "+forward)
	case err != nil:
		return fail(err.Error(), serveOnce+"; "+forward)
	case answer.StatusCode == http.StatusServiceUnavailable:
		return fail(address+" answers "+answer.Status, "the school or its database is down: read the log")
	case answer.StatusCode != http.StatusOK || body != "ok\n":
		return fail(address+" answers "+answer.Status+", and not as the school does", "check PUBLIC_URL; "+forward)
	default:
		return pass(string(d.Config.PublicURL) + " answers")
	}
}

func (d *Doctor) clock(ctx context.Context) Finding {
	before := d.Clock.Now()
	answer, _, err := fetch(ctx, string(d.Config.TelegramAPIURL))
	if err != nil {
		return skip("it needs Telegram to compare with")
	}
	theirs, err := http.ParseTime(answer.Header.Get("Date"))
	if err != nil {
		return skip("Telegram did not tell the time")
	}
	// Their reading was taken at some moment between ours.
	if skew := max(before.Sub(theirs), theirs.Sub(d.Clock.Now())); skew > maxClockSkew {
		return fail(fmt.Sprintf("it differs from Telegram's by %s, which breaks sign-ins", skew.Round(time.Second)),
			"sudo timedatectl set-ntp true")
	}
	return pass("it agrees with Telegram's")
}

// fetch returns an answer and the start of its body. It follows no redirect.
func fetch(ctx context.Context, address string) (answer http.Response, body string, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return answer, "", err
	}
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		return answer, "", err
	}
	defer response.Body.Close()
	start, err := io.ReadAll(io.LimitReader(response.Body, 64))
	return *response, string(start), err
}
