//go:build unix

package service_test

import (
	"os"
	"slices"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const crashFlags = "--workers 0 --lease 2s --checkpoint-interval 50ms"

// deployment is a service of real processes, with one client.
type deployment struct {
	*site
	flags  string
	server *process
	alice  *user
	// node is the URL of a NATS server that is up.
	node string
}

func newDeployment(t *testing.T) *deployment { return newSite(t).deploy(crashFlags) }

func (s *site) deploy(flags string) *deployment {
	d := &deployment{site: s, flags: flags}
	d.server = d.startServer(d.flags)
	d.vsp("serve add-client alice --dir data -o alice")
	d.vsp("serve add-worker rack --dir data -o rack")
	d.alice = d.enrol("alice")
	d.node = d.alice.profile.Servers[0]
	return d
}

func (d *deployment) restart() {
	d.server.kill()
	d.server = d.startServer(d.flags)
}

func (d *deployment) submit(step byte, cycles int) string {
	d.write("job", d.alice.job(step))
	return d.vsp("remote submit --profile alice -i job -c %d", cycles)
}

func (d *deployment) expect(id string, step byte, cycles int) {
	d.Helper()
	d.vsp("remote fetch --profile alice -o result --wait %s", id)
	d.alice.check(d, must(os.ReadFile(d.path("result"))), step, cycles)
}

// interrupt calls disturb in the middle of a job, and checks that the job still ends rightly. The worker stands still
// meanwhile, so that the job cannot end first. It returns the cycle of the checkpoint that there was.
func (d *deployment) interrupt(worker *process, step byte, disturb func()) (saved int) {
	d.Helper()
	const cycles = 1000
	id := d.submit(step, cycles)
	await(d, "a checkpoint", func() bool { return d.alice.status(id).Saved > 0 })
	require.NoError(d, worker.Process.Signal(syscall.SIGSTOP))
	status := d.alice.status(id)
	require.True(d, status.State.Active())
	waiting := d.submit(step+2, 3)
	disturb()
	_ = worker.Process.Signal(syscall.SIGCONT) // unless disturb has killed it
	d.expect(id, step, cycles)
	d.expect(waiting, step+2, 3)
	return status.Saved
}

func (d *deployment) killWorker() {
	first := d.startWorker()
	var second *process
	saved := d.interrupt(first, 3, func() {
		first.kill()
		second = d.startWorker()
	})
	defer second.kill()
	from := 0
	for _, started := range second.events("job started") {
		from = max(from, started.From)
	}
	assert.GreaterOrEqual(d, from, saved, "the second worker did not go on from the checkpoint")
}

func (d *deployment) killServer() {
	worker := d.startWorker()
	defer worker.kill()
	d.interrupt(worker, 7, d.restart)
}

func (d *deployment) dropUploads() {
	worker := d.startWorker()
	defer worker.kill()
	d.write("large", d.alice.largeJob(9))
	for _, failing := range []string{"link", "server", "client"} {
		before := len(must(d.alice.Account(d.Context())).Jobs)
		reached, proceed := make(chan bool), make(chan bool)
		d.flakyLink(*d.alice.profile, d.node, "flaky", func() { close(reached); <-proceed })
		client := d.start("vsp remote submit --profile flaky -i large -c 2")
		<-reached
		switch failing {
		case "server":
			d.restart()
		case "client":
			client.kill()
			assert.Len(d, must(d.alice.Account(d.Context())).Jobs, before)
			client = d.start("vsp remote submit --profile alice -i large -c 2")
		}
		close(proceed)
		d.expect(client.output(d), 9, 2)
		assert.Len(d, must(d.alice.Account(d.Context())).Jobs, before+1, failing)
	}
}

func TestKilledWorker(t *testing.T) {
	t.Parallel()
	newDeployment(t).killWorker()
}

func TestKilledServer(t *testing.T) {
	t.Parallel()
	newDeployment(t).killServer()
}

func TestDroppedUploads(t *testing.T) {
	t.Parallel()
	newDeployment(t).dropUploads()
}

func TestStaleWorkerWakesUp(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	stale := d.startWorker()
	var second *process
	d.interrupt(stale, 5, func() {
		second = d.startWorker()
		await(t, "the takeover", func() bool {
			return slices.ContainsFunc(second.events("job started"), func(e event) bool { return e.From > 0 })
		})
	})
	dropped := stale.await(t, "job dropped")
	for _, finished := range stale.events("job finished") {
		assert.NotEqual(t, dropped.Job, finished.Job)
	}
}

func TestSignalStopsCleanly(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	d.flags = "--checkpoint-interval 1h --lease 2s --threads 1"
	d.restart()
	id := d.submit(3, forever)
	await(t, "progress", func() bool { return d.alice.status(id).Cycles > 0 })
	require.NoError(t, d.server.Process.Signal(syscall.SIGTERM))
	d.server.output(t)
	handedBack := d.server.await(t, "job handed back").Cycles
	d.restart()
	assert.Equal(t, handedBack, d.server.await(t, "job started").From)
	assert.Positive(t, handedBack)
	d.alice.endEarly(id, 3)
}
