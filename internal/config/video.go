package config

// Video configures how lessons are prepared and delivered.
type Video struct{}

func (Video) check(*report) {}
