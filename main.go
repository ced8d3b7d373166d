// Darsxona runs a paid video school from a Telegram bot.
package main

import (
	"os"

	"github.com/darsxona/darsxona/internal/cli"
)

func main() { os.Exit(cli.Main()) }
