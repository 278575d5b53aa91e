package broker

import (
	"encoding/base64"
	"log/slog"
	"math"
	"slices"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/vsp/vsp/toolchain/internal/service/access"
)

// doorman admits the parties of a directory. It reads the roster each time, so that a new profile works at once.
type doorman struct {
	dir access.Directory
	log *slog.Logger
}

// Check implements [server.Authentication].
func (d doorman) Check(c server.ClientAuthentication) bool {
	given := c.GetOpts()
	signature, signatureErr := base64.RawURLEncoding.DecodeString(given.Sig)
	key, keyErr := nkeys.FromPublicKey(given.Nkey)
	if signatureErr != nil || keyErr != nil || len(c.GetNonce()) == 0 || key.Verify(c.GetNonce(), signature) != nil {
		return false
	}
	members, err := d.dir.Members()
	if err != nil {
		d.log.Error("cannot check credentials", "error", err)
		return false
	}
	i := slices.IndexFunc(members, func(m access.Member) bool { return m.PublicKey == given.Nkey })
	if i < 0 {
		return false
	}
	publish, subscribe := members[i].Permissions()
	c.RegisterUser(&server.User{Permissions: &server.Permissions{
		Publish: &server.SubjectPermission{Allow: publish}, Subscribe: &server.SubjectPermission{Allow: subscribe},
	}})
	return true
}

// expelRevoked closes the connections of parties that have left the roster.
func (d doorman) expelRevoked(node *server.Server) {
	// In this order, a party that was just added is known by the time that it is seen.
	connections, listErr := node.Connz(&server.ConnzOptions{Username: true, Limit: math.MaxInt32})
	members, readErr := d.dir.Members()
	if listErr != nil || readErr != nil {
		return
	}
	known := map[string]bool{"": true} // a connection that has yet to name itself
	for _, m := range members {
		known[m.PublicKey] = true
	}
	for _, c := range connections.Conns {
		if !known[c.AuthorizedUser] {
			_ = node.DisconnectClientByID(c.Cid) // it may have left by itself
		}
	}
}
