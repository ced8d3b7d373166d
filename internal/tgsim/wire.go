package tgsim

// object is a JSON object on its way to the bot.
type object = map[string]any

type wireUser struct {
	ID           int64  `json:"id"`
	IsBot        bool   `json:"is_bot"`
	FirstName    string `json:"first_name"`
	LastName     string `json:"last_name,omitempty"`
	Username     string `json:"username,omitempty"`
	LanguageCode string `json:"language_code,omitempty"`
}

type wireChat struct {
	ID        int64  `json:"id"`
	Type      string `json:"type"`
	Title     string `json:"title,omitempty"`
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
	Username  string `json:"username,omitempty"`
}

type wireEntity struct {
	Type   string `json:"type"`
	Offset int    `json:"offset"`
	Length int    `json:"length"`
}

type wireLink struct {
	URL string `json:"url"`
}

type wireCopyText struct {
	Text string `json:"text"`
}

type wireButton struct {
	Text           string        `json:"text"`
	CallbackData   string        `json:"callback_data,omitempty"`
	URL            string        `json:"url,omitempty"`
	WebApp         *wireLink     `json:"web_app,omitempty"`
	LoginURL       *wireLink     `json:"login_url,omitempty"`
	CopyText       *wireCopyText `json:"copy_text,omitempty"`
	RequestContact bool          `json:"request_contact,omitempty"`
}

type wireMarkup struct {
	InlineKeyboard  [][]wireButton `json:"inline_keyboard,omitempty"`
	Keyboard        [][]wireButton `json:"keyboard,omitempty"`
	OneTimeKeyboard bool           `json:"one_time_keyboard,omitempty"`
	RemoveKeyboard  bool           `json:"remove_keyboard,omitempty"`
}
