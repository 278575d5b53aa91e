package cores_test

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
)

func readShared(t testing.TB, name string) []byte {
	t.Helper()
	const shared = "../../shared"
	if _, err := os.Stat(shared); err != nil {
		t.Skip("../shared is absent")
	}
	raw, err := os.ReadFile(filepath.Join(shared, name))
	require.NoError(t, err)
	return raw
}

// isaVectors returns the programs, having checked that the model gives their listed results.
func isaVectors(t testing.TB) []program {
	t.Helper()
	var vectors []struct {
		Name, ROM, RAM string
		FinalRAM       string `json:"final_ram"`
		Registers      [16]uint16
	}
	require.NoError(t, json.Unmarshal(readShared(t, "data/isa/vectors.json"), &vectors))
	require.NotEmpty(t, vectors)
	image := func(text string) []byte {
		raw, err := hex.DecodeString(text)
		require.NoError(t, err)
		return append(raw, make([]byte, 512-len(raw))...)
	}
	programs := make([]program, len(vectors))
	for i, v := range vectors {
		programs[i] = program{v.Name, image(v.ROM), image(v.RAM)}
		require.Equal(t, outcome{v.Registers, image(v.FinalRAM)}, programs[i].onModel(t), v.Name)
	}
	return programs
}

func forEachCore(t *testing.T, test func(t *testing.T, name string)) {
	for _, name := range []string{"pearl", "ruby"} {
		t.Run(name, func(t *testing.T) { test(t, name) })
	}
}

func TestISAVectors(t *testing.T) {
	programs := isaVectors(t)
	forEachCore(t, func(t *testing.T, name string) {
		newBoard(t, elaborate(t, name, cores.Config{})).run(t, programs...)
	})
}
