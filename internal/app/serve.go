package app

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/ops"
	"github.com/darsxona/darsxona/internal/release"
)

// drainTimeout is how long requests under way get to finish at shutdown.
const drainTimeout = 10 * time.Second

// Listen opens a TCP port. Setting names where the address came from, for the error.
func Listen(ctx context.Context, address, setting string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("%s is already in use: stop the program that has it, or change %s", address, setting)
	case errors.Is(err, syscall.EACCES):
		return nil, fmt.Errorf("this user may not listen on %s: grant CAP_NET_BIND_SERVICE, as the systemd unit does, or change %s", address, setting)
	case err != nil:
		return nil, fmt.Errorf("cannot listen on %s, check %s: %w", address, setting, err)
	}
	return listener, nil
}

// ListenAndServe opens every port that the settings name, and is then [App.Serve].
func (a *App) ListenAndServe(ctx context.Context) error {
	var plain, challenges, secure, metrics net.Listener
	for _, port := range []struct {
		wanted   bool
		address  config.Address
		setting  string
		listener *net.Listener
	}{
		{true, a.Config.ListenAddr, "LISTEN_ADDR", &plain},
		{a.Config.AutoTLS, a.Config.HTTPAddr, "AUTO_TLS_HTTP_ADDR", &challenges},
		{a.Config.AutoTLS, a.Config.HTTPSAddr, "AUTO_TLS_HTTPS_ADDR", &secure},
		{a.Metrics != nil, a.Config.MetricsAddr, "METRICS_ADDR", &metrics},
	} {
		if !port.wanted {
			continue
		}
		listener, err := Listen(ctx, string(port.address), port.setting)
		if err != nil {
			return err
		}
		defer listener.Close()
		*port.listener = listener
	}

	public := []net.Listener{plain}
	if a.Config.AutoTLS {
		certificates := ops.NewCertificates(a.Config, a.Log)
		public = append(public, tls.NewListener(secure, certificates.TLS()))
		a.serveAside(challenges, certificates.HTTP())
	}
	if a.Metrics != nil {
		a.serveAside(metrics, a.Metrics.Handler())
	}
	a.Log.Info("serving", "version", release.Version(), "address", plain.Addr(), "url", a.Config.PublicURL,
		"auto_tls", a.Config.AutoTLS, "database", a.Store.Engine())
	return a.Serve(ctx, public...)
}

// serveAside adds a small server that is no part of the school's own routes.
func (a *App) serveAside(listener net.Listener, handler http.Handler) {
	server := &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(a.Log.Handler(), slog.LevelDebug),
		ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: time.Minute, MaxHeaderBytes: 16 << 10,
	}
	a.background = append(a.background, func(ctx context.Context) error {
		defer context.AfterFunc(ctx, func() { _ = server.Close() })()
		if err := server.Serve(listener); ctx.Err() == nil {
			return fmt.Errorf("the server on %s stopped: %w", listener.Addr(), err)
		}
		return nil
	})
}

// Serve runs the school until ctx ends or a part of it fails, and then lets what
// is under way finish. The web stops first, so that the rest sees its last work.
func (a *App) Serve(ctx context.Context, listeners ...net.Listener) error {
	group, running := errgroup.WithContext(ctx)
	afterWeb, webStopped := context.WithCancel(context.WithoutCancel(ctx))
	defer webStopped()

	for _, run := range a.background {
		group.Go(func() error { return run(afterWeb) })
	}
	// Asking for the handler has Fiber build its routes, once for all listeners.
	a.Web.Router.Handler()
	for _, listener := range listeners {
		group.Go(func() error {
			if err := a.Web.Router.Server().Serve(listener); running.Err() == nil {
				return fmt.Errorf("the web server stopped: %w", err)
			}
			return nil
		})
	}
	group.Go(func() error {
		defer webStopped()
		<-running.Done()
		if err := a.Web.Router.ShutdownWithTimeout(drainTimeout); errors.Is(err, context.DeadlineExceeded) {
			a.Log.Warn("some requests were cut off by the shutdown")
		}
		// A server that had not begun to serve has nothing to shut down but these.
		for _, listener := range listeners {
			_ = listener.Close()
		}
		return nil
	})
	return group.Wait()
}
