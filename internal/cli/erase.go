package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/darsxona/darsxona/internal/app"
	"github.com/darsxona/darsxona/store"
)

func (e *environment) eraseCommands() []*cobra.Command {
	return []*cobra.Command{{
		Use:   "erase USER",
		Short: "Anonymise one person for a legal demand; this cannot be undone",
		Long: "Anonymise one person for a legal demand. Their payments and an audit record stay, under the bare account id.\n" +
			"USER is a phone, @username, e-mail, Telegram id or account id. This cannot be undone, and earlier backups still hold the data.",
		Args: oneArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			return e.withExistingSchool(ctx, func(school *app.App) error {
				user, err := school.Staff.FindOne(ctx, args[0])
				if err != nil {
					return err
				}
				erased, err := school.Accounts.Erase(ctx, user, store.ByOperator())
				if err != nil {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), "Erased:", strings.Join(erased, ", "))
				return nil
			})
		},
	}}
}
