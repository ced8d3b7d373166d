//go:build linux

package process

import (
	"net/url"

	"github.com/stretchr/testify/require"
)

// Staff signs the admin in to the back office, by the bot's link and code.
func (s *School) Staff() *Client {
	s.T.Helper()
	ctx, staff := s.Context(), s.Device()
	invitation, err := s.Admin.Ask(ctx, "/admin")
	require.NoError(s.T, err)
	button, found := invitation.Buttons.Find("Open the back office")
	require.True(s.T, found, "the bot gave no link to the back office")
	link, err := url.Parse(button.URL)
	require.NoError(s.T, err)

	mark := s.Admin.Mark()
	asked, err := staff.Post("/api/admin/enter", JSON{"token": link.Query().Get("token")})
	require.NoError(s.T, err)
	message, err := s.Admin.WaitAfter(ctx, mark, HasCode)
	require.NoError(s.T, err)
	require.NoError(s.T, staff.SignIn("/api/admin/enter/verify", JSON{"requestId": asked.String("requestId"), "code": Code(message)}))
	return staff
}
