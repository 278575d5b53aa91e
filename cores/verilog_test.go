package cores_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/synth/verilog"
)

func runOracle(t *testing.T, folder, tool string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		t.Skipf("%s is not installed", tool)
	}
	command := exec.CommandContext(t.Context(), tool, args...)
	command.Dir = folder
	out, err := command.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return string(out)
}

// checkUnderIcarus runs the programs on the exported core in testdata/bench.v, which prints each outcome.
func checkUnderIcarus(t *testing.T, name string, programs []program) {
	var core, images, want bytes.Buffer
	require.NoError(t, verilog.Write(&core, elaborate(t, name, cores.Config{})))
	for _, p := range programs {
		fmt.Fprintf(&images, "% x\n% x\n", p.rom, p.ram)
		o := p.onModel(t)
		fmt.Fprintf(&want, "%04x %x\n", o.Registers, o.RAM)
	}
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "core.v"), core.Bytes(), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "images.hex"), images.Bytes(), 0o600))
	bench, err := filepath.Abs("testdata/bench.v")
	require.NoError(t, err)
	warnings := runOracle(t, folder, "iverilog", "-g2005", "-Wimplicit", "-Wportbind", "-Wselect-range",
		"-DCORE="+name, fmt.Sprint("-DPROGRAMS=", len(programs)), "-o", "bench", bench, "core.v")
	assert.Empty(t, warnings)
	assert.Equal(t, strings.Split(want.String(), "\n"), strings.Split(runOracle(t, folder, "vvp", "-n", "bench"), "\n"))
}

func TestVerilogUnderIcarus(t *testing.T) {
	programs := randomPrograms(t, cores.Config{ROMSize: 512, RAMSize: 512}, 20)
	forEachCore(t, func(t *testing.T, name string) { checkUnderIcarus(t, name, programs) })
}

func TestISAVectorsUnderIcarus(t *testing.T) {
	programs := isaVectors(t)
	forEachCore(t, func(t *testing.T, name string) { checkUnderIcarus(t, name, programs) })
}
