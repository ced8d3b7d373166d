package cli

import "github.com/spf13/cobra"

func (e *environment) videoCommands() []*cobra.Command { return nil }
