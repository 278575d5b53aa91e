package service_test

import (
	"archive/zip"
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/access"
)

// The archive is never made anew: every release must open it. It holds the directory of a server that was stopped
// with a finished job and a queued one, the profiles of a client and a worker, and the client's insecure secret key.
func TestVersion1(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	archive := must(os.ReadFile("testdata/version1.zip"))
	require.NoError(t, os.CopyFS(s.folder, must(zip.NewReader(bytes.NewReader(archive), int64(len(archive))))))
	s.serve(0, nil)
	// The port of that day may be taken.
	servers := s.add("newcomer", access.Client).Servers
	client, worker := must(access.ReadProfile(s.path("alice"), access.Client)), must(access.ReadProfile(s.path("rack"), access.Worker))
	client.Servers, worker.Servers = servers, servers
	s.write("rack", stored(worker.Write))
	s.startWorker()

	alice := s.newUser(client)
	alice.secret = must(protocol.ReadSecretKey(bytes.NewReader(must(os.ReadFile(s.path("secret.key"))))))
	jobs := must(alice.Account(t.Context())).Jobs
	require.Len(t, jobs, 2)
	alice.expect(jobs[0].ID, 3, 4)
	alice.expect(jobs[1].ID, 5, 6)
	must(alice.Resume(t.Context(), jobs[0].ID, 3))
	alice.expect(jobs[0].ID, 3, 7)
	alice.expect(alice.submit(7, 2), 7, 2)
}
