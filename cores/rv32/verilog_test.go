package rv32_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/internal/oracle"
	"github.com/vsp/vsp/cores/rv32"
	"github.com/vsp/vsp/synth/verilog"
)

func hexWords(memory []byte) string {
	var text strings.Builder
	for word := range slices.Chunk(memory, 4) {
		fmt.Fprintf(&text, "%08x ", binary.LittleEndian.Uint32(word))
	}
	return text.String()
}

func TestTheExportedVerilogAgreesWithTheModel(t *testing.T) {
	const programs = 10
	config := rv32.Config{ROMSize: 1024, RAMSize: 256}
	core, err := rv32.New(config)
	require.NoError(t, err)
	var source, images bytes.Buffer
	source.WriteString("`define REGISTER_PORTS")
	for r := range 32 {
		fmt.Fprintf(&source, " .io_mainRegOut_x%d(x[%[1]d]),", r)
	}
	fmt.Fprintf(&source, "\n`define PROGRAMS %d\n", programs)
	require.NoError(t, verilog.Write(&source, core))

	var want []string
	for seed := range uint64(programs) {
		p := randomProgram(t, config, seed)
		fmt.Fprintln(&images, hexWords(p.rom), hexWords(p.ram))
		m := p.runModel(t)
		registers, err := binary.Append(nil, binary.LittleEndian, m.Regs)
		require.NoError(t, err)
		want = append(want, hexWords(registers)+hexWords(m.RAM)+"\n")
	}

	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "rv32.v"), source.Bytes(), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "images.hex"), images.Bytes(), 0o600))
	bench, err := filepath.Abs("testdata/bench.v")
	require.NoError(t, err)
	oracle.Run(t, folder, "iverilog", "-g2005", "-Wimplicit", "-Wportbind", "-Wselect-range", "-o", "bench", "rv32.v", bench)
	assert.Equal(t, want, slices.Collect(strings.Lines(oracle.Run(t, folder, "vvp", "-n", "bench"))))
}
