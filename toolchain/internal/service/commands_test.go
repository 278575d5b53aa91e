package service_test

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service/api"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

func TestRemoteCommands(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.startServer("--workers 0 --max-jobs 2 --max-cycles 50")
	s.vsp("serve add-client alice --dir data -o alice")
	s.vsp("serve add-client bob --dir data -o bob")
	s.vsp("serve add-worker rack --dir data -o rack")
	alice := s.enrol("alice")
	s.write("job", alice.job(3))
	s.write("secret", stored(alice.secret.Write))

	id := s.vsp("remote submit --profile alice -i job -c 4")
	assert.Regexp(t, `^[0-9a-f]{16}$`, id)
	assert.Regexp(t, `^JOB +STATE +CYCLES +LEFT +SUBMITTED\n`+id+` +queued +0/4 +- +20\d\d-.*  place 1 in the queue\n\nkey \w{32}: insecure .*\n1 of 2 jobs, 1 of 4 keys; .* 50 cycles$`,
		s.vsp("remote status --profile alice"))

	wrong := *alice.profile
	wrong.Seed = string(must(must(nkeys.CreateUser()).Seed()))
	s.write("wrong", stored(wrong.Write))
	other := newSite(t)
	other.serve(0, nil)
	misled := *alice.profile
	misled.Servers = other.add("alice", "client").Servers
	s.write("misled", stored(misled.Write))
	for line, want := range map[string]string{
		"remote register --profile alice -bkey secret":   "vsp: secret: this is a secret key, not a bootstrapping key; it must never be sent",
		"remote submit --profile alice -i secret -c 1":   "must never be sent",
		"remote submit --profile alice -i job -c 51":     "vsp: job: 51 cycles are too many: the limit is 50",
		"remote submit --profile bob -i job -c 1":        "which you have not registered",
		"remote fetch --profile alice -o result " + id:   "the job is queued, at cycle 0 of 4; --wait waits for it",
		"remote fetch --profile alice -o secret " + id:   "is a secret key, which is never overwritten",
		"remote fetch --profile bob -o result " + id:     "vsp: job " + id + ": you have no job of that id",
		"remote status --profile wrong":                  "the server refused the credentials; ask its operator whether wrong is valid",
		"remote status --profile misled":                 "is not the server that was expected",
		"remote status --profile rack":                   `rack is a profile for the role "worker"`,
		"worker --profile alice":                         "'vsp serve add-worker' writes one",
		"serve --dir data --listen 127.0.0.1:0":          "another 'vsp serve' is using data",
		"serve add-client carol --dir data -o alice.key": "alice.key already exists",
	} {
		assert.Contains(t, s.fails("%s", line), want)
	}
	assert.NoFileExists(t, s.path("result"))

	s.vsp("remote cancel --profile alice %s", id)
	waited := s.start("vsp remote status --profile alice --wait %s", id)
	assert.EqualError(t, waited.wait(), "exit status 1")
	assert.Contains(t, waited.stdout.String(), "cancelled")
	assert.Contains(t, s.fails("remote fetch --profile alice -o result --wait %s", id), "the job was cancelled at cycle 0")
	s.vsp("remote resume --profile alice -c 6 %s", id)
	s.startWorker()
	var status store.Status
	require.NoError(t, json.Unmarshal([]byte(s.vsp("remote status --profile alice --wait --json %s", id)), &status))
	assert.Equal(t, store.Finished, status.State)

	s.vsp("remote fetch --profile alice --snapshot saved %s", id)
	s.vsp("resume -bkey alice.key -i saved -o result -c 2 -quiet")
	alice.check(t, must(os.ReadFile(s.path("result"))), 3, 8)

	assert.Contains(t, s.fails("remote delete --profile alice unknown %s", id), "job unknown: you have no job")
	s.vsp("remote delete --profile alice --key %s", alice.secret.KeyID)
	var account api.Account
	require.NoError(t, json.Unmarshal([]byte(s.vsp("remote status --profile alice --json")), &account))
	assert.Empty(t, account.Jobs)
	assert.Empty(t, account.Keys)
	s.vsp("serve revoke alice --dir data")
	assert.Contains(t, s.fails("remote status --profile alice"), "refused the credentials")
}
