package bot

import (
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/darsxona/darsxona/internal/phone"
)

var (
	phonePart = regexp.MustCompile(`^[+(]*\d[\d().-]*$`)
	// termShape also takes a space before the unit, and the units' usual words.
	termShape = regexp.MustCompile(`(?i)^(\d{1,5})\s?(\pL+)(?:\s+|$)`)
)

var termUnits = func() map[string]time.Duration {
	units := map[string]time.Duration{}
	for unit, names := range map[time.Duration]string{
		time.Minute:        "m min minute minutes daqiqa мин минут",
		time.Hour:          "h hour hours soat ч час часа часов",
		24 * time.Hour:     "d day days kun д день дня дней",
		7 * 24 * time.Hour: "w week weeks hafta нед",
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = unit
		}
	}
	return units
}()

// cutWord splits off the first word, and leaves the rest as it was typed.
func cutWord(args string) (word, rest string) {
	args = strings.TrimSpace(args)
	if at := strings.IndexFunc(args, unicode.IsSpace); at >= 0 {
		return args[:at], strings.TrimSpace(args[at:])
	}
	return args, ""
}

// cutUser splits off a USER. People paste phones with spaces, so words of digits
// are joined until they make one.
func cutUser(args string) (who, rest string) {
	const maxPhoneParts = 6
	who, rest = cutWord(args)
	if _, err := phone.Parse(who); err == nil || !phonePart.MatchString(who) {
		return who, rest
	}
	joined, after := who, rest
	for range maxPhoneParts {
		var part string
		if part, after = cutWord(after); !phonePart.MatchString(part) {
			break
		}
		joined += " " + part
		if _, err := phone.Parse(joined); err == nil {
			return joined, after
		}
	}
	return who, rest
}

// cutTerm splits off a term such as 24h or 30d, which is 0 if there is none.
// What starts like a number but is no term is refused: a slip of the finger must
// not turn a day's block into a permanent one.
func cutTerm(args string) (term time.Duration, rest string, err error) {
	if args == "" || !strings.ContainsRune("0123456789+-", rune(args[0])) {
		return 0, args, nil
	}
	match := termShape.FindStringSubmatch(args)
	if match == nil {
		return 0, "", errUsage
	}
	n, _ := strconv.Atoi(match[1]) // it has five digits at most
	unit := termUnits[strings.ToLower(match[2])]
	if term = time.Duration(n) * unit; term <= 0 || term/unit != time.Duration(n) {
		return 0, "", errUsage
	}
	return term, args[len(match[0]):], nil
}

// pageNumber reads a button's page. Anything else is the first.
func pageNumber(argument string) int {
	page, err := strconv.ParseUint(argument, 10, 16)
	if err != nil {
		return 0
	}
	return int(page)
}

// serialNumber reads the id of an alert or an appeal. A forged one is simply not found.
func serialNumber(argument string) int64 {
	id, _ := strconv.ParseInt(argument, 10, 64)
	return id
}
