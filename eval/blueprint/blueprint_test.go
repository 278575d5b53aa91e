package blueprint

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/internal/source"
	"github.com/vsp/vsp/synth/netlist"
)

func fixture(t testing.TB, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// loadText loads a blueprint that lies beside a copy of counter.json.
func loadText(t *testing.T, name, text string, options Options) (*eval.Design, error) {
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "counter.json"), []byte(fixture(t, "counter.json")), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	return Load(filepath.Join(folder, name), options)
}

func run(t *testing.T, design *eval.Design, in *eval.Packet, cycles int) *eval.Packet {
	sim, err := eval.NewSimulator(design, in)
	require.NoError(t, err)
	for range cycles {
		sim.Step()
	}
	return sim.Result()
}

func checkRecorder(t *testing.T, design *eval.Design) {
	t.Helper()
	// The counter visits 1, 3, 4 and 7, and nothing is written at 4. Word i of the table is 16 + i.
	var table uint64
	for i := range uint64(8) {
		table |= (16 + i) << (5 * i)
	}
	in := &eval.Packet{
		Bits: []eval.Entry{{Name: "control", Size: 32, Bytes: []byte{0xf6, 5, 3, 4}}},
		ROM:  []eval.Entry{{Name: "table", Size: 40, Bytes: binary.LittleEndian.AppendUint64(nil, table)}},
	}
	result := run(t, design, in, 4)
	assert.Equal(t, []eval.Entry{{Name: "before", Size: 5, Bytes: []byte{19}}, {Name: "count", Size: 3, Bytes: []byte{7}}}, result.Bits)
	assert.Equal(t, uint64(17<<5|23<<15), result.RAM[0].Uint())
	assert.Equal(t, []bool{true, false}, []bool{design.Netlist.Memories[0].AsGates, design.Netlist.Memories[1].AsGates})
}

func TestBothFormatsHoweverSaved(t *testing.T) {
	for _, name := range []string{"recorder.toml", "recorder.hcl"} {
		text := fixture(t, name)
		crlf := strings.ReplaceAll(text, "\n", "\r\n")
		wide, err := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(crlf)
		require.NoError(t, err)
		for _, saved := range []string{text, "\ufeff" + text, crlf, wide, strings.TrimSpace(text)} {
			design, err := loadText(t, name, saved, Options{})
			require.NoError(t, err)
			checkRecorder(t, design)
		}
	}
}

func TestToHCL(t *testing.T) {
	folder := t.TempDir()
	text, err := ToHCL("testdata/recorder.toml", folder)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(folder, "r.hcl"), text, 0o600))
	design, err := Load(filepath.Join(folder, "r.hcl"), Options{})
	require.NoError(t, err)
	checkRecorder(t, design)
}

func TestAPortWithoutARangeIsBitZeroInTOML(t *testing.T) {
	const text = `file = [{type = "yosys-json", path = "counter.json", name = "counter"}]
		[connect]
		"counter/reset" = "@reset"
		"counter/step" = "@step"
		"counter/step[1:1]" = "@step[1:1]"
		"@odd" = "counter/count"
		"@low[0:0]" = "counter/echo"
		"@count[0:2]" = "counter/count"`
	p, err := parseTOML(&source.File{Text: []byte(text)})
	require.NoError(t, err)
	for name, text := range map[string]string{"b.toml": text, "converted.hcl": string(p.formatHCL())} {
		design, err := loadText(t, name, text, Options{})
		require.NoError(t, err)
		result := run(t, design, &eval.Packet{Bits: []eval.Entry{{Name: "step", Size: 2, Bytes: []byte{3}}}}, 3)
		assert.Equal(t, []eval.Entry{
			{Name: "odd", Size: 1, Bytes: []byte{1}}, {Name: "low", Size: 1, Bytes: []byte{1}}, {Name: "count", Size: 3, Bytes: []byte{7}},
		}, result.Bits, name)
	}
}

