package admin_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/darsxona/darsxona/internal/schooltest"
)

func TestACourseIsSoldOnlyBetweenPublishingAndArchiving(t *testing.T) {
	school, staff := newOffice(t)
	id := staff.Post("/api/admin/courses", JSON{
		"title": " Ingliz tili ", "features": "- Amaliyot\r\n\r\n• Sertifikat", "stars": 250, "som": "1 250 000", "days": "",
	}).OK().String("id")
	shop, status := school.Device(), "/api/admin/courses/"+id+"/status"
	shop.Get("/api/shop/courses/"+id).Refused(404, "NOT_FOUND")
	staff.Put(status, JSON{"status": "archived"}).Refused(400, "INVALID_INPUT")

	staff.Put(status, JSON{"status": "published"}).OK()
	course, err := school.Catalog.Course(t.Context(), "ingliz-tili")
	require.NoError(t, err)
	assert.Equal(t, []string{"Amaliyot", "Sertifikat"}, course.Features)
	assert.EqualValues(t, 125_000_000, course.Price.Tiyin)

	learner := school.Learner()
	learner.Buy(id)
	staff.Put(status, JSON{"status": "archived"}).OK()
	shop.Get("/api/shop/courses/"+id).Refused(404, "NOT_FOUND")
	assert.True(t, learner.Has(id))
}

func TestAFormNamesAllItsProblemsAtOnce(t *testing.T) {
	school, staff := newOffice(t)
	refusal := staff.Post("/api/admin/courses", JSON{"title": " ", "stars": "1.5", "som": -3, "days": "99999999999999999999"}).Refused(400, "INVALID_INPUT")
	assert.Len(t, refusal.Value("fields"), 4)

	taken := staff.Post("/api/admin/courses", JSON{"title": "Kurs", "slug": school.Plan().Slug}).Refused(400, "INVALID_INPUT")
	assert.Contains(t, taken.String("fields.slug"), "has this slug")
	for _, slug := range []string{"algebra", "algebra-2"} {
		course, err := school.Store.Course(t.Context(), staff.Post("/api/admin/courses", JSON{"title": "Алгебра"}).OK().String("id"))
		require.NoError(t, err)
		assert.Equal(t, slug, course.Slug)
	}
}

func TestAnOutlineIsRearrangedAndLearnersSeeItSo(t *testing.T) {
	school, staff := newOffice(t)
	course, learner := school.Course(), school.Learner()
	learner.Give(course.ID)
	first, second, panel := course.Lessons[0], course.Lessons[1], learner.SignIn()
	inOrder := func(earlier, later string) {
		t.Helper()
		outline := string(panel.Get("/api/learn/courses/" + course.ID).OK().Body)
		before, _, found := strings.Cut(outline, later)
		assert.True(t, found && strings.Contains(before, earlier), outline)
	}

	staff.Post("/api/admin/lessons/"+second.ID+"/move", JSON{"direction": "up"}).OK()
	staff.Post("/api/admin/lessons/"+second.ID+"/move", JSON{"direction": "up"}).OK()
	inOrder(second.Title, first.Title)

	module := staff.Post("/api/admin/courses/"+course.ID+"/modules", JSON{"title": "Later"}).OK().String("id")
	staff.Put("/api/admin/lessons/"+second.ID, JSON{"title": "Moved", "moduleId": module}).OK()
	inOrder(first.Title, "Moved")
	staff.Post("/api/admin/modules/"+module+"/move", JSON{"direction": "up"}).OK()
	inOrder("Moved", first.Title)

	staff.Put("/api/admin/lessons/"+second.ID, JSON{"title": "Moved", "moduleId": school.Course().Lessons[0].ModuleID}).Refused(400, "INVALID_INPUT")
	staff.Delete("/api/admin/modules/"+module, nil).Refused(409, "MODULE_NOT_EMPTY")
	staff.Delete("/api/admin/lessons/"+second.ID, nil).OK()
	staff.Delete("/api/admin/modules/"+module, nil).OK()
	panel.Post("/api/learn/lessons/"+second.ID+"/play", nil).Refused(404, "NOT_FOUND")
}

