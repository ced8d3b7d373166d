package demopage

import "encoding/json"

// theme is a Mini App's themeParams.
type theme map[string]string

var (
	lightTheme = newTheme("#ffffff", "#f0f2f5", "#111b21", "#667078", "#1d74bd", "#1d74bd", "#e2e6ea", "#c62f2f")
	darkTheme  = newTheme("#17212b", "#0e1621", "#f2f5f7", "#93a4b4", "#6ab3f3", "#2f76b8", "#253341", "#ff8a80")
)

func newTheme(surface, backdrop, text, hint, link, button, line, danger string) theme {
	return theme{
		"bg_color": surface, "header_bg_color": surface, "bottom_bar_bg_color": surface, "section_bg_color": surface,
		"secondary_bg_color": backdrop, "section_separator_color": line,
		"text_color": text, "hint_color": hint, "subtitle_text_color": hint, "destructive_text_color": danger,
		"link_color": link, "accent_text_color": link, "section_header_text_color": link,
		"button_color": button, "button_text_color": "#ffffff",
	}
}

func (t theme) json() string {
	text, _ := json.Marshal(t) // Strings always marshal.
	return string(text)
}
