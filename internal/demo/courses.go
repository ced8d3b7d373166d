package demo

import (
	"context"
	"embed"
	"io/fs"
	"os"
	"slices"

	"github.com/darsxona/darsxona/internal/seed"
	"github.com/darsxona/darsxona/store"
)

//go:embed covers
var covers embed.FS

const sampleNotes = `Bu namunaviy dars: demoda har bir darsda bitta qisqa video qoʻyiladi.

- **Boʻsh joy** tugmasi videoni toʻxtatadi, **←** va **→** oldinga-orqaga suradi.
- Sahifani yopib, qayta ochsangiz, dars toʻxtagan joyidan davom etadi.`

var sampleCourses = []struct {
	course  store.Course
	modules []seed.Module
}{
	{
		store.Course{
			Slug: "ingliz-tili", Title: "Ingliz tili: noldan suhbatgacha", Cover: "english.svg",
			Description: "Har kuni 15 daqiqa shugʻullanib, uch oyda kundalik mavzularda erkin gaplashishni oʻrganing. Grammatika faqat suhbat uchun kerakli hajmda.",
			Features:    []string{"Talaffuz mashqlari", "Har bir darsga konspekt", "Savollarga ustoz javob beradi"},
			Price:       store.Price{Stars: 500, Tiyin: 14_900_000},
		},
		[]seed.Module{
			{Title: "Birinchi qadamlar", Lessons: []string{"Salomlashish va tanishuv", "Alifbo va tovushlar", "Sonlar va vaqt"}},
			{Title: "Kundalik suhbat", Lessons: []string{"Doʻkonda", "Yoʻl soʻrash"}},
		},
	},
	{
		store.Course{
			Slug: "go-dasturlash", Title: "Go tilida dasturlash", Cover: "go.svg",
			Description: "Birinchi dasturdan ishlaydigan Telegram botgacha. Oldindan tajriba talab qilinmaydi.",
			Features:    []string{"Amaliy loyiha", "Kod tahlili", "Umrbod ruxsat"},
			Price:       store.Price{Stars: 1250, Tiyin: 39_000_000},
		},
		[]seed.Module{
			{Title: "Til asoslari", Lessons: []string{"Muhitni sozlash", "Oʻzgaruvchilar va turlar"}},
			{Title: "Birinchi loyiha", Lessons: []string{"HTTP server", "Testlar yozish"}},
		},
	},
	{
		store.Course{
			Slug: "matematika", Title: "Abituriyentlar uchun matematika", Cover: "maths.svg", Days: 180,
			Description: "Kirish imtihonlarida eng koʻp uchraydigan masalalar va ularni tez yechish usullari.",
			Features:    []string{"Yechimlar qadam-baqadam", "Imtihon strategiyasi"},
			Price:       store.Price{Stars: 750, Tiyin: 22_000_000},
		},
		[]seed.Module{
			{Title: "Geometriya", Lessons: []string{"Pifagor teoremasi", "Uchburchak yuzi"}},
			{Title: "Algebra", Lessons: []string{"Kvadrat tenglamalar", "Progressiyalar", "Logarifmlar"}},
		},
	},
	{
		store.Course{
			Slug: "excel", Title: "Excel bilan tanishuv", Cover: "excel.svg",
			Description: "Jadvallar bilan ishlashni bir kechada oʻrganing. Bepul kirish kursi.",
			Features:    []string{"Ish uchun tayyor andozalar"},
		},
		[]seed.Module{{Title: "Ilk jadval", Lessons: []string{"Kataklar va formulalar", "Diagramma chizish"}}},
	},
}

func (d *demo) addCourses(ctx context.Context) error {
	images, err := fs.Sub(covers, "covers")
	if err != nil {
		return err
	}
	if err := os.CopyFS(d.school.Config.CoversDir(), images); err != nil {
		return err
	}
	for _, sample := range sampleCourses {
		course, modules := sample.course, slices.Clone(sample.modules)
		course.Status = store.Published
		for i := range modules {
			modules[i].Notes = sampleNotes
		}
		if _, err := seed.Course(ctx, d.school.Store, d.school.Config.School, &course, modules...); err != nil {
			return err
		}
	}
	return nil
}
