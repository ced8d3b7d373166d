package cli

import "github.com/spf13/cobra"

func (e *environment) learnerCommands() []*cobra.Command { return nil }
