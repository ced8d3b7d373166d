package app

// selling is the shop and the ways to pay.
type selling struct{}

func (a *App) wireSelling() error { return nil }
