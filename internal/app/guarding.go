package app

// guarding is what notices and answers account sharing.
type guarding struct{}

func (a *App) wireGuarding() error { return nil }
