package sheet

import (
	"regexp"
	"slices"
)

var (
	personsName = regexp.MustCompile("^\\pL[\\pL\\pM\\s.,'‘’`´-]*$")
	oneWord     = regexp.MustCompile(`^\S+$`)
	surname     = regexp.MustCompile(`(?i)^\S+([oe]va?|[оеё]ва?)$`)
)

// layout says where a table keeps what.
type layout struct {
	header record // zero if there is none
	phone  int
	names  []int // the columns that make up the name, in order
}

// detectLayout finds the columns from a table's first rows.
func detectLayout(head []record) (layout, error) {
	if len(head) == 0 {
		return layout{}, ErrEmpty
	}
	at := findHeader(head)
	if at < 0 {
		return layoutByContent(head)
	}
	header, body := head[at], head[at+1:]
	meanings := make([]meaning, len(header.cells))
	for i, cell := range header.cells {
		meanings[i] = meaningOf(cell)
	}
	column := phoneColumn(meanings, body)
	if column < 0 {
		return layout{}, ErrNoPhoneColumn
	}
	return layout{header: header, phone: column, names: nameColumns(meanings)}, nil
}

// findHeader returns the index of the row that reads most like a header, or -1.
// It takes one unmistakable heading, or two of any kind; and below the first
// phone, where it is more likely a learner's row, twice that.
func findHeader(head []record) int {
	best, bestScore, needed := -1, 0, 2
	for i, r := range head {
		if slices.ContainsFunc(r.cells, looksLikePhone) {
			if best >= 0 {
				break
			}
			needed = 4
			continue
		}
		score := 0
		for _, cell := range r.cells {
			score += meaningOf(cell).rank(phoneWord | numberWord | nameWord | surnameWord | personWord)
		}
		if score >= needed && score > bestScore {
			best, bestScore = i, score
		}
	}
	// A lone "Students" above a list is its title.
	if best >= 0 && len(head[best].cells) == 1 && !meaningOf(head[best].cells[0]).has(phoneWord|numberWord) {
		return -1
	}
	return best
}

// phoneColumn prefers a column that holds phones, then the surest heading, then
// the leftmost. It never takes one headed otherwise: a Telegram id has nine digits too.
func phoneColumn(meanings []meaning, body []record) int {
	best, bestScore := -1, 0
	for i, m := range meanings {
		score := 2 * m.rank(phoneWord)
		if (score > 0 || m.rank(numberWord) > 0) && countCells(body, i, looksLikePhone) > 0 {
			score += 5
		}
		if score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

func nameColumns(meanings []meaning) []int {
	find := func(kind, without meaning) int {
		best, bestRank := -1, 0
		for i, m := range meanings {
			if rank := m.rank(kind); rank > bestRank && !m.has(without|phoneWord|numberWord) {
				best, bestRank = i, rank
			}
		}
		return best
	}
	// "Last name" has both kinds of word, as "Ism familiya" does, and either is taken as it stands.
	first, last := find(nameWord, surnameWord), find(surnameWord, 0)
	if first < 0 && last < 0 {
		first = find(personWord, unknownWord)
	}
	return slices.DeleteFunc([]int{first, last}, func(column int) bool { return column < 0 })
}

// layoutByContent serves a list that has no header.
func layoutByContent(rows []record) (layout, error) {
	width := 0
	for _, r := range rows {
		width = max(width, len(r.cells))
	}
	phones := make([]int, width)
	for i := range phones {
		phones[i] = countCells(rows, i, looksLikePhone)
	}
	most := slices.Max(phones)
	if most == 0 {
		return layout{}, ErrNoPhoneColumn
	}
	l := layout{phone: slices.Index(phones, most)}
	for i, n := range phones {
		if i != l.phone && 2*n > most {
			return layout{}, ErrAmbiguous
		}
	}

	mostly := func(column int, pattern *regexp.Regexp) bool {
		return 2*countCells(rows, column, pattern.MatchString) > most
	}
	for i := range width {
		if !mostly(i, personsName) {
			continue
		}
		l.names = []int{i}
		// The next column may be the rest of the name, or a city: only a surname's ending tells.
		if mostly(i, oneWord) && mostly(i+1, personsName) && (mostly(i, surname) || mostly(i+1, surname)) {
			l.names = append(l.names, i+1)
		}
		break
	}
	return l, nil
}

func countCells(rows []record, column int, match func(string) bool) int {
	n := 0
	for _, r := range rows {
		if cell := r.cell(column); cell != "" && match(cell) {
			n++
		}
	}
	return n
}
