package tgsim_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/url"
	"testing"
	"time"

	"github.com/go-telegram/bot"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/tgsim"
)

func TestInitDataPassesAnotherAuthorsCheck(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	user := w.NewUser(tgsim.Profile{FirstName: "Gʻayrat <b>+%& a/b"})
	fields := must(url.ParseQuery(user.InitData(tgsim.StartParam("go"), tgsim.AuthDate(time.Unix(1000, 0)))))

	signed, valid := bot.ValidateWebappRequest(fields, w.Token())
	require.True(t, valid)
	require.Equal(t, "Gʻayrat <b>+%& a/b", signed.FirstName)
	require.Contains(t, fields.Get("user"), `a\/b`)
	require.Equal(t, "go 1000", fields.Get("start_param")+" "+fields.Get("auth_date"))

	once, twice := user.InitData(), user.InitData()
	require.NotEqual(t, once, twice)
	_, valid = bot.ValidateWebappRequest(fields, "1:other")
	require.False(t, valid)
}

func TestWidgetAndContactUseTheirOwnKeys(t *testing.T) {
	w := newWorld(t, tgsim.Options{})
	user, at := w.NewUser(tgsim.Profile{ID: 7, FirstName: "Ali", Phone: "998901234567"}), tgsim.AuthDate(time.Unix(1000, 0))
	mac := func(key []byte, text string) []byte {
		h := hmac.New(sha256.New, key)
		h.Write([]byte(text))
		return h.Sum(nil)
	}

	widgetKey := sha256.Sum256([]byte(w.Token()))
	require.Equal(t, hex.EncodeToString(mac(widgetKey[:], "auth_date=1000\nfirst_name=Ali\nid=7")), user.LoginWidget(at).Get("hash"))

	signed := "auth_date=1000\n" + `contact={"phone_number":"998901234567","first_name":"Ali","user_id":7}`
	require.Equal(t, hex.EncodeToString(mac(mac([]byte("WebAppData"), w.Token()), signed)), must(url.ParseQuery(user.ContactResponse(at))).Get("hash"))
}
