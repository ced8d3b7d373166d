package web

import (
	"crypto/tls"
	"net"
	"syscall"
)

// cork has the kernel send only full packets, as nginx's tcp_nopush does. It is
// only a hint, and a connection that is gone will fail its next write anyway.
func cork(conn net.Conn, corked bool) {
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	socket, ok := conn.(syscall.Conn)
	if !ok {
		return
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return
	}
	value := 0
	if corked {
		value = 1
	}
	_ = raw.Control(func(fd uintptr) { _ = syscall.SetsockoptInt(int(fd), syscall.IPPROTO_TCP, syscall.TCP_CORK, value) })
}
