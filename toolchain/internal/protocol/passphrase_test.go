package protocol

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/tfhe"
)

func openWith(file []byte, passphrase string) (*SecretKey, error) {
	return OpenSecretKey(bytes.NewReader(file), func() (string, error) { return passphrase, nil })
}

func TestOnlyThePassphraseOpensAKey(t *testing.T) {
	key := NewSecretKey(tfhe.InsecureParameters())
	var file, second bytes.Buffer
	require.NoError(t, key.WriteWithPassphrase(&file, "caf\u00e9"))
	require.NoError(t, key.WriteWithPassphrase(&second, "caf\u00e9"))
	assert.NotEqual(t, file.Bytes(), second.Bytes(), "each file has a salt of its own")
	assert.False(t, bytes.Contains(file.Bytes(), key.key.Append(nil)[:32]))
	assert.Error(t, key.WriteWithPassphrase(&second, ""))

	opened, err := openWith(file.Bytes(), "cafe\u0301")
	require.NoError(t, err)
	assert.Equal(t, key.Owner, opened.Owner)
	assert.Equal(t, key.key.Append(nil), opened.key.Append(nil))
	_, err = openWith(file.Bytes(), "cafe")
	assert.ErrorIs(t, err, ErrWrongPassphrase)
	_, err = ReadSecretKey(bytes.NewReader(file.Bytes()))
	assert.ErrorIs(t, err, ErrNeedsPassphrase)

	// Changes that come with fresh checksums.
	rewrite := func(change func(*Header, []byte)) error {
		h, payload, err := readContainer(bytes.NewReader(file.Bytes()), MaxFileSize, KindSecretKey)
		require.NoError(t, err)
		change(&h, payload)
		var changed bytes.Buffer
		require.NoError(t, h.write(&changed, payload))
		_, err = openWith(changed.Bytes(), "caf\u00e9")
		return err
	}
	assert.ErrorIs(t, rewrite(func(h *Header, _ []byte) { h.KeyID[0]++ }), ErrWrongPassphrase)
	assert.ErrorIs(t, rewrite(func(_ *Header, payload []byte) { payload[40]++ }), ErrWrongPassphrase)
	assert.ErrorContains(t, rewrite(func(_ *Header, payload []byte) { payload[0] = 40 }), "allows 1 to 20")
}

// The file is never made anew: every release must open it.
func TestStoredKeyWithAPassphrase(t *testing.T) {
	file, err := os.ReadFile("testdata/passphrase.key")
	require.NoError(t, err)
	key, err := openWith(file, "only for tests")
	require.NoError(t, err)
	assert.True(t, key.Parameters.Insecure())
}
