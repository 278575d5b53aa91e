package cores_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/internal/oracle"
	"github.com/vsp/vsp/synth/verilog"
)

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
	oracle.Run(t, folder, "iverilog", "-g2005", "-Wimplicit", "-Wportbind", "-Wselect-range",
		"-DCORE="+name, fmt.Sprint("-DPROGRAMS=", len(programs)), "-o", "bench", bench, "core.v")
	assert.Equal(t, strings.Split(want.String(), "\n"), strings.Split(oracle.Run(t, folder, "vvp", "-n", "bench"), "\n"))
}

func TestVerilogUnderIcarus(t *testing.T) {
	programs := randomPrograms(t, cores.Config{ROMSize: 512, RAMSize: 512}, 20)
	forEachCore(t, func(t *testing.T, name string) { checkUnderIcarus(t, name, programs) })
}

func TestISAVectorsUnderIcarus(t *testing.T) {
	programs := isaVectors(t)
	forEachCore(t, func(t *testing.T, name string) { checkUnderIcarus(t, name, programs) })
}
