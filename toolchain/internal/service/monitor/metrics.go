package monitor

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("vsp_"+name, help, labels, nil)
}

var (
	healthy     = describe("healthy", "1 if the server takes new work, as /healthz says.")
	jobs        = describe("jobs", "Stored jobs.", "client", "state")
	stored      = describe("stored_bytes", "Keys, checkpoints and results.", "client")
	headroom    = describe("headroom_bytes", "Room that is kept for the checkpoints and results of active jobs.")
	limit       = describe("storage_limit_bytes", "The limit on what is stored and kept.")
	longestWait = describe("longest_wait_seconds", "How long the job that has been queued longest has waited.")
	idleWorkers = describe("idle_workers", "Workers that wait for a job.")
	cycles      = describe("cycles_total", "Encrypted cycles that were saved since this server started.")
	diskRoom    = describe("disk_room_bytes", "What the disk can still take.")
	restarts    = describe("store_restarts_total", "How often the store was opened anew after a write had failed.")
)

// collector implements [prometheus.Collector]. It looks at the store when it is asked, and costs nothing in between.
type collector struct{ *Monitor }

func (collector) Describe(to chan<- *prometheus.Desc) {
	for _, metric := range []*prometheus.Desc{healthy, jobs, stored, headroom, limit, longestWait, idleWorkers, cycles, diskRoom, restarts} {
		to <- metric
	}
}

// Collect leaves out what a store that does not answer cannot tell.
func (c collector) Collect(to chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	gauge := func(metric *prometheus.Desc, value float64, labels ...string) {
		to <- prometheus.MustNewConstMetric(metric, prometheus.GaugeValue, value, labels...)
	}
	counter := func(metric *prometheus.Desc, value int64) {
		to <- prometheus.MustNewConstMetric(metric, prometheus.CounterValue, float64(value))
	}
	if c.health(ctx) == nil {
		gauge(healthy, 1)
	} else {
		gauge(healthy, 0)
	}
	gauge(limit, float64(c.budget.Limit()))
	if c.embedded != nil {
		gauge(diskRoom, float64(c.embedded.Room()))
		counter(restarts, c.embedded.Restarts())
	}
	if idle, err := c.store.IdleWorkers(ctx); err == nil {
		gauge(idleWorkers, float64(idle))
	}
	census, err := c.store.Census(ctx)
	if err != nil {
		return
	}
	gauge(headroom, float64(census.Headroom))
	counter(cycles, census.Cycles)
	var wait time.Duration
	for _, job := range census.Waiting {
		wait = max(wait, time.Since(job.Changed))
	}
	gauge(longestWait, wait.Seconds())
	for token, account := range census.Accounts {
		if account.Stored == 0 {
			continue
		}
		client := access.NameOf(token)
		gauge(stored, float64(account.Stored), client)
		for _, state := range []store.State{store.Queued, store.Running, store.Finished, store.Failed, store.Cancelled} {
			gauge(jobs, float64(account.Count(state)), client, string(state))
		}
	}
}
