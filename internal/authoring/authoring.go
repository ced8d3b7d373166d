// Package authoring is how staff shape what the school sells: courses with their
// modules and lessons, and plans. Nothing is deleted here, only archived or
// taken out of an outline, and every change is audited.
package authoring

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/darsxona/darsxona/internal/fault"
	"github.com/darsxona/darsxona/internal/i18n"
	"github.com/darsxona/darsxona/internal/text"
	"github.com/darsxona/darsxona/store"
)

const (
	maxTitle       = 120
	maxDescription = 4000
)

var errSlugTaken = fault.Field("slug", i18n.M("admin.field.slug_taken"))

// Service edits the catalogue.
type Service struct {
	Store *store.Store
	// CoversDir holds the courses' covers.
	CoversDir string
}

// Direction is a step through a list.
type Direction string

// The directions.
const (
	Up   Direction = "up"
	Down Direction = "down"
)

// moved returns the ids of rows, with one of them a step further in a direction.
// At the end of the list it stays where it is.
func moved[T any](rows []T, idOf func(T) string, id string, direction Direction) ([]string, error) {
	step, known := map[Direction]int{Up: -1, Down: 1}[direction]
	if !known {
		return nil, fault.Field("direction", i18n.M("admin.field.choose"))
	}
	ids := make([]string, len(rows))
	for i, row := range rows {
		ids[i] = idOf(row)
	}
	from := slices.Index(ids, id)
	if from < 0 {
		return nil, fault.ErrNotFound
	}
	to := min(max(from+step, 0), len(ids)-1)
	ids[from], ids[to] = ids[to], ids[from]
	return ids, nil
}

func cleanTitle(form *fault.Form, typed string) string {
	title := text.Clean(typed)
	form.Require("title", title)
	form.Limit("title", title, maxTitle)
	return title
}

func cleanDescription(form *fault.Form, typed string) string {
	description := text.CleanLines(typed)
	form.Limit("description", description, maxDescription)
	return description
}

// chooseSlug returns the slug that was typed, or else the first free one that
// the title suggests. Courses and plans share slugs, since /grant takes either.
func (s *Service) chooseSlug(ctx context.Context, ownerID, typed, title string) (string, error) {
	if text.Clean(typed) != "" {
		slug := text.Slug(typed)
		if slug == "" {
			return "", fault.Field("slug", i18n.M("admin.field.slug"))
		}
		free, err := s.slugIsFree(ctx, ownerID, slug)
		if err == nil && !free {
			err = errSlugTaken
		}
		return slug, err
	}
	stem := cmp.Or(text.Slug(title), "kurs")
	for n, slug := 2, stem; ; n, slug = n+1, stem+"-"+strconv.Itoa(n) {
		if free, err := s.slugIsFree(ctx, ownerID, slug); free || err != nil {
			return slug, err
		}
	}
}

func (s *Service) slugIsFree(ctx context.Context, ownerID, slug string) (bool, error) {
	course, courseErr := store.Optional(s.Store.Course(ctx, slug))
	plan, planErr := store.Optional(s.Store.Plan(ctx, slug))
	return (course == nil || course.ID == ownerID) && (plan == nil || plan.ID == ownerID), errors.Join(courseErr, planErr)
}

// explainDuplicate covers a slug that another admin took a moment ago.
func explainDuplicate(err error) error {
	if errors.Is(err, store.ErrDuplicate) {
		return errSlugTaken
	}
	return err
}
