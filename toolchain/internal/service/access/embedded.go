package access

import (
	"context"
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"log/slog"
	"math"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

// Embedded is a NATS server in this process. It speaks only TLS, and admits only the parties of its directory.
type Embedded struct {
	// Conn is connected as the server.
	Conn *nats.Conn
	// URL is what new profiles hold.
	URL string

	server  *server.Server
	stop    context.CancelFunc
	watcher sync.WaitGroup
}

// Embed starts a NATS server that stores in the directory. Port 0 is the port of last time, or else any free one.
// advertise, unless empty, is the HOST:PORT under which others reach it.
func (d Directory) Embed(listen, advertise string, log *slog.Logger) (_ *Embedded, err error) {
	e := &Embedded{stop: func() {}}
	var host string
	var port int
	r, err := d.change(func(r *roster, isNew bool) (err error) {
		if isNew {
			r.ServerName = certificateName
			r.Certificates, r.TLSKey, err = newCertificate()
		} else if !r.embedded() {
			err = fmt.Errorf("%s keeps its jobs in the cluster at %v; give --nats again, or another directory", d, r.Servers)
		}
		if err != nil {
			return err
		}
		if host, port, err = choosePort(listen, r.Servers); err != nil {
			return err
		}
		if e.URL, err = publicURL(host, port, advertise); err != nil {
			return err
		}
		r.Servers = []string{e.URL}
		_, err = r.tlsConfig()
		return err
	})
	if err != nil {
		return nil, err
	}
	certificate, err := tls.X509KeyPair([]byte(r.Certificates), []byte(r.TLSKey))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.Path(rosterFile), err)
	}
	if e.server, err = server.NewServer(&server.Options{
		ServerName: "vsp", Host: host, Port: port, NoSigs: true,
		JetStream: true, StoreDir: string(d), SyncAlways: true, // an accepted job outlasts a power cut
		TLSConfig: &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS13}, TLSTimeout: 10,
		CustomClientAuthentication: doorman{d, log}, AlwaysEnableNonce: true, AuthTimeout: 15,
	}); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			e.Close()
		}
	}()
	fatal := make(chan error, 1)
	e.server.SetLogger(serverLog{log.With("part", "nats"), fatal}, false, false)
	e.server.Start()
	for !e.server.ReadyForConnections(50 * time.Millisecond) {
		select {
		case err := <-fatal:
			return nil, err
		default:
		}
	}
	profile, err := r.serverProfile()
	if err != nil {
		return nil, err
	}
	if e.Conn, err = profile.connect("", log, nats.InProcessServer(inProcess{e.server})); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	e.stop = stop
	e.watcher.Go(func() { e.expelRevoked(ctx, d) })
	return e, nil
}

// Close stops the server, and waits until its files are closed.
func (e *Embedded) Close() {
	e.stop()
	e.watcher.Wait()
	if e.Conn != nil {
		e.Conn.Close()
	}
	e.server.Shutdown()
	e.server.WaitForShutdown()
}

// choosePort finds out that the server can listen, before any profile names the address.
func choosePort(listen string, previous []string) (host string, port int, err error) {
	host, service, err := net.SplitHostPort(listen)
	if err != nil {
		return "", 0, err
	}
	if service == "0" && len(previous) > 0 {
		if last, err := url.Parse(previous[0]); err == nil {
			if host, port, err := choosePort(net.JoinHostPort(host, last.Port()), nil); err == nil {
				return host, port, nil
			}
		}
	}
	probe, err := net.Listen("tcp", listen)
	if err != nil {
		return "", 0, fmt.Errorf("%w; choose another address with --listen", err)
	}
	return host, probe.Addr().(*net.TCPAddr).Port, probe.Close()
}

func publicURL(host string, port int, advertise string) (_ string, err error) {
	if advertise != "" {
		return "tls://" + advertise, nil
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host, err = os.Hostname()
	}
	return "tls://" + net.JoinHostPort(host, strconv.Itoa(port)), err
}

// doorman admits the parties of a directory. It reads the roster each time, so that a new profile works at once.
type doorman struct {
	dir Directory
	log *slog.Logger
}

func (d Directory) members() ([]member, error) {
	r, err := d.read()
	if err != nil {
		return nil, err
	}
	return r.all()
}

// Check implements [server.Authentication].
func (d doorman) Check(c server.ClientAuthentication) bool {
	given := c.GetOpts()
	signature, signatureErr := base64.RawURLEncoding.DecodeString(given.Sig)
	key, keyErr := nkeys.FromPublicKey(given.Nkey)
	if signatureErr != nil || keyErr != nil || len(c.GetNonce()) == 0 || key.Verify(c.GetNonce(), signature) != nil {
		return false
	}
	members, err := d.dir.members()
	if err != nil {
		d.log.Error("cannot check credentials", "error", err)
		return false
	}
	i := slices.IndexFunc(members, func(m member) bool { return m.PublicKey == given.Nkey })
	if i < 0 {
		return false
	}
	publish, subscribe := members[i].permissions()
	c.RegisterUser(&server.User{Permissions: &server.Permissions{
		Publish: &server.SubjectPermission{Allow: publish}, Subscribe: &server.SubjectPermission{Allow: subscribe},
	}})
	return true
}

// expelRevoked closes the connections of parties that have left the roster.
func (e *Embedded) expelRevoked(ctx context.Context, d Directory) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Second):
		}
		// In this order, a party that was just added is known by the time that it is seen.
		connections, listErr := e.server.Connz(&server.ConnzOptions{Username: true, Limit: math.MaxInt32})
		members, readErr := d.members()
		if listErr != nil || readErr != nil {
			continue
		}
		known := map[string]bool{"": true} // a connection that has yet to name itself
		for _, m := range members {
			known[m.PublicKey] = true
		}
		for _, c := range connections.Conns {
			if !known[c.AuthorizedUser] {
				_ = e.server.DisconnectClientByID(c.Cid) // it may have left by itself
			}
		}
	}
}

// serverLog implements [server.Logger].
type serverLog struct {
	log   *slog.Logger
	fatal chan<- error
}

func (l serverLog) Tracef(string, ...any) {}

func (l serverLog) Debugf(string, ...any) {}

func (l serverLog) Noticef(format string, args ...any) { l.log.Debug(fmt.Sprintf(format, args...)) }

func (l serverLog) Warnf(format string, args ...any) { l.log.Warn(fmt.Sprintf(format, args...)) }

func (l serverLog) Errorf(format string, args ...any) { l.log.Error(fmt.Sprintf(format, args...)) }

func (l serverLog) Fatalf(format string, args ...any) {
	l.Errorf(format, args...)
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}