func TestLessonsAddedAtOnceEachGetTheirOwnPlace(t *testing.T) {
	school, staff := newOffice(t)
	course := school.Course()
	schooltest.Parallel(8, func(int) *schooltest.Response {
		return staff.Post("/api/admin/modules/"+course.Lessons[0].ModuleID+"/lessons", JSON{"title": "New"})
	})
	lessons, err := school.Store.LessonLines(t.Context(), course.ID)
	require.NoError(t, err)
	require.Len(t, lessons, 10)
	for i, lesson := range lessons {
		assert.Equal(t, i, lesson.Position)
	}
}

func TestTheShopFollowsTheOrderOfCourses(t *testing.T) {
	school, staff := newOffice(t)
	first, second := school.Course(), school.Course()
	staff.Post("/api/admin/courses/"+first.ID+"/move", JSON{"direction": "down"}).OK()
	courses, err := school.Catalog.Courses(t.Context())
	require.NoError(t, err)
	assert.Equal(t, second.ID, courses[0].ID)
}

func TestAPlanOpensItsCoursesAndRenewsOnlyAsTelegramCan(t *testing.T) {
	school, staff := newOffice(t)
	covered, other, learner := school.Course(), school.Course(), school.Learner()
	form := JSON{"title": "Monthly", "tier": "ultra", "stars": "400", "days": "31", "recurring": true, "status": "published", "courseIds": []string{covered.ID}}
	assert.Contains(t, staff.Post("/api/admin/plans", form).Refused(400, "INVALID_INPUT").String("fields.recurring"), "30 days")

	form["days"] = "30"
	learner.Buy(staff.Post("/api/admin/plans", form).OK().String("id"))
	assert.True(t, learner.Has(covered.ID))
	assert.False(t, learner.Has(other.ID))
}

// sidewaysPhoto is red above blue once it is turned as its Exif says.
func sidewaysPhoto(t *testing.T) []byte {
	picture := image.NewRGBA(image.Rect(0, 0, 900, 1600))
	draw.Draw(picture, picture.Rect, image.NewUniform(color.RGBA{B: 255, A: 255}), image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(0, 0, 450, 1600), image.NewUniform(color.RGBA{R: 255, A: 255}), image.Point{}, draw.Src)
	var plain bytes.Buffer
	require.NoError(t, jpeg.Encode(&plain, picture, nil))
	const rotateClockwise = "\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	return slices.Concat(plain.Bytes()[:2], []byte(rotateClockwise), plain.Bytes()[2:], []byte("<script>"))
}

func TestACoverIsTurnedUprightShrunkAndMadeAnew(t *testing.T) {
	school, staff := newOffice(t)
	course := school.Course()
	for range 2 {
		staff.Put("/api/admin/covers/"+course.ID, bytes.NewReader(sidewaysPhoto(t))).OK()
	}
	described, err := school.Catalog.Course(t.Context(), course.ID)
	require.NoError(t, err)
	served := school.Device().Get(described.CoverURL).OK().Body
	assert.NotContains(t, string(served), "<script>")

	cover, err := jpeg.Decode(bytes.NewReader(served))
	require.NoError(t, err)
	assert.Equal(t, image.Pt(1280, 720), cover.Bounds().Size())
	red, _, blue, _ := cover.At(1200, 50).RGBA()
	assert.Greater(t, red, 10*blue)

	kept, err := os.ReadDir(school.Config.CoversDir())
	require.NoError(t, err)
	assert.Len(t, kept, 1)
}

func TestACoverIsRefusedByItsKindOrItsSize(t *testing.T) {
	school, staff := newOffice(t)
	path := "/api/admin/covers/" + school.Course().ID
	staff.Put(path, strings.NewReader(`<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>`)).Refused(400, "INVALID_INPUT")
	staff.Put(path, bytes.NewReader(sidewaysPhoto(t)[:2000])).Refused(400, "INVALID_INPUT")

	var tiny bytes.Buffer
	require.NoError(t, png.Encode(&tiny, image.NewGray(image.Rect(0, 0, 1, 1))))
	boast := tiny.Bytes()
	binary.BigEndian.PutUint64(boast[16:], 8000<<32|5001)
	binary.BigEndian.PutUint32(boast[29:], crc32.ChecksumIEEE(boast[12:29]))
	assert.Contains(t, staff.Put(path, bytes.NewReader(boast)).Refused(413, "TOO_LARGE").String("message"), "40 megapixels")

	conn := sendHead(t, school, staff, http.MethodPut, path, 10<<20+1)
	_, err := conn.Write(make([]byte, 64<<10))
	require.NoError(t, err)
	assert.Contains(t, answerOn(t, conn), "10 MB")
}