func TestConstantsCoresAndPassingThrough(t *testing.T) {
	options := Options{Variables: map[string]string{"value": "5"}, Core: func(name string, romSize, ramSize int) (*netlist.Netlist, error) {
		assert.Equal(t, "opal 512 64", fmt.Sprint(name, " ", romSize, ramSize))
		core := netlist.New(name)
		core.AddOutput("y[0]", core.AddInput("a", 3))
		return core, nil
	}}
	design, err := loadText(t, "b.hcl", `variable "value" {}
		core "c" {
			type = "opal"
			ram_size = 64
		}
		wires = { "c/a" = var.value, "@y" = "c/y[0]", "@z[0:1]" = "@in", "@z[2:3]" = 2 }`, options)
	require.NoError(t, err)
	assert.Empty(t, design.Reset)
	result := run(t, design, &eval.Packet{Bits: []eval.Entry{{Name: "in", Size: 2, Bytes: []byte{1}}}}, 1)
	assert.Equal(t, []eval.Entry{{Name: "y", Size: 3, Bytes: []byte{5}}, {Name: "z", Size: 4, Bytes: []byte{9}}}, result.Bits)
}

// fault is a change to a fixture, and a part of the error that it causes.
type fault struct{ old, new, message string }

var tomlFaults = []fault{
	{`"log/wren" = "@control[2]"`, "", "recorder.toml:15:1: input \"log/wren\" dangles: it is read, and no wire drives it\n    name = \"log\""},
	{`"counter/step[0:1]" = "@control[0:1]"`, `"counter/step[0]" = "@control[0]"`, `input "counter/step[1]" dangles`},
	{`"@count[0:2]"`, `"@count[1:3]"`, `"@count[0]" dangles`},
	{`"table/rdata[0:4]"`, `"table/rdata[0:3]"`, `recorder.toml:26:1: "log/wdata[0:4]" has 5 bits, but its source "table/rdata[0:3]" has 4` +
		"\n    " + `"log/wdata[0:4]" = "table/rdata[0:3]"`},
	{`"table/rdata[0:4]"`, `"table/rdata[1:5]"`, `"table/rdata[1:5]" is out of range: the port has 5 bits`},
	{`"table/rdata[0:4]"`, `"table/rdata[4:0]"`, "counts down; write [0:4]"},
	{`"table/rdata[0:4]"`, `"tabel/rdata"`, `there is no part "tabel"; there are "counter", "table", "log"`},
	{`"table/rdata[0:4]"`, `"table/data"`, `"table" has no output "data"; it has "rdata"`},
	{`"table/rdata[0:4]"`, `"table/addr"`, `"table/addr" is no output`},
	{`"table/rdata[0:4]"`, `"rdata"`, `"rdata" is neither PART/PORT nor @PORT`},
	{`"table/rdata[0:4]"`, `5`, "takes a string"},
	{`"@control[0:1]"`, `"@control"`, `"@control" has 2 bits here and 8 elsewhere`},
	{`"table/addr[0:2]" = "counter/count[0:2]"`, `"table/addr" = "counter/count"`, `input "table/addr[1]" dangles`},
	{`"@control[2]"`, `"@count[2]"`, "is both an input and an output"},
	{`"@control[0:1]"`, `"counter/echo"`, `combinational loop: "counter/echo → counter/step[0:1]"`},
	{`"@control[0:1]"`, `"@reset[0:1]"`, "@reset has one bit"},
	{`"@before[0:4]"`, `"log/wdata[0:4]"`, "is given twice"},
	{`"@before[0:4]"`, `"log/wdata"`, `bit 0 of "log/wdata" has two drivers; the other is on line 26`},
	{`"counter/reset"`, `"counter/clk"`, "is a clock, which needs no wire"},
	{`[3:7]`, `[3:65536]`, "wider than the limit of 65536 bits"},
	{`"counter.json"`, `"absent.json"`, "absent.json: "},
	{`"yosys-json"`, `"verilog"`, `unknown type of file "verilog"`},
	{`"mux-rom"`, `"prom"`, `unknown type of builtin "prom"`},
	{`name = "log"`, `name = "table"`, `two parts named "table"; the other is on line 9`},
	{`name = "log"`, `name = "a/b"`, `"a/b" cannot name a part`},
	{`in_wdata_width = 5`, `in_wdata_width = 4`, "in_wdata_width must be that too"},
	{`in_wren_width = 1`, `in_wren_width = 2`, "in_wren_width must divide the 5 bits"},
	{`in_addr_width = 2`, `addr_width = 2`, `unknown key "addr_width"`},
	{`in_addr_width = 2`, `in_addr_width = 25`, "the limit of 24"},
	{`in_addr_width = 2`, `in_addr_width = 22`, "memories are larger than the limit of 16777216 bits"},
	{`in_addr_width = 3`, `in_addr_width = 18`, "memories made of gates are larger than the limit of 1048576 bits"},
	{`[connect]`, `[conect]`, `unknown table "conect"`},
	{`[connect]`, `[connect`, "recorder.toml:21:9: invalid TOML"},
}

