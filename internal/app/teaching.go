package app

// teaching is the lessons, their videos and the learner's panel.
type teaching struct{}

func (a *App) wireTeaching() error { return nil }
