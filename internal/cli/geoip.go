package cli

import "github.com/spf13/cobra"

func (e *environment) geoipCommands() []*cobra.Command { return nil }
