package service_test

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLibrariesDoNotLinkNATS(t *testing.T) {
	t.Parallel()
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "./hdl/...", "./synth/...", "./eval/...", "./tfhe/...", "./cores/...")
	list.Dir = "../../.."
	packages, err := list.Output()
	require.NoError(t, err)
	assert.Contains(t, string(packages), "vsp/tfhe\n")
	assert.NotContains(t, string(packages), "nats-io")
}
