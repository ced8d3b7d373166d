package demo

import "github.com/darsxona/darsxona/internal/tgsim/demopage"

func (d *demo) scenarios() []demopage.Scenario { return nil }
