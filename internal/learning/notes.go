package learning

import (
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// markdown knows no HTML, so a tag in the notes shows as the text that it is. It
// keeps line breaks, as people who write in a messenger expect.
var markdown = goldmark.New(
	goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(without(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser())...),
		parser.WithInlineParsers(without(parser.DefaultInlineParsers(), parser.NewRawHTMLParser())...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
		parser.WithASTTransformers(util.Prioritized(outwardLinks{}, 0)),
	)),
	goldmark.WithExtensions(extension.Linkify, extension.Strikethrough,
		extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute))),
	goldmark.WithRendererOptions(html.WithHardWraps()),
)

func without(parsers []util.PrioritizedValue, unwanted any) []util.PrioritizedValue {
	return slices.DeleteFunc(parsers, func(p util.PrioritizedValue) bool { return p.Value == unwanted })
}

// NotesHTML renders a lesson's Markdown as HTML that is safe to put in a page.
func NotesHTML(notes string) (string, error) {
	var out strings.Builder
	err := markdown.Convert([]byte(notes), &out)
	return out.String(), err
}

// outwardLinks opens links beside the lesson, and turns images into links, since
// a page loads nothing from other sites.
type outwardLinks struct{}

func (outwardLinks) Transform(document *ast.Document, _ text.Reader, _ parser.Context) {
	var links []ast.Node
	_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) { // This walker never fails.
		if entering && slices.Contains([]ast.NodeKind{ast.KindLink, ast.KindAutoLink, ast.KindImage}, node.Kind()) {
			links = append(links, node)
		}
		return ast.WalkContinue, nil
	})
	for _, link := range links {
		if image, ok := link.(*ast.Image); ok {
			link = linkInPlaceOf(image)
		}
		link.SetAttributeString("target", "_blank")
		link.SetAttributeString("rel", "noreferrer")
	}
}

func linkInPlaceOf(image *ast.Image) *ast.Link {
	link := ast.NewLink()
	link.Destination = image.Destination
	for image.HasChildren() {
		link.AppendChild(link, image.FirstChild())
	}
	if !link.HasChildren() {
		link.AppendChild(link, ast.NewString(image.Destination))
	}
	image.Parent().ReplaceChild(image.Parent(), image, link)
	return link
}
