package tgsim

import (
	"html"
	"regexp"
	"strings"
)

// Node is a piece of formatted text: either Text, or a Style around Children.
type Node struct {
	Text     string `json:"text,omitempty"`
	Style    string `json:"style,omitempty"` // b, i, u, s, a, code, pre, blockquote, spoiler or plain
	Href     string `json:"href,omitempty"`  // of an "a"
	Children []Node `json:"children,omitempty"`
}

var (
	styleOfTag = map[string]string{
		"b": "b", "strong": "b", "i": "i", "em": "i", "u": "u", "ins": "u", "s": "s", "strike": "s", "del": "s",
		"a": "a", "code": "code", "pre": "pre", "blockquote": "blockquote",
		"tg-spoiler": "spoiler", "span": "spoiler", "tg-emoji": "plain", "tg-time": "plain",
	}
	attribute = regexp.MustCompile(`([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([\w.-]+)))?`)
	tagAtHead = regexp.MustCompile(`^<(/?)([\w-]*)((?:\s+` + attribute.String() + `)*)\s*>`)
	// Telegram knows four named entities, and leaves any other as it was typed.
	entity = regexp.MustCompile(`&(lt|gt|amp|quot|#[0-9]+|#x[0-9a-fA-F]+);`)
)

// parseHTML reads Telegram's subset of HTML, refusing unknown and unbalanced tags.
func parseHTML(source string) ([]Node, error) {
	type element struct {
		tag string
		Node
	}
	open := []element{{}}
	add := func(n Node) { open[len(open)-1].Children = append(open[len(open)-1].Children, n) }

	for at := 0; at < len(source); {
		if text, _, _ := strings.Cut(source[at:], "<"); text != "" {
			add(Node{Text: unescape(text)})
			at += len(text)
			continue
		}
		match := tagAtHead.FindStringSubmatch(source[at:])
		if match == nil {
			return nil, badRequest("can't parse entities: Unclosed start tag at byte offset %d", at)
		}
		closing, tag, attrs := match[1] != "", strings.ToLower(match[2]), attributes(match[3])
		switch innermost := open[len(open)-1]; {
		case closing && (len(open) == 1 || tag != innermost.tag):
			return nil, badRequest("can't parse entities: Unmatched end tag %q at byte offset %d", tag, at)
		case closing:
			open = open[:len(open)-1]
			add(innermost.Node)
		case styleOfTag[tag] == "" || tag == "span" && attrs["class"] != "tg-spoiler":
			return nil, badRequest("can't parse entities: Unsupported start tag %q at byte offset %d", tag, at)
		default:
			open = append(open, element{tag, Node{Style: styleOfTag[tag], Href: attrs["href"]}})
		}
		at += len(match[0])
	}
	if len(open) > 1 {
		return nil, badRequest("can't parse entities: Can't find end tag corresponding to start tag %q", open[len(open)-1].tag)
	}
	return open[0].Children, nil
}

func attributes(source string) map[string]string {
	attrs := map[string]string{}
	for _, match := range attribute.FindAllStringSubmatch(source, -1) {
		attrs[strings.ToLower(match[1])] = unescape(match[2] + match[3] + match[4])
	}
	return attrs
}

func unescape(text string) string { return entity.ReplaceAllStringFunc(text, html.UnescapeString) }

func plainText(nodes []Node) string {
	var text strings.Builder
	for _, node := range nodes {
		text.WriteString(node.Text + plainText(node.Children))
	}
	return text.String()
}
