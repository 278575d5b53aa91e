package netfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/vsp/vsp/synth/netlist"
)

func writeFile(t *testing.T, path, contents string) string {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, []byte(contents), 0o600))
	return path
}

func mustRead(t *testing.T, name, contents string) *netlist.Netlist {
	t.Helper()
	file, err := Read(writeFile(t, filepath.Join(t.TempDir(), name), contents), Options{})
	require.NoError(t, err, contents)
	return file.Netlist
}

// run spreads each number over all inputs for a cycle, and returns all outputs of each cycle as one number.
func run(n *netlist.Netlist, cycles ...uint64) (results []uint64) {
	sim := netlist.NewSimulator(n)
	var outputs []netlist.Lit
	for _, port := range n.Outputs {
		outputs = append(outputs, port.Bits...)
	}
	for _, number := range cycles {
		for _, port := range n.Inputs {
			for _, bit := range port.Bits {
				sim.Set(bit, netlist.AllLanes(number&1 == 1))
				number >>= 1
			}
		}
		sim.Settle()
		results = append(results, sim.Uint(outputs, 0))
		sim.Tick()
	}
	return results
}

func portNames(n *netlist.Netlist) string {
	var names []string
	for _, ports := range [][]netlist.Port{n.Inputs, n.Outputs} {
		for _, port := range ports {
			names = append(names, fmt.Sprintf("%s:%d", port.Name, len(port.Bits)))
		}
	}
	return strings.Join(names, " ")
}

const (
	halfAdderASCII   = "aag 5 2 0 2 3\n2\n4\n10\n6\n10 7 9\n6 2 4\n8 3 5\n"
	halfAdderBinary  = "aig 5 2 0 2 3\n10\n6\n\x02\x02\x03\x02\x01\x02"
	halfAdderBristol = "2 4\n2 1 1\n1 2\n\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n"
	halfAdderBLIF    = ".model h\n.inputs a b\n.outputs s c\n.names a b s\n01 1\n10 1\n.names a b c\n11 1\n.end\n"
)

