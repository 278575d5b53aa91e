package client_test

import (
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain"
	"github.com/vsp/vsp/toolchain/client"
)

func TestFilesKeepTheSecretKeySafe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "secret.key")
	secret := client.NewSecretKey(tfhe.InsecureParameters())
	require.NoError(t, secret.Save(path, "open sesame"))
	assert.ErrorIs(t, secret.Save(path, ""), fs.ErrExist)
	assert.ErrorContains(t, client.Save(path, secret.NewBootstrapKey(nil)), "never overwritten")
	key, err := client.Load(path, client.ReadBootstrapKey)
	assert.Nil(t, key)
	assert.ErrorContains(t, err, "secret.key: this is a secret key")

	_, err = client.LoadSecretKey(path, nil)
	assert.ErrorIs(t, err, client.ErrNeedsPassphrase)
	_, err = client.LoadSecretKey(path, func() (string, error) { return "open barley", nil })
	assert.ErrorIs(t, err, client.ErrWrongPassphrase)
	assert.Equal(t, secret.ID(), must(client.LoadSecretKey(path, func() (string, error) { return "open sesame", nil })).ID())
}

func TestInputsAreCheckedAgainstTheirTypes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "price")
	require.NoError(t, must(toolchain.Compile([]string{"testdata/price.c"}, toolchain.Options{})).Save(path))
	program := must(toolchain.ReadProgram(path, "ruby"))
	_, err := program.WithInputs([]byte(`{"count": -1}`))
	assert.ErrorContains(t, err, "count")
	_, err = client.NewSecretKey(tfhe.InsecureParameters()).EncryptArguments(must(program.Signature()), []byte(`{}`))
	assert.ErrorContains(t, err, "count has none")
	assert.Greater(t, must(program.Cycles(1000)), must(must(toolchain.ReadProgram(path, "")).Cycles(1000)), "Ruby fills its pipeline")
	_, err = toolchain.ReadProgram(path, "rv32")
	assert.Error(t, err)
}
