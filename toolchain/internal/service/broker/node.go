package broker

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"

	"github.com/nats-io/nats-server/v2/server"
)

// node is one life of the NATS server.
type node struct {
	*server.Server
	log      *slog.Logger
	fatal    chan error
	writeErr atomic.Pointer[error] // the first
}

func (n *node) close() {
	n.Shutdown()
	n.WaitForShutdown()
}

// fail notes that the node can no longer write. Clients see the cause, so it keeps only the last part of the
// message, such as "no space left on device", and no path.
func (n *node) fail(message string) {
	parts := strings.Split(message, ": ")
	err := fmt.Errorf("the service cannot write to its disk: %s", parts[len(parts)-1])
	n.writeErr.CompareAndSwap(nil, &err)
}

func (n *node) fault() error {
	if err := n.writeErr.Load(); err != nil {
		return *err
	}
	if !n.JetStreamEnabled() {
		// NATS turns it off by itself when it may not write.
		return errors.New("the service cannot write to its disk")
	}
	return nil
}

// serverLog implements [server.Logger].
type serverLog struct{ *node }

func (l serverLog) Tracef(string, ...any) {}

func (l serverLog) Debugf(string, ...any) {}

func (l serverLog) Noticef(format string, args ...any) { l.log.Debug(fmt.Sprintf(format, args...)) }

func (l serverLog) Warnf(format string, args ...any) { l.log.Warn(fmt.Sprintf(format, args...)) }

// Errorf also watches for failed writes. The log is the only place where NATS tells of all of them.
func (l serverLog) Errorf(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if strings.Contains(strings.ToLower(format), "critical write error") {
		l.fail(message)
	}
	l.log.Error(message)
}

func (l serverLog) Fatalf(format string, args ...any) {
	l.Errorf(format, args...)
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}