func TestFilesReadAlikeHoweverTheyAreSaved(t *testing.T) {
	inUTF16 := func(text string) string {
		encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	for extension, clean := range map[string]string{".aag": halfAdderASCII, ".bristol": halfAdderBristol, ".blif": halfAdderBLIF} {
		for _, text := range []string{
			clean, "\ufeff" + clean, inUTF16(clean), strings.TrimSpace(clean),
			strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.ReplaceAll(clean, "\n", "\n\n"),
			"# title \\\n" + strings.ReplaceAll(clean, "\n", " # remark\n"),
			strings.ReplaceAll(clean, " ", " \\\r\n  "), strings.ReplaceAll(clean, " ", "\t "),
		} {
			for _, name := range []string{"adder" + extension, "adder.txt"} {
				assert.Equal(t, []uint64{0, 1, 1, 2}, run(mustRead(t, name, text), 0, 1, 2, 3), "%s: %q", name, text)
			}
		}
	}
	for _, text := range []string{halfAdderBinary, "\ufeff" + halfAdderBinary, halfAdderBinary + "c\x00\xff\r\n"} {
		assert.Equal(t, []uint64{0, 1, 1, 2}, run(mustRead(t, "adder", text), 0, 1, 2, 3), "%q", text)
	}
}

// Latches that start at 1 and at an unknown value, a clock that nothing reads, and each kind of property.
const (
	shifterASCII  = "aag 4 2 2 1 0 1 1 1 1\n2\n4\n6 4 1\n8 6 8\n8\n6\n1\n2\n4\n5\n7\n" + shifterNames
	shifterBinary = "aig 4 2 2 1 0 1 1 1 1\n4 1\n6 8\n8\n6\n1\n2\n4\n5\n7\n" + shifterNames
	shifterNames  = "i0 clk\ni1 data in\r\nl0 first\nc0 always\nj0 live\nc\ni0 not a symbol\n"
)

func TestLatchesAndSymbolsOfAIGER(t *testing.T) {
	for _, text := range []string{shifterASCII, shifterBinary} {
		n := mustRead(t, "shifter.aig", text)
		assert.Equal(t, "data in:1 o0:1 b0:1 always:1", portNames(n))
		assert.Equal(t, "clk", n.Clock)
		assert.Equal(t, []uint64{0b110, 0b101, 0b110, 0b111}, run(n, 0, 1, 1, 0))
	}
}

const everyBristolGate = "4 9\n2 2 2\n2 3 2\n4 2 0 1 2 3 4 5 MAND\n1 1 0 6 INV\n1 1 1 7 EQ\n1 1 3 8 EQW\n"

func TestGatesOfBristolFashion(t *testing.T) {
	n := mustRead(t, "gates.txt", everyBristolGate)
	assert.Equal(t, "in0:2 in1:2 out0:3 out1:2", portNames(n))
	for number := range uint64(16) {
		a, b := number&3, number>>2
		assert.Equal(t, []uint64{a&b | ^a&1<<2 | 1<<3 | b>>1<<4}, run(n, number))
	}
	older := mustRead(t, "older.txt", "1 3\n2 0 1\n\n2 1 0 1 2 AND\n")
	assert.Equal(t, "in0:2 out0:1", portNames(older))
	assert.Equal(t, []uint64{0, 0, 0, 1}, run(older, 0, 1, 2, 3))
}

var refusals = map[Format]map[string]string{
	AIGER: {
		"":                                     ":1: the file ends where the header",
		"aag 1 1 0":                            ":1: expected the header",
		"agg 0 0 0 0 0":                        ":1: expected the header",
		"aig 99999999999999999999 0 0 0 0":     ":1: the number of variables is 99999999999999999999, above the limit",
		"aig 8000000 8000000 0 0 0":            ":1: the number of inputs is 8000000, above the limit",
		"aag 1 2 0 0 0":                        ":1: the header has 2 inputs, latches and gates, but only 1 variables",
		"aag 1 1 0 1 0\n2\n":                   ":2: the file ends where an output belongs",
		"aag 1 1 0 0 0\n3":                     ":2: 3 cannot be defined",
		"aag 1 1 0 0 0\n-2":                    `:2: expected a literal, found "-2"`,
		"aag 2 2 0 0 0\n2\n2":                  ":3: literal 2 is defined twice; the other is on line 2",
		"aag 1 0 0 1 0\n4":                     ":2: a literal is 4, above the limit of 3",
		"aag 1 0 0 1 0\n3":                     ":2: literal 2 is read, but no input, latch or gate defines it",
		"aag 2 0 1 0 0\n2 0 4":                 ":2: a latch starts as 0, as 1, or as its own literal 2",
		"aag 2 1 0 1 1\n2\n4\n4 2 5":           ":4: gate 4 is in a combinational loop",
		"aag 1 1 0 0 0\n2\ni1 x":               ":3: expected a symbol",
		"aag 2 2 0 0 0\n2\n4\ni0 x\ni1 x":      `:5: there are two inputs named "x"`,
		halfAdderASCII + "12 2 4":              ":9: expected a symbol",
		halfAdderBinary[:21]:                   ":4: the file ends within binary gate 2 of 3",
		"aig 1 0 0 0 1\n\x7f\x00":              ":1: binary gate 1 of 1 is damaged",
		"aig 5 2 0 2 3\r\n10\r\n6\r\n\x02\x02": ":1: this is binary AIGER that was converted like text",
	},
	Bristol: {
		"":                                 ":1: Bristol Fashion begins with two numbers",
		"1 99999999":                       ":1: the number of wires is 99999999, above the limit",
		"1 3\n2 1\n1 1":                    ":2: expected the widths of 2 inputs, found 1",
		"1 3\n1 70000\n1 1":                ":2: the width of a port is 70000, above the limit",
		"1 3\n1 4\n1 1":                    ":2: the ports have more bits than the 3 wires",
		"1 3\n1 2\n1 1":                    ":3: the file ends after 0 of its 1 gates",
		"0 3\n1 2\n1 1":                    ":3: no gate drives wire 2, which is bit 0 of output 0",
		"1 3\n1 2\n1 1\n2 1 0 1 2 OR":      `:4: unknown gate "OR"`,
		"1 3\n1 2\n1 1\n2 1 0 2 AND":       ":4: a gate with 2 inputs and 1 outputs has 6 fields, not 5",
		"1 3\n1 2\n1 1\n1 1 0 2 AND":       ":4: AND cannot have 1 inputs and 1 outputs",
		"1 3\n1 2\n1 1\n1 1 2 2 INV":       ":4: wire 2 is read before a gate drives it",
		"1 3\n1 2\n1 1\n1 1 0 1 INV":       ":4: wire 1 has two drivers",
		"1 3\n1 2\n1 1\n1 1 0 3 INV":       ":4: there is no wire 3",
		"1 3\n1 2\n1 1\n1 1 2 2 EQ":        ":4: the constant of EQ is 2",
		halfAdderBristol + "2 1 0 1 3 AND": ":7: the file goes on after the 2 gates",
	},
}

func TestFaultsAreToldWithTheirLine(t *testing.T) {
	for format, cases := range refusals {
		for text, want := range cases {
			_, err := parse("f", []byte(text), format, Options{})
			assert.ErrorContains(t, err, "f"+want, "%q", text)
		}
	}
}

func TestALargeFileIsRefusedUnread(t *testing.T) {
	path := writeFile(t, filepath.Join(t.TempDir(), "large.blif"), "")
	require.NoError(t, os.Truncate(path, maxFileBytes+1))
	_, err := Read(path, Options{})
	assert.ErrorContains(t, err, "large.blif: the file is larger than the limit")
}

func FuzzAIGER(f *testing.F) {
	fuzz(f, AIGER, halfAdderASCII, halfAdderBinary, shifterASCII, shifterBinary)
}

func FuzzBristol(f *testing.F) { fuzz(f, Bristol, halfAdderBristol, everyBristolGate) }

// fuzz requires a file to be refused by its name, or to run.
func fuzz(f *testing.F, format Format, seeds ...string) {
	for _, text := range seeds {
		f.Add(text)
	}
	for text := range refusals[format] {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse("f", []byte(text), format, Options{})
		if err != nil {
			require.ErrorContains(t, err, "f:")
			return
		}
		run(file.Netlist, 1, 2)
	})
}
