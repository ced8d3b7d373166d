package sheet

import (
	"strings"
	"unicode"

	"github.com/darsxona/darsxona/internal/text"
)

// meaning is a set of the things that a column's heading speaks of.
type meaning uint8

const (
	phoneWord  meaning = 1 << iota
	numberWord         // a phone or a row's number: only the column's content can tell
	nameWord           // a whole name, or the first name if there is a surname column
	surnameWord
	personWord  // "student": a name, unless the heading says more
	fillerWord  // changes nothing
	foreignWord // someone or something other than the learner
	unknownWord
)

var vocabulary = index(map[meaning]string{
	phoneWord: `phone phones phonenumber telephone tel mobile mob cell cellphone msisdn telefon telefoni telefonlar
		mobil телефон телефона телефони телефоны тел мобильный мобильного моб мобил сотовый`,
	numberWord: `number numbers contact raqam raqami raqamlari nomer nomeri aloqa kontakt номер номера контакт
		контактный рақам рақами ракам раками алоқа`,
	nameWord:    `name names fullname firstname first given fio fish ism ismi имя фио фиш исм исми`,
	surnameWord: `surname lastname last family familiya familiyasi familya familyasi familia sharif sharifi фамилия фамилияси шарифи`,
	personWord: `student students learner learners pupil client customer oquvchi oquvchining oquvchilar talaba tinglovchi
		mijoz ученик ученика ученики учащийся студент студента слушатель клиент клиента ўқувчи талаба`,
	fillerWord: `full and of no your toliq va uchun ning полное и ва тўлиқ отчество`,
	foreignWord: `id course group user username login parent parents father mother teacher middle file kurs guruh ota ona
		otasi otasining onasi ustoz курса группы пользователя родителя родителей отца матери учителя ота она`,
})

func index(words map[meaning]string) map[string]meaning {
	byWord := map[string]meaning{}
	for m, list := range words {
		for word := range strings.FieldsSeq(list) {
			byWord[word] = m
		}
	}
	return byWord
}

// meaningOf reads a heading such as "Telefon raqami", "F.I.Sh." or "first_name".
func meaningOf(heading string) meaning {
	words := strings.FieldsFunc(strings.ReplaceAll(text.Fold(heading), "'", ""), func(r rune) bool { return !unicode.IsLetter(r) })
	if m, ok := vocabulary[strings.Join(words, "")]; ok {
		return m
	}
	var m meaning
	for _, word := range words {
		if known, ok := vocabulary[word]; ok {
			m |= known
		} else {
			m |= unknownWord
		}
	}
	return m
}

func (m meaning) has(some meaning) bool { return m&some != 0 }

// rank tells how surely the heading names a column of the learner's own
// kind: 2 if it says just that, 1 if it says more, and 0 if not at all.
func (m meaning) rank(kind meaning) int {
	switch {
	case !m.has(kind), m.has(foreignWord):
		return 0
	case m.has(unknownWord):
		return 1
	default:
		return 2
	}
}
