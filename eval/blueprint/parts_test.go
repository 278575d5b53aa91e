package blueprint

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/internal/source"
	"github.com/vsp/vsp/synth/leveled"
)

// loadFiles loads b.hcl from among these files.
func loadFiles(t *testing.T, files map[string]string) (*eval.Design, error) {
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return Load(filepath.Join(folder, "b.hcl"), Options{})
}

func firstOutput(t *testing.T, files map[string]string) uint64 {
	design, err := loadFiles(t, files)
	require.NoError(t, err)
	return run(t, design, &eval.Packet{}, 1).Bits[0].Uint()
}

func TestConditionsStopEarly(t *testing.T) {
	for condition, want := range map[string]uint64{
		"false && 1/0 > 0": 0, "true || 1/0 > 0": 1, "true && true": 1, "true && false": 0, "false || true": 1, "false || false": 0,
		"true ? true : 1/0 > 0": 1, "false ? 1/0 > 0 : false": 0,
	} {
		assert.Equal(t, want, firstOutput(t, map[string]string{"b.hcl": `wires = { "@y" = (` + condition + `) ? 1 : 0 }`}), condition)
	}
	_, err := loadFiles(t, map[string]string{"b.hcl": `wires = { "@y" = true && 1/0 > 0 ? 1 : 0 }`})
	assert.ErrorContains(t, err, "division by zero")
}

func TestEnablesOfARAMInBothFormats(t *testing.T) {
	const text = `builtin = [{type = "ram", name = "m", in_addr_width = 1, out_rdata_width = 24, in_wren_width = 3}]
		[connect]
		"m/addr" = "@a"
		"m/wren[0:2]" = "@we[0:2]"
		"m/wdata[0:23]" = "@d[0:23]"`
	p, err := parseTOML(&source.File{Text: []byte(text)})
	require.NoError(t, err)
	for name, text := range map[string]string{"b.toml": text, "converted.hcl": string(p.formatHCL())} {
		design, err := loadText(t, name, text, Options{})
		require.NoError(t, err)
		assert.True(t, leveled.Supports(&design.Netlist.Memories[0]), "it stays CMUX memory")
		result := run(t, design, &eval.Packet{
			RAM: []eval.Entry{{Name: "m", Size: 48, Bytes: []byte{1, 2, 3, 4, 5, 6}}},
			Bits: []eval.Entry{
				{Name: "a", Size: 2, Bytes: []byte{0b10}}, {Name: "we", Size: 6, Bytes: []byte{0b010_101}}, {Name: "d", Size: 24, Bytes: []byte{7, 8, 9}},
			},
		}, 2)
		assert.Equal(t, []byte{7, 2, 9, 4, 8, 6}, result.RAM[0].Bytes, name)
	}
}

func TestInvertedWiresAndSplitPorts(t *testing.T) {
	const swap = ".inputs a[0] a[1]\n.outputs y[0] y[1]\n.conn a[0] y[1]\n.conn a[1] y[0]\n"
	for wires, want := range map[string]uint64{
		`"m/a" = 1, "@y" = "m/y"`:                      2,
		`"m/a[0]" = 1, "m/a[1]" = 0, "@y" = "!m/y"`:    1,
		`"m/a[0:1]" = 1, "@y" = "~m/y[0]"`:             1,
		`"~n/a" = 2, "m/a" = "!~n/y", "@y" = "m/y[0]"`: 1,
		`"~n/a" = 2, "@y" = "~n/y"`:                    1,
	} {
		text := "netlist \"m\" { path = \"swap.blif\" }\nnetlist \"~n\" { path = \"swap.blif\" }\nwires = {" + wires + "}"
		assert.Equal(t, want, firstOutput(t, map[string]string{"b.hcl": text, "swap.blif": swap}), wires)
	}
}

func TestContentsOfAMemory(t *testing.T) {
	assert.Equal(t, uint64(9), firstOutput(t, map[string]string{"words.hex": "@11 9", "b.hcl": `
		rom "m" {
			address_width    = 1
			width            = 4
			contents         = "words.hex"
			contents_address = "0x10"
		}
		wires = { "m/addr" = 1, "@y" = "m/rdata" }`}))
}

func TestVerilogAsAPart(t *testing.T) {
	if _, err := exec.LookPath("yosys"); err != nil {
		t.Skip("yosys is not installed")
	}
	assert.Equal(t, uint64(0x3d), firstOutput(t, map[string]string{
		"sum.v":      "module sum #(parameter A = 0, B = 0) (output [3:0] y); pass u(A + B + `C, y); endmodule",
		"lib/pass.v": "`include \"w.vh\"\nmodule pass(input [31:0] a, output [`W:0] y); assign y = a; endmodule",
		"inc/w.vh":   "`define W 3\n",
		"b.hcl": `
			netlist "first" {
				path       = "sum.v"
				sources    = ["lib"]
				includes   = ["inc"]
				defines    = ["C=8"]
				parameters = { A = 2 * 2, "B" = true }
			}
			netlist "second" {
				path     = "sum.v"
				sources  = ["lib/pass.v"]
				includes = ["inc"]
				defines  = ["C=3"]
			}
			wires = { "@y[0:3]" = "first/y", "@y[4:7]" = "second/y" }`,
	}))
}
