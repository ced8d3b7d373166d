package schooltest

import (
	"bytes"
	"encoding/base64"
	"net/http"
	"net/url"
	"path"
	"strconv"

	"github.com/stretchr/testify/require"
)

// StaffLink returns a new link from the bot's /admin.
func (s *School) StaffLink() *url.URL {
	s.T.Helper()
	button, found := s.Admin.Say("/admin").Buttons.Find("Open the back office")
	require.True(s.T, found, "the bot gave no link to the back office")
	link, err := url.Parse(button.URL)
	require.NoError(s.T, err)
	return link
}

// Staff returns a new browser in which the admin has entered the back office.
func (s *School) Staff() *Client {
	s.T.Helper()
	return s.EnterAsStaff(s.Browser())
}

// EnterAsStaff signs a client in to the back office, by the bot's link and code.
func (s *School) EnterAsStaff(c *Client) *Client {
	s.T.Helper()
	asked := c.Post("/api/admin/enter", JSON{"token": s.StaffLink().Query().Get("token")}).OK()
	c.SignIn("/api/admin/enter/verify", JSON{"requestId": asked.String("requestId"), "code": s.Admin.Code()}).OK()
	return c
}

// StepUpAsStaff confirms a staff session with a new code from the bot.
func (s *School) StepUpAsStaff(staff *Client) {
	s.T.Helper()
	asked := staff.Post("/api/auth/step-up?scope=staff", nil).OK()
	staff.Post("/api/auth/step-up/verify?scope=staff", JSON{"requestId": asked.String("requestId"), "code": s.Admin.Code()}).OK()
}

// StartUpload announces a file to the back office. The answer's Location is the upload's.
func (c *Client) StartUpload(kind, name string, size int64) *Response {
	encode := func(value string) string { return base64.StdEncoding.EncodeToString([]byte(value)) }
	return c.Do(http.MethodPost, "/api/admin/uploads", nil, "Tus-Resumable", "1.0.0",
		"Upload-Length", strconv.FormatInt(size, 10), "Upload-Metadata", "kind "+encode(kind)+",filename "+encode(name))
}

// SendChunk adds to an upload.
func (c *Client) SendChunk(location string, offset int, chunk []byte) *Response {
	return c.Do(http.MethodPatch, location, bytes.NewReader(chunk), "Tus-Resumable", "1.0.0",
		"Upload-Offset", strconv.Itoa(offset), "Content-Type", "application/offset+octet-stream")
}

// Upload sends a whole file to the back office, and returns the body that names it to a route.
func (c *Client) Upload(kind, name string, content []byte) JSON {
	c.school.T.Helper()
	location := c.StartUpload(kind, name, int64(len(content))).OK().Header.Get("Location")
	c.SendChunk(location, 0, content).OK()
	return JSON{"uploadId": path.Base(location)}
}
