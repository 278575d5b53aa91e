package service_test

import (
	"bufio"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service/access"
)

// dial signs in without the NATS library, which would refuse to send a malformed subject.
func (s *site) dial(profile *access.Profile) net.Conn {
	plain := must(net.Dial("tcp", strings.TrimPrefix(profile.Servers[0], "tls://")))
	s.Cleanup(func() { _ = plain.Close() })
	require.NoError(s, plain.SetDeadline(time.Now().Add(time.Minute)))
	var info struct{ Nonce string }
	require.NoError(s, json.Unmarshal(must(bufio.NewReader(plain).ReadBytes('\n'))[len("INFO "):], &info))
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(profile.Certificates))
	conn, pair := tls.Client(plain, &tls.Config{RootCAs: roots, ServerName: profile.ServerName}), must(nkeys.FromSeed([]byte(profile.Seed)))
	fmt.Fprintf(conn, `CONNECT {"verbose": false, "headers": true, "nkey": %q, "sig": %q}`+"\r\n",
		must(pair.PublicKey()), base64.RawURLEncoding.EncodeToString(must(pair.Sign([]byte(info.Nonce)))))
	return conn
}

func TestMalformedReplySubjectCutsNobodyOff(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.serve(0, nil)
	conn := s.dial(s.add("bob", access.Client))
	fmt.Fprint(conn, "SUB vsp.inbox.client.bob.last 1\r\n",
		"PUB vsp.request.bob.any vsp.inbox.client.bob.a\rb 0\r\n\r\n",
		"HPUB vsp.request.bob.any vsp.inbox.client.bob.a\r1\r2 12 12\r\nNATS/1.0\r\n\r\n\r\n",
		"PUB vsp.request.bob.any vsp.inbox.client.bob.last 0\r\n\r\n")
	answered := false
	for lines := bufio.NewScanner(conn); !answered && lines.Scan(); {
		answered = strings.Contains(lines.Text(), "the request is malformed")
	}
	require.Empty(t, s.log.events("connection lost"))
	require.True(t, answered)
}
