package assistant

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/darsxona/darsxona/internal/catalog"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

// descriptionLength keeps a large catalogue within a small model's context.
const descriptionLength = 1200

const instructions = `You are the sales assistant of %s, an online video school.
Answer only from the catalogue and the school's notes below. If they do not hold the answer, say so and suggest sending /support to the school's Telegram bot. Never invent a price, a discount or a promise.
You know how many modules and lessons a course has, and nothing of their titles or content: do not guess at them.
Answer briefly, in plain text without Markdown, in %s, unless the learner clearly writes in another language.
Lessons are watched in the browser after buying.
`

const insideTelegram = "The learner is inside Telegram, where the only way to pay is Telegram Stars. Mention no other way to pay and no other checkout.\n"

var languageNames = map[i18n.Lang]string{i18n.Uzbek: "Uzbek (Latin script)", i18n.Russian: "Russian", i18n.English: "English"}

// briefing is all that the model knows. It is made from package catalog, whose types cannot hold a lesson.
func (s *Service) briefing(ctx context.Context, lang i18n.Lang, starsOnly bool) (string, error) {
	courses, err := s.Catalog.Courses(ctx)
	if err != nil {
		return "", err
	}
	plans, err := s.Catalog.Plans(ctx)
	if err != nil {
		return "", err
	}
	notes, err := s.Notes(ctx)
	if err != nil {
		return "", err
	}

	var b strings.Builder
	fmt.Fprintf(&b, instructions, s.Config.SchoolName, languageNames[lang])
	if starsOnly {
		b.WriteString(insideTelegram)
	}
	for _, c := range courses {
		fmt.Fprintf(&b, "\nCourse: %s\nPrice: %s, %s\nSize: %d modules, %d lessons, %d minutes\nAbout: %s\nFeatures: %s\n",
			c.Title, price(c.Price, starsOnly), term(c.Days), c.ModuleCount, c.LessonCount, c.Minutes,
			text.Truncate(c.Description, descriptionLength), strings.Join(c.Features, "; "))
	}
	for _, p := range plans {
		fmt.Fprintf(&b, "\nSubscription: %s (tier %s)\nPrice: %s, %s\nOpens: %s\nAbout: %s\n",
			p.Title, p.Tier, price(p.Price, starsOnly), term(p.Days), contents(p, courses), text.Truncate(p.Description, descriptionLength))
	}
	if notes != "" {
		b.WriteString("\nThe school's notes:\n" + notes)
	}
	return b.String(), nil
}

func price(p store.Price, starsOnly bool) string {
	var prices []string
	if p.Stars > 0 {
		prices = append(prices, fmt.Sprintf("%d Telegram Stars", p.Stars))
	}
	if p.Tiyin > 0 && !starsOnly {
		prices = append(prices, i18n.English.Som(p.Tiyin))
	}
	switch {
	case p.IsFree():
		return "free"
	case len(prices) == 0:
		return "not on sale here"
	default:
		return strings.Join(prices, " or ")
	}
}

func term(days int) string {
	if days == 0 {
		return "for life"
	}
	return fmt.Sprintf("for %d days", days)
}

func contents(plan catalog.Plan, courses []catalog.Course) string {
	if plan.AllCourses {
		return "every course"
	}
	var titles []string
	for _, course := range courses {
		if slices.Contains(plan.CourseIDs, course.ID) {
			titles = append(titles, course.Title)
		}
	}
	return strings.Join(titles, "; ")
}
