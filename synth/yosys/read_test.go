package yosys

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/vsp/vsp/synth/netlist"
)

var (
	inverterJSON = moduleJSON("inverter", "input a 2; output y 3; $_NOT_ A=2 Y=3")
	delayJSON    = moduleJSON("delay", "input c 2; input d 3; output q 4; $_DFF_P_ C=2 D=3 Q=4")
	nestedJSON   = fileJSON(inverterJSON, delayJSON, moduleJSON("outer",
		"input tick 2; input d 3; output q 6; net held 4 1; $scopeinfo; inverter $1=4 $2=6; delay c=2 d=3 q=4"))
)

const l1JSON = `{"cells": [
	{"id": 5, "type": "MUX", "input": {"A": 6, "B": 0, "S": 1}, "output": {"Y": [6]}},
	{"id": 6, "type": "DFFP", "input": {"D": 5}}],
"ports": [
	{"id": 1, "type": "input", "portName": "in", "portBit": 2, "bits": [5]},
	{"id": 0, "type": "input", "portName": "in", "portBit": 0, "bits": [5]},
	{"id": 2, "type": "output", "portName": "out", "portBit": 0, "bits": [6]},
	{"id": 3, "type": "output", "portName": "out", "portBit": 1, "bits": [1]}]}`

func TestIyokanL1(t *testing.T) {
	file, err := readText(l1JSON)
	require.NoError(t, err)
	assert.Equal(t, map[string]int{"$_MUX_": 1, "$_DFF_P_": 1}, file.Cells)
	assert.Equal(t, []uint64{0, 2, 1, 3, 0}, runCycles(file.Netlist, cycles{{1}, {5}, {0}, {4}, {2}}...))

	for change, message := range map[[2]string]string{
		{`"D": 5`, `"D": 9`}:                 `f.json:3: cell "6" ($_DFF_P_) reads, at D, an id that no cell or input has`,
		{`"bits": [6]`, `"bits": [9]`}:       `output "out" reads an id that no cell or input has`,
		{`"bits": [6]`, `"bits": []`}:        `bit 0 of output "out" has 0 drivers`,
		{`"MUX"`, `"ROM"`}:                   `cell 5 has the type "ROM"`,
		{`"id": 6`, `"id": 5`}:               "two drivers",
		{`"portBit": 2`, `"portBit": 0`}:     `bit 0 of port "in" is given twice`,
		{`"portBit": 2`, `"portBit": 65536`}: "outside the limit of 65536 bits",
		{`, "S": 1`, ``}:                     "lacks the connection S",
	} {
		_, err := readText(strings.Replace(l1JSON, change[0], change[1], 1))
		assert.ErrorContains(t, err, message)
	}
}

func TestHierarchy(t *testing.T) {
	file, err := Read("f.json", strings.NewReader(nestedJSON), ReadOptions{Signals: true})
	require.NoError(t, err)
	n := file.Netlist
	assert.Equal(t, []string{"outer", "tick", "c2.q"}, []string{n.Name, n.Clock, n.Flops[0].Name})
	assert.Equal(t, netlist.Origin{Module: "c2", File: "top.v", Line: 7}, n.Origin(n.Flops[0].Q.ID()))
	assert.Equal(t, map[string]int{"$_NOT_": 1, "$_DFF_P_": 1}, file.Cells)
	assert.Equal(t, []uint64{0, 1, 0}, runCycles(n, cycles{{0}, {1}, {0}}...), "the parent's init reaches the child's flip-flop")
	_, found := netlist.FindPort(n.Signals, "c1.y")
	assert.True(t, found)
	_, found = netlist.FindPort(n.Signals, "c2.c")
	assert.False(t, found, "the clock has no value")
}

