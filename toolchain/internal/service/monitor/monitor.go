// Package monitor tells an operator's tools how a server is doing: a health check, and metrics for Prometheus.
package monitor

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/vsp/vsp/toolchain/internal/service/broker"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// answerTime bounds the wait for the store, which is shorter than Prometheus's own.
const answerTime = 5 * time.Second

// Monitor watches one server.
type Monitor struct {
	store    *store.Store
	budget   *store.Budget
	embedded *broker.Broker // nil for a cluster
	requests *prometheus.CounterVec
}

// New returns a monitor that nobody can reach yet.
func New(s *store.Store, budget *store.Budget, embedded *broker.Broker) *Monitor {
	return &Monitor{s, budget, embedded, prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "vsp_requests_total", Help: "Requests of clients that this server has answered. Each part of a file is one.",
	}, []string{"operation", "outcome"})}
}

// CountRequest counts one that has been answered.
func (m *Monitor) CountRequest(operation, outcome string) {
	m.requests.WithLabelValues(operation, outcome).Inc()
}

// Listen serves /healthz and /metrics at HOST:PORT, until stop is called. It returns the URL that they are under.
func (m *Monitor) Listen(address string) (url string, stop func(), err error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return "", nil, fmt.Errorf("%w; choose another address with --metrics", err)
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(m.requests, collector{m}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), answerTime)
		defer cancel()
		if err := m.health(ctx); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	server := &http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute}
	go server.Serve(listener) //nolint:errcheck // it ends with the listener
	return "http://" + listener.Addr().String(), func() { _ = server.Close() }, nil
}

// health returns why the server would refuse even the smallest job.
func (m *Monitor) health(ctx context.Context) error {
	if err := m.store.Trouble(); err != nil {
		return err
	}
	err := m.budget.Check(ctx, 1)
	if err != nil && !store.Refused(err) {
		err = fmt.Errorf("the store does not answer: %w", err)
	}
	return err
}
