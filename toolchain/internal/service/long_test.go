//go:build long && unix

package service_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

func TestProgramAtTheDefaultParameters(t *testing.T) { checkAgainstEmulator(t, "") }

func TestManyJobsFinishOnceEach(t *testing.T) {
	const clients, jobs = 5, 40
	s := newSite(t)
	workers := []*process{s.startServer("--threads 1")}
	s.vsp("serve add-worker rack --dir data -o rack")
	workers = append(workers, s.startWorker(), s.startWorker())
	var ids [clients][jobs]string
	var submitting sync.WaitGroup
	for c := range clients {
		name := fmt.Sprint("client", c)
		s.vsp("serve add-client %s --dir data -o %[1]s", name)
		u := s.enrol(name)
		submitting.Go(func() {
			for j := range jobs {
				s.write(name+".job", u.job(byte(2*(c*jobs+j)+1)))
				ids[c][j] = s.vsp("remote submit --profile %s -i %[1]s.job -c %d", name, 20+j)
			}
			for j, id := range ids[c] {
				s.vsp("remote fetch --profile %s -o %[1]s.result --wait %s", name, id)
				u.check(t, must(os.ReadFile(s.path(name+".result"))), byte(2*(c*jobs+j)+1), 20+j)
			}
			assert.Len(t, must(u.Account(t.Context())).Jobs, jobs)
		})
	}
	submitting.Wait()

	started, finished := map[string]int{}, map[string]int{}
	for i, worker := range slices.Backward(workers) {
		require.NoError(t, worker.Process.Signal(syscall.SIGTERM))
		worker.output(t)
		for _, e := range worker.events("job started") {
			started[e.Job]++
		}
		for _, e := range worker.events("job finished") {
			finished[e.Job]++
		}
		assert.NotEmpty(t, worker.events("job finished"))
		assert.LessOrEqual(t, len(worker.events("key loaded")), clients)
		t.Logf("worker %d finished %d jobs", i, len(worker.events("job finished")))
	}
	want := map[string]int{}
	for c := range clients {
		for _, id := range ids[c] {
			want[id] = 1
		}
	}
	require.Len(t, want, clients*jobs)
	assert.Equal(t, want, finished)
	assert.Equal(t, want, started)
}

// cluster is a deployment on three NATS processes, which speak TLS.
type cluster struct {
	*deployment
	nodes map[string]*process
	urls  map[string]string
	admin jetstream.JetStream
}

func newCluster(t *testing.T) *cluster {
	c := &cluster{deployment: &deployment{site: newSite(t)}, nodes: map[string]*process{}, urls: map[string]string{}}
	names := []string{"a", "b", "c"}
	var urls, routes []string
	for _, name := range names {
		c.urls[name] = fmt.Sprintf("tls://127.0.0.1:%d", freePort(t))
		urls, routes = append(urls, c.urls[name]), append(routes, fmt.Sprintf("127.0.0.1:%d", freePort(t)))
	}
	c.writeCertificate()
	c.flags = crashFlags + " --nats-ca cert.pem --nats " + strings.Join(urls, ",")
	assert.Contains(t, c.fails("serve --dir data %s", c.flags), "cannot reach")
	for i, name := range names {
		c.configureNATS(name, fmt.Sprintf("listen: %q\ntls { cert_file: cert.pem, key_file: key.pem, timeout: 10 }\n"+
			"cluster { name: test, listen: %q, routes: [\"nats://%s\"], tls { cert_file: cert.pem, key_file: key.pem, ca_file: cert.pem, timeout: 10 } }\n%s",
			strings.TrimPrefix(urls[i], "tls://"), routes[i], strings.Join(routes, `", "nats://`), includeAccount))
		c.nodes[name] = c.start("nats-server %s.conf", name)
	}
	c.server = c.startServer(c.flags)
	c.vsp("serve add-client alice --dir data -o alice")
	c.vsp("serve add-client bob --dir data -o bob")
	c.vsp("serve add-worker rack --dir data -o rack")
	for _, node := range c.nodes {
		require.NoError(t, node.Process.Signal(syscall.SIGHUP))
		await(t, "a reload", func() bool { return strings.Contains(node.journal.String(), "Reloaded server configuration") })
	}
	c.alice = c.enrol("alice")

	admin := access.Profile{Party: access.Party{Name: "test", Role: access.Server}}
	require.NoError(t, json.Unmarshal(must(os.ReadFile(c.dir.Path("service.json"))), &admin))
	c.admin = must(jetstream.New(c.connect(&admin)))
	return c
}

// killLeader kills the node that leads a stream.
func (c *cluster) killLeader(stream string) {
	info := must(c.admin.Stream(c.Context(), stream)).CachedInfo()
	require.Len(c, info.Cluster.Replicas, 2)
	c.nodes[info.Cluster.Leader].kill()
	delete(c.urls, info.Cluster.Leader)
	c.node = slices.Min(slices.Collect(maps.Values(c.urls)))
}

func TestClusterLosesANode(t *testing.T) {
	for _, stream := range []string{"KV_vsp_state", "OBJ_vsp_files", "vsp_queue"} {
		t.Run(stream, func(t *testing.T) {
			c := newCluster(t)
			early := c.submit(1, 2)
			worker := c.startWorker()
			c.expect(early, 1, 2)
			c.interrupt(worker, 11, func() { c.killLeader(stream) })
			worker.kill()

			c.killWorker()
			c.killServer()
			c.dropUploads()
			c.expect(early, 1, 2)
		})
	}
}

// Two servers share the cluster, and a node dies while jobs are being submitted and run.
func TestClusterUnderLoad(t *testing.T) {
	c := newCluster(t)
	require.NoError(t, os.CopyFS(c.path("second"), os.DirFS(string(c.dir))))
	c.start("vsp serve --dir second %s"+logFlags, c.flags).await(t, "serving")
	workers := []*process{c.startWorker(), c.startWorker()}
	var ids [4][15]string
	var submitting sync.WaitGroup
	for i := range ids {
		submitting.Go(func() {
			for j := range ids[i] {
				job := c.alice.job(byte(2*j + 1))
				if j%5 == 4 {
					job = c.alice.largeJob(byte(2*j + 1))
				}
				ids[i][j] = must(c.alice.Submit(t.Context(), job, 30+i, unwatched)).ID
			}
		})
	}
	workers[0].await(t, "job finished")
	c.killLeader("OBJ_vsp_files")
	c.server.kill()
	submitting.Wait()
	for i := range ids {
		for j, id := range ids[i] {
			c.alice.expect(id, byte(2*j+1), 30+i)
		}
	}
	jobs := must(c.alice.Account(t.Context())).Jobs
	assert.Len(t, jobs, len(ids)*len(ids[0]))
	for _, job := range jobs {
		assert.Equal(t, store.Finished, job.State)
	}
	finished := map[string]bool{}
	for _, e := range append(workers[0].events("job finished"), workers[1].events("job finished")...) {
		assert.False(t, finished[e.Job], "%s finished twice", e.Job)
		finished[e.Job] = true
	}
}

func TestClusterKeepsPartiesApart(t *testing.T) {
	c := newCluster(t)
	c.server.kill()
	c.log = c.startServer(c.flags + " --workers 1").journal
	read := func(name string, role access.Role) *access.Profile {
		return must(access.ReadProfile(c.path(name), role))
	}
	require.NoError(t, c.alice.DeleteKey(t.Context(), c.alice.secret.KeyID.String()))
	c.checkIsolation(c.alice.profile, read("bob", access.Client), read("rack", access.Worker))
}
