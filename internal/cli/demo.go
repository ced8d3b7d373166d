package cli

import "github.com/spf13/cobra"

func (e *environment) demoCommands() []*cobra.Command { return nil }
