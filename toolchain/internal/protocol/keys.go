package protocol

import (
	"crypto/rand"
	"fmt"
	"io"
	"sync"

	"github.com/vsp/vsp/tfhe"
)

// Owner says which secret key a key or an encrypted file belongs to.
type Owner struct {
	KeyID      KeyID
	Parameters tfhe.Parameters
}

// Owner returns the key that the container belongs to.
func (h Header) Owner() Owner { return Owner{h.KeyID, h.Parameters} }

// Weakness says what the key is worth, if that is less than a new one would be. Otherwise it is empty.
func (o Owner) Weakness() string {
	bits, best := o.Parameters.SecurityBits(), tfhe.DefaultParameters().SecurityBits()
	switch {
	case o.Parameters.Insecure():
		return "the key has insecure test parameters: anyone can decrypt what it encrypts"
	case bits < best:
		return fmt.Sprintf("the key has older parameters, with about %d bits of security; no attack on it is practical, but a new key from 'vsp genkey' is stronger", bits)
	}
	return ""
}

// CheckKey returns an error unless a key of the given kind belongs to the same secret key as a file does.
func CheckKey(kind Kind, key, file Owner) error {
	if key == file {
		return nil
	}
	hint := "use the secret key that it was encrypted with"
	if kind == KindBootstrapKey {
		hint = "use the one that 'vsp genbkey' made from the secret key that it was encrypted with"
	}
	return fmt.Errorf("the %s is from another key pair: its id is %v, and the file needs %v; %s", kind, key.KeyID, file.KeyID, hint)
}

// SecretKey is the client's key, which never leaves it.
type SecretKey struct {
	Owner
	key *tfhe.SecretKey
}

// NewSecretKey draws a key from the operating system's randomness.
func NewSecretKey(parameters tfhe.Parameters) *SecretKey {
	k := &SecretKey{Owner{Parameters: parameters}, tfhe.NewSecretKey(parameters)}
	rand.Read(k.KeyID[:])
	return k
}

// ReadSecretKey reads what [SecretKey.Write] wrote.
func ReadSecretKey(r io.Reader) (*SecretKey, error) { return OpenSecretKey(r, nil) }

// OpenSecretKey also reads a key that has a passphrase. It calls ask only for such a key.
func OpenSecretKey(r io.Reader, ask func() (passphrase string, err error)) (*SecretKey, error) {
	h, payload, err := readContainer(r, MaxFileSize, KindSecretKey)
	if err == nil && h.HasPassphrase {
		payload, err = unseal(h, payload, ask)
	}
	if err != nil {
		return nil, err
	}
	key, err := tfhe.DecodeSecretKey(h.Parameters, payload)
	if err != nil {
		return nil, err
	}
	return &SecretKey{h.Owner(), key}, nil
}

// Write stores the key.
func (k *SecretKey) Write(w io.Writer) error {
	return writeContainer(w, KindSecretKey, k.Owner, k.key.Append(nil))
}

// BootstrapKey is what a server computes with. Goroutines may share it.
type BootstrapKey struct {
	Owner
	compact  *tfhe.BootstrapKey
	expanded func() *tfhe.EvaluationKey // computed on first use
}

func newBootstrapKey(owner Owner, key *tfhe.BootstrapKey) *BootstrapKey {
	return &BootstrapKey{owner, key, sync.OnceValue(key.Expand)}
}

// NewBootstrapKey makes the server's key. Unless progress is nil, it is called after each step.
func (k *SecretKey) NewBootstrapKey(progress func(done, total int)) *BootstrapKey {
	return newBootstrapKey(k.Owner, tfhe.NewBootstrapKey(k.key, progress))
}

// ReadBootstrapKey reads what [BootstrapKey.Write] wrote.
func ReadBootstrapKey(r io.Reader) (*BootstrapKey, error) {
	h, payload, err := readContainer(r, MaxFileSize, KindBootstrapKey)
	if err != nil {
		return nil, err
	}
	key, err := tfhe.DecodeBootstrapKey(h.Parameters, payload)
	if err != nil {
		return nil, err
	}
	return newBootstrapKey(h.Owner(), key), nil
}

// Write stores the key.
func (k *BootstrapKey) Write(w io.Writer) error {
	return writeContainer(w, KindBootstrapKey, k.Owner, k.compact.Append(nil))
}
