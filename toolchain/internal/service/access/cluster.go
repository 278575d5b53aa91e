package access

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

// accountFile is for a cluster whose users stand in its configuration.
const accountFile = "nats-account.conf"

// ErrSigningKey says that a cluster's signing key cannot be read.
var ErrSigningKey = errors.New("the signing key is not the seed of an account, which starts with SA")

// Cluster is an existing NATS cluster.
type Cluster struct {
	Endpoint
	// SigningKey, for a cluster in operator mode, holds the seed of the account or of one of its signing keys.
	SigningKey []byte
	// Account is the account's public key, where SigningKey is not its own.
	Account string
}

// issuer signs users for an account in operator mode.
type issuer struct {
	Seed    string `json:"seed"`
	Account string `json:"account,omitempty"`
}

// Join records the cluster as the directory's, and connects to it as the server.
func (d Directory) Join(ctx context.Context, cluster Cluster, log *slog.Logger) (*nats.Conn, error) {
	if _, err := cluster.tlsConfig(); err != nil {
		return nil, err
	}
	signer, err := cluster.issuer()
	if err != nil {
		return nil, err
	}
	r, err := d.change(func(r *roster, _ bool) error {
		if r.embedded() {
			return fmt.Errorf("%s keeps its jobs in an embedded NATS; give --nats a directory of its own", d)
		}
		r.Endpoint, r.Issuer = cluster.Endpoint, signer
		return nil
	})
	if err != nil {
		return nil, err
	}
	profile, err := r.serverProfile()
	if err != nil {
		return nil, err
	}
	conn, err := profile.Connect(ctx, log)
	if signer == nil && (errors.Is(err, ErrRefused) || errors.Is(err, ErrOpen)) {
		err = fmt.Errorf("%w; %s, then start again (in operator mode, give --nats-signing-key)", err, d.reloadHint())
	}
	return conn, err
}

func (d Directory) reloadHint() string {
	return fmt.Sprintf("copy %s to each NATS node, whose configuration must have 'accounts { include %s }', and reload the nodes", d.Path(accountFile), accountFile)
}

func (c Cluster) issuer() (*issuer, error) {
	if c.SigningKey == nil {
		return nil, nil
	}
	var text []byte
	for line := range bytes.Lines(c.SigningKey) {
		text = append(append(text, bytes.TrimSpace(line)...), '\n') // pasting adds spaces
	}
	pair, err := nkeys.ParseDecoratedNKey(text)
	if err != nil || nkeys.CompatibleKeyPair(pair, nkeys.PrefixByteAccount) != nil {
		return nil, ErrSigningKey
	}
	if c.Account != "" && !nkeys.IsValidPublicAccountKey(c.Account) {
		return nil, fmt.Errorf("%q is not the public key of an account, which starts with A", c.Account)
	}
	seed, err := pair.Seed()
	return &issuer{string(seed), c.Account}, err
}

func (i *issuer) issue(party Party, seed string) (string, error) {
	signer, err := nkeys.FromSeed([]byte(i.Seed))
	if err != nil {
		return "", err
	}
	public, err := publicKey(seed)
	if err != nil {
		return "", err
	}
	claims := jwt.NewUserClaims(public)
	claims.Name, claims.IssuerAccount = party.Name, i.Account
	claims.Pub.Allow, claims.Sub.Allow = party.Permissions()
	return claims.Encode(signer)
}

// writeAccount writes the parties as an account in NATS's configuration language. It holds no secret.
func (r *roster) writeAccount(w io.Writer) error {
	members, err := r.all()
	if err != nil {
		return err
	}
	fmt.Fprint(w, "# Written by vsp serve, for: accounts { include "+accountFile+" }\nVSP: {\n  jetstream: enabled\n  users: [\n")
	for _, m := range members {
		publish, subscribe := m.Permissions()
		fmt.Fprintf(w, "    # %s %s\n    {nkey: %q, permissions: {publish: {allow: [\"%s\"]}, subscribe: {allow: [\"%s\"]}}}\n",
			m.Role, m.Token(), m.PublicKey, strings.Join(publish, `", "`), strings.Join(subscribe, `", "`))
	}
	_, err = fmt.Fprint(w, "  ]\n}\n")
	return err
}
