package tests

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/yosys"
)

// cellBench is a module with one output for each cell, whose inputs are random parts of one wide port.
type cellBench struct {
	random *rand.Rand
	ports  []string
	body   strings.Builder
}

const cellBenchInputs = 96

// add takes pins as NAME:WIDTH, with a > in front for an output. A pin without a width is the clock.
func (b *cellBench) add(kind, parameters string, pins ...string) {
	var connections []string
	instance := fmt.Sprintf("%s_%d", strings.Trim(kind, "$_"), len(b.ports))
	for _, pin := range pins {
		var width int
		name, digits, _ := strings.Cut(strings.TrimPrefix(pin, ">"), ":")
		_, _ = fmt.Sscan(digits, &width)
		signal := "clk"
		if strings.Contains(kind, "_N") {
			signal = "~clk" // so that a flip-flop for the falling edge acts when the others do
		}
		if pin[0] == '>' {
			signal = instance + "_" + name
			b.ports = append(b.ports, fmt.Sprintf("output [%d:0] %s", width-1, signal))
		} else if width > 0 {
			signal = fmt.Sprintf("in[%d +: %d]", b.random.IntN(cellBenchInputs-width), width)
		}
		connections = append(connections, fmt.Sprintf(".%s(%s)", name, signal))
	}
	if parameters != "" {
		parameters = "#(" + regexp.MustCompile(`(\w+)=(\S+)`).ReplaceAllString(strings.ReplaceAll(parameters, " ", " , "), ".$1($2)") + ")"
	}
	fmt.Fprintf(&b.body, "\\%s %s %s (%s);\n", kind, parameters, instance, strings.Join(connections, ", "))
}

func (b *cellBench) addWords(kind, format string, args ...any) {
	parameters, pins, _ := strings.Cut(fmt.Sprintf(format, args...), " | ")
	b.add(kind, parameters, strings.Fields(pins)...)
}

func (b *cellBench) width() int { return 1 + b.random.IntN(7) }

func (b *cellBench) digits(count int) string {
	return fmt.Sprintf("%d'b%s", count, digitsOf(count, func(int) bool { return b.random.IntN(2) == 1 }))
}

// addSingleBitCells adds every gate and flip-flop that Yosys's own library of models declares.
func (b *cellBench) addSingleBitCells(models string) (count int) {
	for _, match := range regexp.MustCompile(`(?m)^module \\(\S+) \((.*)\);`).FindAllStringSubmatch(models, -1) {
		kind, pins := match[1], strings.Split(match[2], ", ")
		if strings.HasPrefix(kind, "$_DLATCH") || strings.HasPrefix(kind, "$_SR_") || kind == "$_FF_" {
			continue
		}
		last := len(pins) - 1
		for i, pin := range pins {
			if pin != "C" || pins[last] != "Q" {
				pins[i] += ":1"
			}
		}
		pins[last] = ">" + pins[last]
		b.add(kind, "", pins...)
		count++
	}
	return count
}

func (b *cellBench) addOperators(signed int) {
	const binary = "A_SIGNED=%d B_SIGNED=%d A_WIDTH=%d B_WIDTH=%d Y_WIDTH=%d | A:%[3]d B:%[4]d >Y:%[5]d"
	for kind := range strings.FieldsSeq("$not $pos $neg $logic_not $reduce_and $reduce_or $reduce_xor $reduce_xnor $reduce_bool") {
		b.addWords(kind, "A_SIGNED=%d A_WIDTH=%d Y_WIDTH=%d | A:%[2]d >Y:%[3]d", signed, b.width(), b.width())
	}
	for kind := range strings.FieldsSeq("$and $or $xor $xnor $lt $le $eq $ne $eqx $nex $ge $gt $add $sub $mul $div $mod $divfloor $modfloor $logic_and $logic_or") {
		b.addWords(kind, binary, signed, signed, b.width(), b.width(), b.width())
	}
	for kind := range strings.FieldsSeq("$shl $shr $sshl $sshr") {
		b.addWords(kind, binary, signed, 0, b.width(), 1+b.random.IntN(4), b.width())
	}
	b.addWords("$shift", binary, signed, b.random.IntN(2), b.width(), 1+b.random.IntN(4), b.width())
	b.addWords("$shiftx", binary, 0, signed, b.width(), 1+b.random.IntN(4), b.width())
	b.addWords("$pow", binary, signed, signed, b.width(), 1+b.random.IntN(4), b.width())
	b.addWords("$alu", binary+" CI:1 BI:1 >X:%[5]d >CO:%[5]d", signed, signed, b.width(), b.width(), b.width())
}

