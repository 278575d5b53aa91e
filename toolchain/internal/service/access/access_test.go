package access

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestTLSIsRequiredBeyondLoopback(t *testing.T) {
	for servers, secure := range map[string]bool{
		"nats://127.0.0.1:1": false, "localhost:1 nats://[::1]:1": false, "tls://127.0.0.1:1": true,
		"nats://192.0.2.1:1": true, "nats.invalid": true, "localhost:1 nats://nats.invalid:1": true,
		"localhost.invalid:1": true, "127.0.0.1.invalid:1": true, "0.0.0.0:1": true,
	} {
		config, err := Endpoint{Servers: strings.Fields(servers)}.tlsConfig()
		require.NoError(t, err)
		assert.Equal(t, secure, config != nil, servers)
	}
	for _, servers := range []string{"", "ws://localhost:1", "nats://user:word@localhost:1", "localhost:1/,nats.invalid:1", "nats://:1"} {
		_, err := Endpoint{Servers: strings.Fields(servers)}.tlsConfig()
		require.Error(t, err, servers)
		assert.NotContains(t, err.Error(), ":word")
	}
}

func TestNamesStayText(t *testing.T) {
	name := rapid.StringOf(rapid.SampledFrom([]rune("a2E=.*> \"$é")))
	rapid.Check(t, func(t *rapid.T) {
		a, b := Party{Name: name.Draw(t, "a")}, Party{Name: name.Draw(t, "b")}
		assert.Regexp(t, `^[-_=A-Za-z0-9]*$`, a.Token())
		assert.Equal(t, a == b, a.Token() == b.Token())
	})
	assert.NotEqual(t, Party{Name: "."}.Token(), Party{Name: "=2E"}.Token())
}

func TestAnswersGoOnlyToTheRequester(t *testing.T) {
	for reply, want := range map[string]bool{
		"vsp.inbox.client.al.x": true, "vsp.inbox.client.alice.x": false, "vsp.inbox.worker.al.x": false, "vsp.inbox.client.al": false, "": false,
	} {
		client, ok := Requester(RequestSubject("al", "any"), reply)
		assert.Equal(t, "al", client)
		assert.Equal(t, want, ok, reply)
	}
}

func TestProfiles(t *testing.T) {
	dir := Directory(t.TempDir())
	_, err := dir.change(func(r *roster, _ bool) error {
		r.Servers = []string{"nats://127.0.0.1:1"}
		return nil
	})
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "profile")
	todo, err := dir.Add(Party{"Zoë", Client}, path)
	require.NoError(t, err)
	assert.Contains(t, todo, "reload")
	want, err := ReadProfile(path, Client)
	require.NoError(t, err)
	for _, private := range []string{path, dir.Path(rosterFile)} {
		info, err := os.Stat(private)
		require.NoError(t, err)
		assert.True(t, info.Mode().Perm() == 0o600 || runtime.GOOS == "windows", private)
	}

	_, err = dir.Add(Party{"other", Client}, path)
	assert.ErrorContains(t, err, "never overwrites")
	_, err = dir.Add(Party{"Zoë", Worker}, path+"2")
	assert.ErrorContains(t, err, "there is a client named")
	_, err = dir.Add(Party{"two\nlines", Client}, path+"2")
	assert.ErrorContains(t, err, "cannot be a name")
	members, err := dir.Members()
	require.NoError(t, err)
	assert.Len(t, members, 2)

	text, err := os.ReadFile(path)
	require.NoError(t, err)
	edited := func(from, to string) (*Profile, error) {
		require.NoError(t, os.WriteFile(path, append([]byte("\ufeff"), bytes.ReplaceAll(text, []byte(from), []byte(to))...), 0o600))
		return ReadProfile(path, Client)
	}
	got, err := edited("\n", "\r\n")
	require.NoError(t, err)
	assert.Equal(t, want, got)
	for edit, message := range map[[2]string]string{
		{`"version": 1`, `"version": 2`}:   "newer format version 2",
		{`"version": 1`, `"version": "1"`}: `"version" must be a whole number`,
		{"ë", "\xeb"}:                      "save it as UTF-8",
		{`"vsp profile"`, `"other"`}:       "is not a vsp profile",
		{`"client",`, `"client"`}:          "profile:6: invalid character",
		{`"client"`, `"worker"`}:           "'vsp serve add-client' writes one",
		{`"SU`, `"SUU`}:                    "the seed is missing or damaged",
		{`nats://`, `http://`}:             "is no server's URL",
	} {
		_, err := edited(edit[0], edit[1])
		assert.ErrorContains(t, err, message)
	}
}

// The files are never made anew. They are those of a cluster in operator mode, whose keys were made for this test.
func TestVersion1OfACluster(t *testing.T) {
	dir := Directory("testdata/version1")
	r, err := dir.read()
	require.NoError(t, err)
	stored, err := ReadProfile(dir.Path("alice.profile"), Client)
	require.NoError(t, err)
	assert.False(t, r.embedded())
	assert.Equal(t, []string{"tls://127.0.0.1:4222", "tls://127.0.0.1:4223"}, stored.Servers)
	assert.NotEmpty(t, stored.Certificates)
	assert.Equal(t, r.Endpoint, stored.Endpoint)

	// NATS holds a profile to the subjects that were signed into it, so no release can use others.
	again, err := r.profile(Party{"alice", Client}, stored.Seed)
	require.NoError(t, err)
	then, err := jwt.DecodeUserClaims(stored.JWT)
	require.NoError(t, err)
	now, err := jwt.DecodeUserClaims(again.JWT)
	require.NoError(t, err)
	assert.Equal(t, then.User, now.User)
	assert.Equal(t, then.Issuer, now.Issuer)
	assert.Equal(t, []Member{{stored.Party, then.Subject}}, r.Members)
}

func TestPastedSigningKey(t *testing.T) {
	r, err := Directory("testdata/version1").read()
	require.NoError(t, err)
	seed := r.Issuer.Seed
	for _, text := range []string{seed, " " + seed + " \n\n", "-----BEGIN ACCOUNT NKEY SEED----- \n" + seed + " \n------END ACCOUNT NKEY SEED------ \n"} {
		got, err := Cluster{SigningKey: []byte(text)}.issuer()
		require.NoError(t, err, text)
		assert.Equal(t, seed, got.Seed)
	}
}
