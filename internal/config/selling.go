package config

// Selling configures payments and the assistant.
type Selling struct{}

func (Selling) check(*report) {}