func TestChoiceOfTop(t *testing.T) {
	top := func(name string, modules ...string) (string, error) {
		file, err := Read("f.json", strings.NewReader(fileJSON(modules...)), ReadOptions{Top: name})
		if err != nil {
			return err.Error(), err
		}
		return file.Netlist.Name, nil
	}
	marked, derived := moduleJSON("marked", "top"), moduleJSON(`$paramod\delay\W=2`, "")
	for _, c := range []struct {
		flag, want string
		modules    []string
	}{
		{"", "marked", []string{inverterJSON, marked}},
		{"inverter", "inverter", []string{inverterJSON, marked}},
		{"", "inverter", []string{moduleJSON("cell", "blackbox"), inverterJSON}},
		{"", "user", []string{delayJSON, derived, moduleJSON("user", `$paramod\delay\W=2`)}},
		{"", `f.json: the top module is unknown: it could be "inverter", "delay"`, []string{inverterJSON, delayJSON}},
		{"dealy", `f.json: the top module is unknown: "dealy" is not among "delay"`, []string{delayJSON}},
	} {
		got, err := top(c.flag, c.modules...)
		assert.Equal(t, c.want, got)
		if err != nil {
			assert.ErrorIs(t, err, ErrTop)
		}
	}
}

func TestWiringWithoutLogic(t *testing.T) {
	n := mustRead(t, topJSON("input a 2-4; inout pad 5; input unused 6; output y 4,one,x,z,9,5,2,2; output twin 2; input clock 7"))
	assert.Equal(t, []uint64{0b11100011}, runCycles(n, []uint64{0b101, 1, 1}))
	assert.Equal(t, "clock", n.Clock, "an input of that name which nothing reads")

	n = mustRead(t, topJSON("input clk 2; output y 3; $_NOT_ A=2 Y=3"))
	assert.Equal(t, []uint64{1, 0}, runCycles(n, cycles{{0}, {1}}...), "without flip-flops, a clk that is read is data")

	n = mustRead(t, topJSON("input io 2,3; output q 5; $_NOT_ A=2 Y=4; $_DFF_N_ C=4 D=3 Q=5"))
	assert.Equal(t, "io[0]", n.Clock)
	assert.Equal(t, []uint64{0, 1, 0}, runCycles(n, cycles{{2}, {1}, {0}}...))
}

func TestLatchesThatDoNoHarm(t *testing.T) {
	n := mustRead(t, topJSON("input d 2; output q 3; $dlatch EN=one D=2 Q=3 EN_POLARITY:1; $_DLATCH_P_ E=2 D=2 Q=4"))
	assert.Equal(t, []uint64{1, 0}, runCycles(n, cycles{{1}, {0}}...))
}

func TestSpellings(t *testing.T) {
	text := `/* a comment */ {"creator": "\"/*", "models": {"m": [/* 0 */ ["port", "A", 0], null, -1.5e3]}, "modules": {"top": {"ports": {
		"a\\\"\u00e9\ud83d\ude00\/": {"direction": "input", "offset": -2, "upto": 1, "signed": 1, "bits": [9000000000]},
		"\uFFFFFFC3\uFFFFFFA9入": {"direction": "output", "bits": [9000000000]}}}}}`
	n := mustRead(t, text)
	assert.Equal(t, []string{`a\"é😀/`, "é入"}, []string{n.Inputs[0].Name, n.Outputs[0].Name})
	assert.Equal(t, n.Inputs[0].Bits, n.Outputs[0].Bits)

	want := written(t, n)
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	variants := []string{"// a comment\n" + text, "\ufeff" + text, crlf, "\r\n" + crlf, "\ufeff" + crlf}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			wide, err := unicode.UTF16(order, mark).NewEncoder().String(crlf)
			require.NoError(t, err)
			variants = append(variants, wide)
		}
	}
	for _, variant := range variants {
		file, err := Read("f.json", iotest.OneByteReader(strings.NewReader(variant)), ReadOptions{})
		require.NoError(t, err)
		assert.Equal(t, want, written(t, file.Netlist))
	}
}

func written(t testing.TB, n *netlist.Netlist) string {
	var text bytes.Buffer
	require.NoError(t, Write(&text, n))
	return text.String()
}