var hclFaults = []fault{
	{`= "table/rdata"`, `= "counter/count"`, `recorder.hcl:31:3: "log/wdata" has 5 bits, but its source "counter/count" has 3` +
		"\n    " + `"log/wdata"     = "counter/count"`},
	{`= "table/rdata"`, `= 32`, `32 does not fit the 5 bits of "log/wdata"`},
	{`= "table/rdata"`, `= -1`, "cannot be negative"},
	{`= "table/rdata"`, `= table.rdata`, `unknown name "table"; put a string in quotes`},
	{`"@before"`, `"log/wdata"`, "two drivers"},
	{`var.source`, `var.suorce`, `recorder.hcl:12:13: there is no variable "suorce"; there are "gates", "source", "top_bit", "words"`},
	{`default     = 4`, ``, `variable "words" has no default`},
	{`variable "gates"`, `variable "words"`, `two variables named "words"`},
	{`default     = 4`, `default = 4 / 0`, "division by zero"},
	{`default     = 4`, `default = 4 / 3`, "must be whole"},
	{`default     = 4`, `default = 1e999999999`, "recorder.hcl:4:"},
	{`default     = 4`, `default = 1e99999`, "fit 63 bits"},
	{`default     = 4`, `default = "4" * 1`, "expected a number, found a string"},
	{`default     = 4`, `default = null`, "expected a number"},
	{`default     = 4`, `default = [for i in [1] : i]`, "expected a number"},
	{`log2(`, `sqrt(`, "the one function is log2"},
	{`width         = 5`, `wdith = 5`, `unknown attribute "wdith"; expected address_width, width, gates`},
	{`width         = 5`, ``, `this rom block lacks "width"`},
	{`width         = 5`, `width = 0`, "0 is not from 1"},
	{`rom "table" {`, "ram \"table\" {\nenables = 2", "enables must divide the 5 bits"},
	{`rom "table" {`, "rom \"table\" {\ncontents = \"absent.hex\"", "absent.hex: "},
	{`rom "table" {`, "rom \"table\" {\ncontents_address = \"10\"", "an address is a number, or a string such as"},
	{`.json"`, ".json\"\nreset_low = \"rst\"", `"counter" has no input "rst"`},
	{`.json"`, ".json\"\nreset = \"reset\"", "has two drivers"},
	{`.json"`, ".json\"\nparameters = { W = 1 }", "are for Verilog"},
	{`rom "table"`, `rom`, "a rom block has one name"},
	{`rom "table"`, `flash "table"`, `unknown block "flash"`},
	{`rom "table" {`, `rom "table" { {`, "recorder.hcl:15:"},
	{`unused =`, "version = 2\nunused =", "reads blueprints up to version 1"},
	{`unused =`, "core \"c\" { type = \"pearl\" }\nunused =", "no built-in cores"},
	{`.json"`, ".json\"\ntop = \"x\"", `choose one with top = "NAME"`},
	{`["@control[3:7]"]`, `"@control"`, "unused takes a list"},
}

func TestFaults(t *testing.T) {
	for name, faults := range map[string][]fault{"recorder.toml": tomlFaults, "recorder.hcl": hclFaults} {
		for _, f := range faults {
			require.Contains(t, fixture(t, name), f.old)
			_, err := loadText(t, name, strings.Replace(fixture(t, name), f.old, f.new, 1), Options{})
			assert.ErrorContains(t, err, f.message, f.new)
		}
	}
	for variable, message := range map[string]string{"words": `takes a number, not "many"`, "wrods": `there is no variable "wrods"`} {
		_, err := Load("testdata/recorder.hcl", Options{Variables: map[string]string{variable: "many"}})
		assert.ErrorContains(t, err, message)
	}
}

