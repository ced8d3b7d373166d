//go:build !linux

package web

import "net"

func cork(net.Conn, bool) {}
