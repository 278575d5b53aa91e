package client

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/atomicfile"
	"github.com/vsp/vsp/toolchain/internal/box"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

var (
	// ErrNeedsPassphrase says that a secret key has a passphrase, and that there was no way to get it.
	ErrNeedsPassphrase = protocol.ErrNeedsPassphrase
	// ErrWrongPassphrase says that a passphrase does not open a secret key.
	ErrWrongPassphrase = protocol.ErrWrongPassphrase
)

// SecretKey encrypts and decrypts. It must never leave the client.
type SecretKey box.Box[protocol.SecretKey]

// NewSecretKey draws a key from the operating system's randomness. Outside tests, give it [tfhe.DefaultParameters].
func NewSecretKey(parameters tfhe.Parameters) *SecretKey {
	return box.Seal[SecretKey](protocol.NewSecretKey(parameters))
}

// LoadSecretKey reads what [SecretKey.Save] or 'vsp genkey' wrote. It calls passphrase, which may be nil, only if the
// key has one.
func LoadSecretKey(path string, passphrase func() (string, error)) (*SecretKey, error) {
	key, err := protocol.ReadFile(path, func(r io.Reader) (*protocol.SecretKey, error) { return protocol.OpenSecretKey(r, passphrase) })
	return box.Seal[SecretKey](key), err
}

// Save writes the key to a new file that only its owner can read, under a passphrase unless that is empty. It never
// replaces a file: the error then matches [fs.ErrExist].
func (k *SecretKey) Save(path, passphrase string) error {
	err := atomicfile.WritePrivate(path, box.Open(k).Writer(passphrase))
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s: %w, and a secret key never overwrites one", path, fs.ErrExist)
	}
	return err
}

// ID names the key and all that is made from it. It is random, and says nothing about the key.
func (k *SecretKey) ID() string { return box.Open(k).KeyID.String() }

// Parameters returns those of the key.
func (k *SecretKey) Parameters() tfhe.Parameters { return box.Open(k).Parameters }

// NewBootstrapKey makes the server's key, which takes some seconds. Unless progress is nil, it is called after each step.
func (k *SecretKey) NewBootstrapKey(progress func(done, total int)) *BootstrapKey {
	return box.Seal[BootstrapKey](box.Open(k).NewBootstrapKey(progress))
}
