package cli

import "github.com/spf13/cobra"

func (e *environment) eraseCommands() []*cobra.Command { return nil }