func TestReadingWhatWasWritten(t *testing.T) {
	n := netlist.New("design")
	origin := netlist.Origin{Module: "alu.01", Stage: "01", File: "alu.go", Line: 12}
	n.SetOrigin(origin)
	addr := n.AddInput("addr", 2)
	ram := n.AddMemory(netlist.Memory{Name: "ram", Role: netlist.RAM, AsGates: true, AddrWidth: 2, Width: 1})
	q := n.AddFlop("count", 3, true)
	n.SetNext(q, n.Xor(q, n.AddRead(ram, addr)[0]))
	n.AddWrite(ram, addr, []netlist.Lit{q}, addr[0])
	n.AddOutput("out", []netlist.Lit{q})

	back := mustRead(t, written(t, n))
	flop, memory := back.Flops[0], back.Memories[0]
	assert.Equal(t, netlist.Flop{Name: "count", Bit: 3, Init: true, Q: flop.Q, Next: flop.Next}, flop)
	assert.Equal(t, origin, back.Origin(flop.Next.ID()))
	assert.Equal(t, netlist.Memory{Name: "ram", Role: netlist.RAM, AsGates: true, AddrWidth: 2, Width: 1, Reads: memory.Reads, Writes: memory.Writes}, memory)
	in := cycles{{1}, {1}, {3}, {1}, {3}, {1}}
	assert.Equal(t, runCycles(n, in...), runCycles(back, in...))
}

// refusals maps a file to a part of its error.
func refusals() map[string]string {
	const io = "input a 2; input b 3; output y 4;"
	with := func(lines string) string { return fileJSON(inverterJSON, moduleJSON("top", "top;"+io+lines)) }
	return map[string]string{
		"":                                        "f.json:1: this is no JSON netlist",
		"module top;":                             "write_json",
		"// adder\nmodule top;":                   "f.json:2: this is no JSON netlist",
		"{\"a\": \"\x83\\\x83g\"}":                "f.json:1: a string is not in UTF-8",
		"{}":                                      "f.json: the file holds no module",
		"{\n\"modules\": {":                       "f.json:2: expected a string, found the end of the file",
		`{"modules": {}} {`:                       `expected the end of the file, found "{"`,
		`{"a": tru}`:                              `expected a value, found "tru"`,
		`{"a": "\q"}`:                             "invalid character",
		`{"a": 1 /* }`:                            "expected a whole comment",
		`{"modules": {"m": {}, "m": {}}}`:         `two modules named "m"`,
		topJSON("input a 2; input a 3"):           `two ports named "a"`,
		topJSON("blackbox"):                       "top module is unknown",
		fileJSON(moduleJSON("m", "m")):            "top module is unknown",
		with("$_DLATCH_P_ E=2 D=3 Q=4"):           `cell "c0" ($_DLATCH_P_) of module "top" at top.v:7 is a latch, which holds "y": assign`,
		with("$_XOR_ A=2 B=4 Y=4"):                `at top.v:7 is in a combinational loop through "y": break`,
		with("$_BUF_ A=4 Y=4"):                    "combinational loop",
		with("$_NOT_ A=2 Y=3"):                    `drives "b", which has two drivers, the other being port "b": assign`,
		with("$_NOT_ A=2 Y=one"):                  "two drivers, the other being a constant",
		with("inout p 5; $_NOT_ A=2 Y=5"):         `drives the inout port "p": split`,
		with("SB_LUT4 O=4"):                       "(SB_LUT4) of module \"top\" at top.v:7 is a black box: give",
		fileJSON(moduleJSON(`$abstract\top`, "")): "the design was never elaborated, so its modules are empty: run `hierarchy -top TOP`",
		fileJSON(moduleJSON(`$abstract\m`, ""), moduleJSON("top", "m")): "is of a module that was never elaborated",
		with("$fsm"):                                                            "run `fsm_map`",
		with("$future Y=4"):                                                     "run `techmap`",
		with("$_AND_ A=2 Y=4"):                                                  "lacks the connection B",
		with("$_AND_ A=2,3 B=3 Y=4"):                                            "has 2 bits at A, where 1 belong",
		with("$dff CLK=2 D=3 Q=4"):                                              "lacks the parameter CLK_POLARITY",
		with("$pmux A=2 B=3 S=2,3 Y=4"):                                         "widths do not fit",
		with("inverter b=2"):                                                    `connects "b", which is no port of module "inverter"`,
		with("inverter a=2 y=4,5"):                                              "connects 2 bits to port \"y\", which has 1: run `hierarchy",
		with("inverter a=2 y=4 W:3"):                                            "sets the parameter W, which was never applied",
		with("$_DFF_P_ C=2 D=2 Q=4"):                                            `reads the clock "a" as data`,
		with("$_DFF_P_ C=4 D=2 Q=4"):                                            "gated or derived clock",
		with("$memrd MEMID:'m DATA=4"):                                          `uses the memory "m", which the file does not declare`,
		with("output c 2; $_DFF_P_ C=2 D=3 Q=4"):                                `output "c" carries the clock "a"`,
		with("$_DFF_P_ C=2 D=5 Q=4; $_DFF_P_ C=3 D=4 Q=5"):                      `is clocked by "b", and cell "c0"`,
		with("$_DFF_P_ C=2 D=5 Q=4; $_DFF_N_ C=2 D=4 Q=5"):                      `opposite edges of "a"`,
		with("$_DFF_P_ C=2 D=3 Q=4; net p 4 0; net q 4 1"):                      `"q" and "p" are one flip-flop with two initial values`,
		with("memory m 1 0 2; $memwr MEMID:'m ADDR=2 DATA=3 EN=one"):            `writes the memory "m" without a clock`,
		with("memory m 1 0 2; $meminit MEMID:'m ADDR=2 DATA=3"):                 "contents that are not constant",
		fileJSON(moduleJSON("a", "top; b"), moduleJSON("b", "a")):               `makes module "a" contain itself`,
		strings.Replace(topJSON("output y one"), `"1"`, `"2"`, 1):               `a bit is a number, "0", "1", "x" or "z", not "2"`,
		strings.Replace(topJSON("output y one"), `: "output"`, `: "buffer"`, 1): `has the direction "buffer"`,
	}
}

