package service_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service"
	"github.com/vsp/vsp/toolchain/internal/service/access"
)

const includeAccount = "accounts { include data/nats-account.conf }\n"

func (s *site) configureNATS(name, lines string) {
	s.write(name+".conf", fmt.Appendf(nil, "server_name: %s\njetstream { store_dir: %q, sync_interval: always }\n%s", name, s.path(name), lines))
}

// existingNATS runs a server in this process that is configured as any other would be.
func (s *site) existingNATS(port int, lines string) *server.Server {
	s.configureNATS("nats", fmt.Sprintf("listen: \"127.0.0.1:%d\"\n%s", port, lines))
	options := must(server.ProcessConfigFile(s.path("nats.conf")))
	options.NoSigs = true
	existing := must(server.NewServer(options))
	existing.Start()
	s.Cleanup(func() { existing.Shutdown(); existing.WaitForShutdown() })
	require.True(s, existing.ReadyForConnections(time.Minute))
	return existing
}

// writeCertificate leaves a self-signed certificate for loopback in cert.pem, and its key in key.pem.
func (s *site) writeCertificate() {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(24 * time.Hour)}
	s.write("cert.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))}))
	s.write("key.pem", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}))
}

func TestExistingServerWithConfiguredUsers(t *testing.T) {
	t.Parallel()
	s, port := newSite(t), freePort(t)
	open := s.existingNATS(port, "")
	cluster := &access.Cluster{Endpoint: access.Endpoint{Servers: []string{open.ClientURL()}}}
	err := service.Serve(t.Context(), service.Config{Dir: s.dir, Cluster: cluster}, s.logger())
	assert.ErrorIs(t, err, access.ErrOpen)
	assert.ErrorContains(t, err, "accounts { include nats-account.conf }")
	open.Shutdown()
	open.WaitForShutdown()

	existing := s.existingNATS(port, includeAccount)
	stop := s.serve(1, func(c *service.Config) { c.Cluster = cluster })
	alice, bob, rack := s.add("alice", access.Client), s.add(`"b o$b"`, access.Client), s.add("rack", access.Worker)
	assert.NotContains(t, string(must(os.ReadFile(s.dir.Path("nats-account.conf")))), alice.Seed)
	require.NoError(t, existing.Reload())
	s.checkIsolation(alice, bob, rack)

	require.NoError(t, stop())
	assert.ErrorContains(t, service.Serve(t.Context(), service.Config{Dir: s.dir, Listen: "127.0.0.1:0"}, s.logger()), "give --nats again")
	cluster.Servers = []string{fmt.Sprintf("tls://127.0.0.1:%d", port)}
	assert.ErrorContains(t, service.Serve(t.Context(), service.Config{Dir: s.dir, Cluster: cluster}, s.logger()), "offers no TLS")
}

func TestExistingServerInOperatorMode(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	operator, signer := must(nkeys.CreateOperator()), must(nkeys.CreateAccount())
	newAccount := func() *jwt.AccountClaims {
		return jwt.NewAccountClaims(must(must(nkeys.CreateAccount()).PublicKey()))
	}
	system, account := newAccount(), newAccount()
	account.Limits.DiskStorage = jwt.NoLimit
	account.SigningKeys.Add(must(signer.PublicKey()))
	existing := s.existingNATS(-1, fmt.Sprintf("operator: %s\nsystem_account: %s\nresolver: MEMORY\nresolver_preload: {%[2]s: %s, %s: %s}\n",
		must(jwt.NewOperatorClaims(must(operator.PublicKey())).Encode(operator)),
		system.Subject, must(system.Encode(operator)), account.Subject, must(account.Encode(operator))))

	s.serve(1, func(c *service.Config) {
		c.Cluster = &access.Cluster{Endpoint: access.Endpoint{Servers: []string{existing.ClientURL()}}, SigningKey: must(signer.Seed()), Account: account.Subject}
	})
	s.checkIsolation(s.add("alice", access.Client), s.add("bob", access.Client), s.add("rack", access.Worker))
}
