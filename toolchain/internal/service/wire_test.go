package service_test

import (
	"bufio"
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service"
	"github.com/vsp/vsp/toolchain/internal/service/access"
)

// dial signs in without the NATS library, which would refuse to send a malformed subject.
func (s *site) dial(profile *access.Profile) net.Conn {
	scheme, address, _ := strings.Cut(profile.Servers[0], "://")
	plain := must(net.Dial("tcp", address))
	s.Cleanup(func() { _ = plain.Close() })
	require.NoError(s, plain.SetDeadline(time.Now().Add(20*time.Second)))
	var info struct{ Nonce string }
	require.NoError(s, json.Unmarshal(must(bufio.NewReader(plain).ReadBytes('\n'))[len("INFO "):], &info))
	conn, pair := plain, must(nkeys.FromSeed([]byte(profile.Seed)))
	if scheme == "tls" {
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM([]byte(profile.Certificates))
		conn = tls.Client(plain, &tls.Config{RootCAs: roots, ServerName: cmp.Or(profile.ServerName, "127.0.0.1")})
	}
	fmt.Fprintf(conn, `CONNECT {"verbose": false, "headers": true, "nkey": %q, "sig": %q}`+"\r\n",
		must(pair.PublicKey()), base64.RawURLEncoding.EncodeToString(must(pair.Sign([]byte(info.Nonce)))))
	return conn
}

func TestMalformedReplySubjectsAreNotAnswered(t *testing.T) {
	t.Parallel()
	t.Run("embedded", func(t *testing.T) {
		s := newSite(t)
		s.serve(0, nil)
		s.checkReplySubjects(s.add("bob", access.Client))
	})
	for _, scheme := range []string{"nats", "tls"} {
		t.Run("existing "+scheme, func(t *testing.T) {
			s, lines := newSite(t), ""
			var cluster access.Cluster
			if scheme == "tls" {
				s.writeCertificate()
				lines = fmt.Sprintf("tls { cert_file: %q, key_file: %q, timeout: 10 }\n", s.path("cert.pem"), s.path("key.pem"))
				cluster.Certificates = string(must(os.ReadFile(s.path("cert.pem"))))
			}
			existing := s.existingNATS(freePort(t), lines)
			cluster.Servers = []string{existing.ClientURL()}
			require.ErrorIs(t, service.Serve(t.Context(), service.Config{Dir: s.dir, Cluster: &cluster}, s.logger()), access.ErrOpen)
			bob, port := s.add("bob", access.Client), existing.Addr().(*net.TCPAddr).Port
			existing.Shutdown()
			existing.WaitForShutdown()
			s.existingNATS(port, lines+includeAccount)
			s.serve(0, func(c *service.Config) { c.Cluster = &cluster })
			s.checkReplySubjects(bob)
		})
	}
}

// checkReplySubjects sends requests with malformed reply subjects, and then one that is sound.
func (s *site) checkReplySubjects(bob *access.Profile) {
	const inbox = "vsp.inbox.client.bob."
	malformed := []string{"a\rb", "a\r1\r2", "a\r", "a\x00b", "a\fb", "a\vb", "\x1b", "a\x7f", "*", ">", "a..b", strings.Repeat("a", 4000)}
	conn := s.dial(bob)
	lines := bufio.NewScanner(conn)
	var answered []string
	// NATS itself drops the carriage returns of a line that it reads in pieces, so each is sent alone.
	send := func(text, until string) {
		must(fmt.Fprint(conn, text))
		for lines.Scan() {
			if rest, isMessage := strings.CutPrefix(lines.Text(), "MSG "); isMessage {
				answered = append(answered, strings.Fields(rest)[0])
			}
			if strings.HasPrefix(lines.Text(), until) {
				return
			}
		}
	}
	send("SUB "+inbox+"> 1\r\nPING\r\n", "PONG")
	for _, end := range malformed {
		send("PUB vsp.request.bob.any "+inbox+end+" 0\r\n\r\nPING\r\n", "PONG")
		send("HPUB vsp.request.bob.any "+inbox+end+" 12 12\r\nNATS/1.0\r\n\r\n\r\nPING\r\n", "PONG")
	}
	send("PUB vsp.request.bob.any "+inbox+"last 0\r\n\r\n", "MSG ")
	assert.Empty(s, s.log.events("connection lost"))
	assert.Equal(s, []string{inbox + "last"}, answered)
	assert.Len(s, s.log.events("request dropped: its reply subject is not the client's"), 2*len(malformed))
}
