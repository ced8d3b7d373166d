package app

// backOffice is the staff's pages.
type backOffice struct{}

func (a *App) wireBackOffice() error { return nil }
