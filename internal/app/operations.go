package app

// operations is backups and monitoring.
type operations struct{}

func (a *App) wireOperations() error { return nil }