func TestRefusals(t *testing.T) {
	for text, message := range refusals() {
		_, err := readText(text)
		assert.ErrorContains(t, err, message, text)
	}
	_, err := ReadFile("absent.json", ReadOptions{})
	assert.ErrorIs(t, err, os.ErrNotExist)
}

// towerJSON has levels of modules, each with some copies of the one below.
func towerJSON(levels, copies int, bottom string) string {
	modules := []string{moduleJSON("m0", bottom)}
	for level := range levels - 1 {
		modules = append(modules, moduleJSON(fmt.Sprint("m", level+1), strings.Repeat(fmt.Sprintf("m%d;", level), copies)))
	}
	return fileJSON(modules...)
}

func TestLimits(t *testing.T) {
	const tooLarge = "larger than the limit of 16777216 gates and nets"
	memory := func(size int) string { return fmt.Sprintf("$mem_v2 WIDTH:16 SIZE:%d ABITS:0 WR_ADDR= RD_ADDR=", size) }
	for text, message := range map[string]string{
		`{"a": ` + strings.Repeat("[", 1000):                 "nest deeper than the limit of 64",
		topJSON("input " + strings.Repeat("n", 4097) + " 2"): "longer than the limit of 4096 bytes",
		topJSON("input a 2-65538"):                           `"a" is wider than the limit of 65536 bits`,
		topJSON(memory(1<<20 + 1)):                           "memories are larger than the limit of 16777216 bits",
		towerJSON(3, 2, memory(1<<19)):                       "memories are larger",
		towerJSON(257, 1, ""):                                "deeper than the limit of 256 modules",
		towerJSON(100, 2, ""):                                tooLarge,
		topJSON("$mul A=2-9999 B=2-9999 Y=10000-19999"):      tooLarge,
		topJSON("$div A=2-9999 B=2-9999 Y=10000"):            tooLarge,
		topJSON("$pow A=2-500 B=2-500 Y=1000-1500"):          tooLarge,
		topJSON("$lut A=2-100 Y=101 LUT:1"):                  tooLarge,
		`{"a": "` + strings.Repeat("x", 1<<24+1<<5):          "longer than the limit",
	} {
		_, err := readText(text)
		assert.ErrorContains(t, err, message, "%.200s", text)
	}
	mustRead(t, towerJSON(256, 1, memory(1<<20)+"; input a 2-65537"))

	path := filepath.Join(t.TempDir(), "sparse.json")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	require.NoError(t, os.Truncate(path, maxFileBytes+1))
	_, err := ReadFile(path, ReadOptions{})
	assert.ErrorContains(t, err, "the file is larger than the limit of 2147483648 bytes")
}
