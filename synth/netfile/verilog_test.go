package netfile

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/yosys"
)

func TestTheTopOfAVerilogFile(t *testing.T) {
	const leaf = "module leaf(input a); endmodule\n"
	for text, want := range map[string]string{
		leaf + "// module old; endmodule":                            "leaf",
		leaf + "module root; leaf #(.W(1)) u(1); endmodule":          "root",
		leaf + "module root; leaf many [3:0] (1); endmodule":         "root",
		leaf + "(* top *) module root; endmodule":                    "root",
		leaf + "module chip; /* leaf u(1); */ endmodule":             "chip",
		leaf + `module root; initial $display("leaf u("); endmodule`: "",
	} {
		file := &verilogFile{path: "rtl/chip.v", modules: findModules([]byte(text))}
		top, err := file.chooseTop("")
		assert.Equal(t, want, top, text)
		if want == "" {
			assert.ErrorIs(t, err, yosys.ErrTop)
		}
	}
}

func needYosys(t *testing.T) {
	if _, err := exec.LookPath("yosys"); err != nil {
		t.Skip("yosys is not installed")
	}
}

func TestVerilogIsReadWithWhatItNeeds(t *testing.T) {
	needYosys(t)
	folder := filepath.Join(t.TempDir(), "my design")
	at := func(name string) string { return filepath.Join(folder, name) }
	top := writeFile(t, at("top.v"), "\ufeff`include \"near.vh\"\r\n`include \"far.vh\"\r\n"+`
		module top #(parameter FILE = "absent.hex", BIAS = 0) (input [1:0] a, output [7:0] y);
			reg [7:0] words [0:3];
			initial $readmemh(FILE, words);
			wire [7:0] sum = words[a] + BIAS + `+"`NEAR + `FAR + `GIVEN"+`;
			outer u(sum, y);
		endmodule`)
	writeFile(t, at("near.vh"), "`define NEAR 1\n")
	writeFile(t, at("include/far.vh"), "`define FAR 2\n")
	writeFile(t, at("some words.hex"), "10 20 30 40\n")
	writeFile(t, at("misnamed.v"), "module outer(input [7:0] a, output [7:0] y); inner u(a, y); endmodule")
	writeFile(t, at("lib/inner.sv"), "module inner(input logic [7:0] a, output logic [7:0] y); always_comb y = a; endmodule")
	options := Options{Includes: []string{at("include")}, Defines: []string{"GIVEN=4"}, Parameters: []string{"FILE=some words.hex", "BIAS=-2"}}

	_, err := Read(top, options)
	assert.ErrorIs(t, err, ErrSources)

	options.Sources = []string{at("lib")}
	file, err := Read(top, options)
	require.NoError(t, err)
	assert.Equal(t, "top", file.Netlist.Name)
	assert.Equal(t, []uint64{0x15, 0x25, 0x45}, run(file.Netlist, 0, 1, 3))
}

func TestFaultsOfVerilogNameItsLine(t *testing.T) {
	needYosys(t)
	path := writeFile(t, filepath.Join(t.TempDir(), "top.v"), "\ufeffmodule top(output y);\r\nassign y = ;\r\nendmodule")
	_, err := Read(path, Options{})
	assert.ErrorContains(t, err, "top.v:2: syntax error")

	writeFile(t, path, "module top(input a, output y);\nassign y = a & typo;\nendmodule")
	var warnings string
	_, err = Read(path, Options{Warn: func(message string) { warnings += message }})
	require.NoError(t, err)
	assert.Contains(t, warnings, "typo")

	_, err = Read(path, Options{Top: "top; stat"})
	assert.ErrorContains(t, err, "cannot be given to Yosys")
}

func TestVerilogWithoutYosys(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Read(writeFile(t, filepath.Join(t.TempDir(), "top.v"), "module top; endmodule"), Options{})
	assert.ErrorContains(t, err, "Yosys, which is not on the PATH")
}
