package schooltest

// WebLearner is someone who signed up on the web, and has no Telegram linked.
type WebLearner struct {
	// Client is signed in to the panel.
	*Client
	ID string
}

// SignUp registers on the web with [Password] and the given fields.
func (s *School) SignUp(fields JSON) WebLearner {
	s.T.Helper()
	fields["password"] = Password
	client := s.Device()
	return WebLearner{Client: client, ID: client.SignIn("/api/auth/register", fields).OK().String("user.id")}
}

// StepUp confirms the session with the password.
func (w WebLearner) StepUp() {
	w.school.T.Helper()
	requestID := w.Post("/api/auth/step-up", nil).OK().String("requestId")
	w.Post("/api/auth/step-up/verify", JSON{"requestId": requestID, "password": Password}).OK()
}

// LinkCode asks for a code that links Telegram.
func (w WebLearner) LinkCode() string {
	w.school.T.Helper()
	return w.Post("/api/telegram-users/verification-code", nil).OK().String("code")
}

// StepUp confirms a client's session with the code that the bot sends this person.
func (p *Person) StepUp(c *Client) {
	p.school.T.Helper()
	requestID := c.Post("/api/auth/step-up", nil).OK().String("requestId")
	c.Post("/api/auth/step-up/verify", JSON{"requestId": requestID, "code": p.Code()}).OK()
}

// Me returns the session that a client is signed in to.
func (c *Client) Me() *Response {
	c.school.T.Helper()
	return c.Get("/api/auth/session").OK()
}

// WrongCode returns a code that differs from the given one.
func WrongCode(right string) string {
	if right == "000000" {
		return "000001"
	}
	return "000000"
}
