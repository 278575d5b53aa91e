package server_test

import (
	"context"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain"
	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/server"
)

func TestRunThatIsCancelledGoesOnFromItsSnapshot(t *testing.T) {
	program := must(toolchain.Compile([]string{"../client/testdata/price.c"}, toolchain.Options{}))
	secret := client.NewSecretKey(tfhe.InsecureParameters())
	key, job := secret.NewBootstrapKey(nil), must(secret.Encrypt(must(program.WithInputs([]byte(`{"count": 3}`)))))
	path := filepath.Join(t.TempDir(), "saved")
	file := must(server.LockSnapshot(path))
	defer file.Close()
	_, err := server.LockSnapshot(path)
	assert.ErrorContains(t, err, "in use by another run")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, reached, err := server.Run(ctx, key, job, 1000, server.Options{Snapshot: file, Progress: func(int) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
	assert.Nil(t, result)
	assert.Equal(t, 1, reached.Cycles())

	options := server.Options{Snapshot: file, Notice: func(text string, _ bool) { t.Error(text) }}
	result, reached, err = server.Run(t.Context(), key, must(client.Load(path, client.ReadJob)), 1, options)
	require.NoError(t, err)
	_, err = secret.Decrypt(result, program)
	assert.ErrorIs(t, err, client.ErrNotHalted)
	result, _, err = server.Run(t.Context(), key, reached, must(program.Bound()), options)
	require.NoError(t, err)
	assert.Equal(t, "112", string(must(secret.Decrypt(result, program)).Outputs["price"]))
}