func (b *cellBench) addOtherWords() {
	w, s := b.width(), 1+b.random.IntN(3)
	b.addWords("$mux", "WIDTH=%d | A:%[1]d B:%[1]d S:1 >Y:%[1]d", w)
	b.addWords("$pmux", "WIDTH=%d S_WIDTH=%d | A:%[1]d B:%[3]d S:%[2]d >Y:%[1]d", w, s, w*s)
	b.addWords("$bmux", "WIDTH=%d S_WIDTH=%d | A:%d S:%[2]d >Y:%[1]d", w, s, w<<s)
	b.addWords("$demux", "WIDTH=%d S_WIDTH=%d | A:%[1]d S:%[2]d >Y:%[3]d", w, s, w<<s)
	b.addWords("$tribuf", "WIDTH=%d | A:%[1]d EN:1 >Y:%[1]d", w)
	b.addWords("$slice", "OFFSET=%d A_WIDTH=%d Y_WIDTH=%d | A:%[2]d >Y:%[3]d", s, w+s+1, w)
	b.addWords("$concat", "A_WIDTH=%d B_WIDTH=%d | A:%[1]d B:%[2]d >Y:%[3]d", w, s, w+s)
	b.addWords("$lut", "WIDTH=%d LUT=%s | A:%[1]d >Y:1", w, b.digits(1<<w))
	b.addWords("$sop", "WIDTH=2 DEPTH=%d TABLE=%s | A:2 >Y:1", s, b.digits(4*s))
	b.addWords("$fa", "WIDTH=%d | A:%[1]d B:%[1]d C:%[1]d >X:%[1]d >Y:%[1]d", w)
	b.addWords("$lcu", "WIDTH=%d | P:%[1]d G:%[1]d CI:1 >CO:%[1]d", w)
	// A product of 3 and 2 bits, and a term of 3, each with random signs.
	config := fmt.Sprintf("16'b0011%02b1011%02b0010", b.random.IntN(4), b.random.IntN(4))
	b.addWords("$macc", "A_WIDTH=8 B_WIDTH=%d Y_WIDTH=%d CONFIG=%s CONFIG_WIDTH=16 | A:8 B:%[1]d >Y:%[2]d", s, w, config)
}

// addNewerWords adds the cells that only a newer Yosys has, if its library of models declares them.
func (b *cellBench) addNewerWords(models string) {
	w := b.width()
	if strings.Contains(models, `module \$buf `) {
		b.addWords("$buf", "WIDTH=%d | A:%[1]d >Y:%[1]d", w)
		b.addWords("$bwmux", "WIDTH=%d | A:%[1]d B:%[1]d S:%[1]d >Y:%[1]d", w)
		b.addWords("$bweqx", "WIDTH=%d | A:%[1]d B:%[1]d >Y:%[1]d", w)
	}
	if strings.Contains(models, `module \$macc_v2 `) {
		// Products of 3 by 2 and of 1 by 4 bits, and addends of 5 and 2.
		b.addWords("$macc_v2", "NPRODUCTS=2 NADDENDS=2 A_WIDTHS=32'h10003 B_WIDTHS=32'h40002 C_WIDTHS=32'h20005 Y_WIDTH=%d "+
			"A_SIGNED=%s B_SIGNED=%[2]s C_SIGNED=%s PRODUCT_NEGATED=%s ADDEND_NEGATED=%s | A:4 B:6 C:7 >Y:%[1]d",
			w, b.digits(2), b.digits(2), b.digits(2), b.digits(2))
	}
}

func (b *cellBench) addRegisters() {
	for kind := range strings.FieldsSeq("$dff $dffe:EN $adff:ARST $adffe:ARST:EN $sdff:SRST $sdffe:SRST:EN $sdffce:SRST:EN " +
		"$aldff:ALOAD $aldffe:ALOAD:EN $dffsr:SET:CLR $dffsre:SET:CLR:EN") {
		controls, w := strings.Split(kind, ":"), b.width()
		parameters, pins := fmt.Sprintf("WIDTH=%d CLK_POLARITY=1'b1", w), fmt.Sprintf("CLK D:%d >Q:%[1]d", w)
		for _, control := range controls[1:] {
			parameters += fmt.Sprintf(" %s_POLARITY=%s", control, b.digits(1))
			switch control {
			case "SET", "CLR":
				pins += fmt.Sprintf(" %s:%d", control, w)
				continue
			case "ARST", "SRST":
				parameters += fmt.Sprintf(" %s_VALUE=%s", control, b.digits(w))
			case "ALOAD":
				pins += fmt.Sprintf(" AD:%d", w)
			}
			pins += " " + control + ":1"
		}
		b.add(controls[0], parameters, strings.Fields(pins)...)
	}
}

func TestCellsAgreeWithYosysModels(t *testing.T) { checkCells(t, 1) }

// checkCells simulates Yosys's models of its cells in Icarus. Asynchronous controls mean what async2sync makes of them.
func checkCells(t *testing.T, seed uint64) {
	needOracles(t, "yosys", "iverilog", "vvp")
	program, _ := exec.LookPath("yosys")
	program, err := filepath.EvalSymlinks(program)
	require.NoError(t, err)
	share := filepath.Join(filepath.Dir(program), "..", "share", "yosys")
	models, err := os.ReadFile(filepath.Join(share, "simcells.v"))
	require.NoError(t, err)

	wordModels, err := os.ReadFile(filepath.Join(share, "simlib.v"))
	require.NoError(t, err)

	b := &cellBench{random: rand.New(rand.NewPCG(seed, 0))}
	require.Greater(t, b.addSingleBitCells(string(models)), 120)
	for round := range 8 {
		b.addOperators(round % 2)
		b.addOtherWords()
		b.addNewerWords(string(wordModels))
		b.addRegisters()
	}
	folder := t.TempDir()
	verilog := fmt.Sprintf("module top(input clk, input [%d:0] in, %s);\n%sendmodule\n", cellBenchInputs-1, strings.Join(b.ports, ", "), &b.body)
	require.NoError(t, os.WriteFile(filepath.Join(folder, "top.v"), []byte(verilog), 0o600))
	runOracle(t, folder, "yosys", "-q", "-p", "read_verilog -icells top.v; write_json top.json; async2sync; write_verilog -noexpr -noattr models.v")
	run := runIcarus(t, folder, "top.json", 200, "models.v", filepath.Join(share, "simcells.v"), filepath.Join(share, "simlib.v"))
	file, err := yosys.ReadFile(filepath.Join(folder, "top.json"), yosys.ReadOptions{})
	require.NoError(t, err)
	assert.Less(t, run.compare(t, file.Netlist), 0.05, "too many bits are undefined for the comparison to mean much")
}
