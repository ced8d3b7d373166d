package sheet

import (
	"io"
	"regexp"
	"slices"
	"strings"
)

const separators = ";\t,|"

// separatorHint is the first line by which a file tells Excel its separator.
var separatorHint = regexp.MustCompile(`^"?(?i:sep)=([[:punct:]\t])"?[;,\t]*\n`)

func readCSV(data []byte) (List, error) {
	content, err := decodeText(data)
	if err != nil {
		return List{}, err
	}
	if hint := separatorHint.FindStringSubmatch(content); hint != nil {
		return readTable(&csvTable{rest: content[len(hint[0]):], separator: hint[1][0], line: 2})
	}
	return readTable(&csvTable{rest: content, separator: detectSeparator(content), line: 1})
}

// detectSeparator picks the one that uncovers the most phones, and then the most cells.
func detectSeparator(content string) byte {
	var best byte
	var bestScore []int
	for _, separator := range []byte(separators) {
		head, err := sample(&csvTable{rest: content, separator: separator})
		if err != nil || len(head) == 0 {
			return separator // only the real one can show a table to be too wide, or blank
		}
		phones, cells := 0, 0
		for _, r := range head {
			cells += len(r.cells)
			if slices.ContainsFunc(r.cells, looksLikePhone) {
				phones++
			}
		}
		if score := []int{phones, cells}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = separator, score
		}
	}
	return best
}

// csvTable splits CSV text. A stray quote makes encoding/csv either give up or
// silently swallow the rows that follow; here it is just a character.
type csvTable struct {
	rest      string
	separator byte
	line      int
}

func (t *csvTable) next() (record, error) {
	var cells []string
	for t.rest != "" {
		line := t.line
		cells = cells[:0]
		for more := true; more; {
			var cell string
			cell, more = t.field()
			if len(cells) < MaxColumns {
				cells = append(cells, cell)
			} else if cell != "" {
				return record{}, ErrTooManyColumns
			}
		}
		if r := newRecord(line, cells); len(r.cells) > 0 {
			return r, nil
		}
	}
	return record{}, io.EOF
}

// field consumes one field and what ends it, and tells whether the row goes on.
func (t *csvTable) field() (value string, more bool) {
	value, rest, ok := t.quoted()
	if ok {
		t.line += strings.Count(value, "\n")
	} else {
		end := 0
		for !t.endsField(t.rest[end:]) {
			end++
		}
		value, rest = t.rest[:end], t.rest[end:]
	}
	if rest == "" {
		t.rest = ""
		return value, false
	}
	t.rest, more = rest[1:], rest[0] == t.separator
	if !more {
		t.line++
	}
	return value, more
}

// quoted reads a field that is properly wrapped in quotes, if one comes next.
func (t *csvTable) quoted() (value, rest string, ok bool) {
	body, ok := strings.CutPrefix(strings.TrimLeft(t.rest, " "), `"`)
	if !ok {
		return "", "", false
	}
	for end := 0; ; end += len(`""`) {
		quote := strings.IndexByte(body[end:], '"')
		if quote < 0 {
			return "", "", false
		}
		end += quote
		if !strings.HasPrefix(body[end:], `""`) {
			rest = strings.TrimLeft(body[end+1:], " \u00a0")
			return strings.ReplaceAll(body[:end], `""`, `"`), rest, t.endsField(rest)
		}
	}
}

func (t *csvTable) endsField(rest string) bool {
	return rest == "" || rest[0] == t.separator || rest[0] == '\n'
}
