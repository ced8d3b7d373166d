package tracetrial

// Origin is what a leak is made from.
type Origin int

// The origins.
const (
	// OneCopy is one viewer's copy of the lesson.
	OneCopy Origin = iota
	// TwoCopies is the mean of two viewers' copies. Naming either is right.
	TwoCopies
	// Original is the file from before marking. Naming anyone is wrong.
	Original
	// OtherLesson is a viewer's copy of another lesson. Naming anyone is wrong.
	OtherLesson
	// Outsider is the copy of a viewer who is left out of the candidates.
	Outsider
)

// Case is a way of leaking, and a row of the table. Every leak is cut at a random
// point and re-encoded with libx264 at another frame rate than the lesson's.
type Case struct {
	Name   string
	Origin Origin
	Trials int
	// MustName is how many of the trials have to name the leaker.
	MustName int
	Seconds  float64
	// Crop is the share of the width and of the height that is cut off, at a random place.
	Crop float64
	// Filter is an ffmpeg filter chain that is applied last.
	Filter string
	// Height and CRF are 480 and 28 unless set.
	Height, CRF int
	// Preset is libx264's, veryfast unless set.
	Preset string
}

// Promised lists what tracing promises. In no case may it name a wrong account.
func Promised() []Case {
	return []Case{
		{Name: "2 min, 480p, CRF 28", Trials: 20, MustName: 19, Seconds: 120},
		{Name: "the same, cropped by 10%", Trials: 10, MustName: 9, Seconds: 120, Crop: 0.1},
		{Name: "the unmarked original", Origin: Original, Trials: 1, Seconds: 120},
		{Name: "another lesson", Origin: OtherLesson, Trials: 1, Seconds: 120},
		{Name: "a 5-second clip", Trials: 3, Seconds: 5},
		{Name: "two copies averaged", Origin: TwoCopies, Trials: 1, Seconds: 120},
		{Name: "the leaker is no candidate", Origin: Outsider, Trials: 1, Seconds: 120},
	}
}

// Harder lists cases that show where tracing stops working. None has to name anyone.
func Harder() []Case {
	return []Case{
		{Name: "black bars, upright phone", Trials: 1, Seconds: 120, Height: 360, Filter: "pad=640:1136:0:300"},
		{Name: "a player inside a page", Trials: 1, Seconds: 120, Filter: "pad=1280:720:70:110:0xe8eaf0"},
		{Name: "cropped by 25%", Trials: 1, Seconds: 120, Crop: 0.25},
		{Name: "a banner, other gamma", Trials: 1, Seconds: 120, Filter: "eq=gamma=1.15,drawbox=y=400:h=60:c=red:t=fill"},
		{Name: "360p, CRF 36", Trials: 1, Seconds: 120, Height: 360, CRF: 36},
		{Name: "the encoder's crudest preset", Trials: 1, Seconds: 120, Preset: "ultrafast"},
		{Name: "mirrored", Trials: 1, Seconds: 120, Filter: "hflip"},
		{Name: "blacks and whites flattened", Trials: 1, Seconds: 120, Filter: "lutyuv=y='clip(val,55,225)'"},
	}
}
