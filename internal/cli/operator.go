package cli

import "github.com/spf13/cobra"

func (e *environment) operatorCommands() []*cobra.Command { return nil }