func TestLimits(t *testing.T) {
	doubling, wide := `variable "v0" { default = "text" }`+"\n", ""
	for i := range 100 {
		doubling += fmt.Sprintf("variable \"v%d\" { default = \"${var.v%d}${var.v%[2]d}\" }\n", i+1, i)
		wide += fmt.Sprintf("\"@in%d[65535]\",", i)
	}
	for text, message := range map[string]string{
		"":                                  "neither parts nor wires",
		strings.Repeat("\n", 1<<20+1):       "larger than the limit of 1048576 bytes",
		"a = " + strings.Repeat("(]", 1000): "nest deeper than the limit of 64",
		"a = " + strings.Repeat("-", 20000): "limit of 10000 operators",
		doubling:                            "strings are longer than the limit",
		`wires = { "@y" = 1 }` + "\nunused = [" + wide + "]": "larger than the limit of 8388608 gates and wires",
	} {
		_, err := loadText(t, "b.hcl", text, Options{})
		assert.ErrorContains(t, err, message)
	}
}

func TestBare(t *testing.T) {
	n := netlist.New("bare")
	n.AddInput("reset", 1)
	assert.Equal(t, "reset", Bare(n, nil).Reset)
	assert.Equal(t, "reset", Bare(n, &eval.Packet{}).Reset)
	assert.Empty(t, Bare(n, &eval.Packet{Bits: []eval.Entry{{Name: "reset", Size: 1}}}).Reset)
}

// copyingCore writes the low half of ROM block 1 to RAM word 2, and shows the old word in every register.
func copyingCore() *netlist.Netlist {
	core := netlist.New("copier")
	core.AddInput("reset", 1)
	block, word := core.AddInput("io_rom_data", 32), core.AddInput("io_ram_readData", 16)
	core.AddOutput("io_rom_addr", []netlist.Lit{netlist.True})
	core.AddOutput("io_ram_addr", []netlist.Lit{netlist.False, netlist.True})
	core.AddOutput("io_ram_writeData", block[:16])
	core.AddOutput("io_ram_writeEnable", []netlist.Lit{netlist.True})
	core.AddOutput("io_finishFlag", word[:1])
	for i := range 16 {
		core.AddOutput(fmt.Sprint("io_mainRegOut_x", i), word)
	}
	return core
}

func TestProcessor(t *testing.T) {
	design, err := Processor(copyingCore())
	require.NoError(t, err)
	result := run(t, design, &eval.Packet{ROM: []eval.Entry{{Name: "rom", Size: 64, Bytes: []byte{0, 0, 0, 0, 7, 9}}}}, 2)
	assert.Equal(t, []eval.Entry{{Name: "ram", Size: 64, Bytes: []byte{0, 0, 0, 0, 7, 9, 0, 0}}}, result.RAM)
	assert.Equal(t, eval.Entry{Name: "finflag", Size: 1, Bytes: []byte{1}}, result.Bits[0])
	assert.Equal(t, eval.Entry{Name: "reg_x15", Size: 16, Bytes: []byte{7, 9}}, result.Bits[16])

	for message, spoil := range map[string]func(*netlist.Netlist){
		`"copier" is no core: it lacks the output "io_rom_addr"`: func(n *netlist.Netlist) { n.Outputs = n.Outputs[1:] },
		`its output "io_ram_writeData" has 3 bits instead of 16`: func(n *netlist.Netlist) { n.Outputs[2].Bits = n.Outputs[2].Bits[:3] },
		`its address "io_rom_addr" has 17 bits`:                  func(n *netlist.Netlist) { n.Outputs[0].Bits = slices.Repeat(n.Outputs[0].Bits, 17) },
		`input "core/interrupt" dangles`:                         func(n *netlist.Netlist) { n.Outputs[4].Bits = n.AddInput("interrupt", 1) },
	} {
		core := copyingCore()
		spoil(core)
		_, err := Processor(core)
		assert.ErrorContains(t, err, message)
	}
}
