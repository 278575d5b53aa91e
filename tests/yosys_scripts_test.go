package tests

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/yosys"
)

// yosysScript goes on from the design that an earlier script left, or from the Verilog as it was read.
type yosysScript struct{ name, after, commands, writeFlags string }

var usualScripts = []yosysScript{
	{"proc", "read", "hierarchy; proc", ""},
	{"proc_alone", "read", "proc", ""},
	{"opt", "proc", "opt", "-compat-int"},
	{"memory", "opt", "memory -nomap; opt -full", ""},
	{"unpacked", "memory", "memory_unpack", "-aig"},
	{"coarse", "read", "synth -top top -run :fine", ""},
	{"synth", "coarse", "synth -top top -run fine:", "-aig"},
	{"lut", "synth", "abc -lut 4", "-compat-int"},
}

func TestVerilogAgreesWithIcarus(t *testing.T) {
	checkVerilogDesigns(t, usualScripts, 200, checkNetlistFile)
}

func checkVerilogDesigns(t *testing.T, scripts []yosysScript, cycles int, check func(t *testing.T, run *icarusRun, path string)) {
	needOracles(t, "yosys", "iverilog", "vvp")
	sources, err := filepath.Glob("testdata/verilog/*.v")
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(sources), 10)
	for _, source := range sources {
		t.Run(filepath.Base(source), func(t *testing.T) {
			folder, verilog := copyVerilog(t, source)
			commands := []string{"read_verilog top.v; design -save read"}
			for _, s := range scripts {
				commands = append(commands, "design -load "+s.after, s.commands, "design -save "+s.name,
					"write_json "+s.writeFlags+" "+s.name+".json")
			}
			runOracle(t, folder, "yosys", "-q", "-p", strings.Join(commands, "; "))
			run := runIcarus(t, folder, scripts[0].name+".json", cycles, "top.v")
			for _, s := range scripts {
				t.Run(s.name, func(t *testing.T) {
					path := filepath.Join(folder, s.name+".json")
					if s.commands == "proc" && bytes.Contains(verilog, []byte("#(parameter")) {
						// The file then holds each module with its default parameters only.
						_, err := yosys.ReadFile(path, yosys.ReadOptions{})
						require.ErrorContains(t, err, "which was never applied: run `hierarchy -top TOP`")
						return
					}
					check(t, run, path)
				})
			}
		})
	}
}

// checkNetlistFile also checks the netlist as vsp writes it.
func checkNetlistFile(t *testing.T, run *icarusRun, path string) {
	file, err := yosys.ReadFile(path, yosys.ReadOptions{Signals: true})
	require.NoError(t, err)
	assert.Zero(t, run.compare(t, file.Netlist), "the design leaves bits undefined")

	var written bytes.Buffer
	require.NoError(t, yosys.Write(&written, file.Netlist))
	file, err = yosys.Read("written.json", &written, yosys.ReadOptions{})
	require.NoError(t, err)
	run.compare(t, file.Netlist)
}

// Each of these designs says in its first line how it is refused.
func TestVerilogThatIsRefused(t *testing.T) {
	needOracles(t, "yosys")
	sources, err := filepath.Glob("testdata/refused/*.v")
	require.NoError(t, err)
	require.NotEmpty(t, sources)
	for _, source := range sources {
		t.Run(filepath.Base(source), func(t *testing.T) {
			folder, verilog := copyVerilog(t, source)
			firstLine, _, _ := strings.Cut(string(verilog), "\n")
			message, found := strings.CutPrefix(strings.TrimSpace(firstLine), "// refused: ")
			require.True(t, found)
			runOracle(t, folder, "yosys", "-q", "-p",
				"read_verilog top.v; hierarchy; proc; write_json proc.json; opt; memory; techmap; opt; write_json gates.json")
			for _, name := range []string{"proc.json", "gates.json"} {
				_, err := yosys.ReadFile(filepath.Join(folder, name), yosys.ReadOptions{})
				require.Error(t, err)
				assert.Regexp(t, message, err.Error())
				assert.Regexp(t, name+`:\d+: .* at top\.v:\d+`, err.Error())
			}
		})
	}
}

func TestNamesBeyondASCIIFromYosys(t *testing.T) {
	needOracles(t, "yosys")
	folder := t.TempDir()
	verilog := "module \\größe (input \\入力 , output \\sortie_é ); assign \\sortie_é = ~\\入力 ; endmodule"
	require.NoError(t, os.WriteFile(filepath.Join(folder, "top.v"), []byte(verilog), 0o600))
	runOracle(t, folder, "yosys", "-q", "-p", "read_verilog top.v; proc; write_json top.json")
	file, err := yosys.ReadFile(filepath.Join(folder, "top.json"), yosys.ReadOptions{Top: "größe"})
	require.NoError(t, err)
	assert.Equal(t, []string{"入力", "sortie_é"}, []string{file.Netlist.Inputs[0].Name, file.Netlist.Outputs[0].Name})
}

// copyVerilog makes a folder in which the source is top.v.
func copyVerilog(t *testing.T, source string) (folder string, verilog []byte) {
	verilog, err := os.ReadFile(source)
	require.NoError(t, err)
	folder = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "top.v"), verilog, 0o600))
	return folder, verilog
}
