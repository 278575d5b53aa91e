package yosys

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/netlist"
)

func mustReadBLIF(t *testing.T, text string) *netlist.Netlist {
	t.Helper()
	file, err := ReadBLIF("f.blif", []byte(text), ReadOptions{Signals: true})
	require.NoError(t, err)
	return file.Netlist
}

func TestCoversOfBLIF(t *testing.T) {
	var all cycles
	for i := range uint64(8) {
		all = append(all, []uint64{i & 1, i >> 1 & 1, i >> 2})
	}
	for cover, want := range map[string][]uint64{
		"y":                            {0, 0, 0, 0, 0, 0, 0, 0},
		"y\n1":                         {1, 1, 1, 1, 1, 1, 1, 1},
		"y\n0":                         {0, 0, 0, 0, 0, 0, 0, 0},
		"a y\n0 1":                     {1, 0, 1, 0, 1, 0, 1, 0},
		"a b y\n10 1":                  {0, 1, 0, 0, 0, 1, 0, 0},
		"a b y\n10 0\n01 0":            {1, 0, 0, 1, 1, 0, 0, 1},
		"a a y\n10 1":                  {0, 0, 0, 0, 0, 0, 0, 0},
		"a b c y":                      {0, 0, 0, 0, 0, 0, 0, 0},
		"a b c y\n--- 1":               {1, 1, 1, 1, 1, 1, 1, 1},
		"a b c y\n1-0 1\n-11 1":        {0, 1, 0, 1, 0, 0, 1, 1},
		"a b c y\n1-0 0\n-11 0":        {1, 0, 1, 0, 1, 1, 0, 0},
		"a b \\\nc y # so\n1-\\\n0 1":  {0, 1, 0, 1, 0, 0, 0, 0},
		"a y\n1 1\n.exdc\n.names y\n1": {0, 1, 0, 1, 0, 1, 0, 1},
	} {
		n := mustReadBLIF(t, ".inputs a b\n.inputs c\n.outputs y\n.names "+cover)
		assert.Equal(t, want, runCycles(n, all...), cover)
	}
}

const nestedBLIF = `.model top
.inputs t
.outputs q t
.clock ck
.subckt flip a=q b=t y=next
.latch next q re ck 1
.names unread dangling
1 1
.end

.model flip
.inputs a b
.outputs y
.subckt $_XOR_ A=a B=b Y=x
.attr src "flip.v:1"
.conn x y
.end
`

func TestModelsAndLatchesOfBLIF(t *testing.T) {
	n := mustReadBLIF(t, nestedBLIF)
	assert.Equal(t, "ck", n.Clock)
	assert.Equal(t, []uint64{1, 0, 0, 1}, runCycles(n, cycles{{1}, {0}, {1}, {0}}...))
	assert.Equal(t, n.Inputs[0], n.Outputs[1], "an input may be an output too")

	for latch, first := range map[string]uint64{"": 0, "1": 1, "2": 0, "3": 0, "re NIL 1": 1} {
		n := mustReadBLIF(t, ".inputs d\n.outputs q\n.latch d q "+latch)
		assert.Equal(t, []uint64{first, 1, 0}, runCycles(n, cycles{{1}, {0}, {0}}...), latch)
	}
}

// blifRefusals follow three lines that declare the inputs a, b and the output y.
var blifRefusals = map[string]string{
	"":                                    `:3: "y" is read, but it is no input`,
	".names a x y\n11 1":                  `:4: "x" is read, but it is no input`,
	".names a y\n11 1":                    `:5: a row of "y" has 0, 1 or - for each of its 1 inputs`,
	".names a y\n2 1":                     `:5: a row of "y"`,
	".names a y\n1 1\n\n0 0":              `:7: the rows of "y" must all end in 1, or all in 0`,
	"11 1":                                `:4: expected a directive`,
	".names":                              `:4: .names needs the name of its output`,
	".names y\n.names y":                  `:5: the gate or latch "y" drives "y", which has two drivers`,
	".names a":                            `:4: the gate or latch "a" drives "a", which has two drivers, the other being port "a"`,
	".names a y y\n11 1":                  `:4: the gate or latch "y" is in a combinational loop`,
	".latch a":                            `:4: .latch takes an input and an output`,
	".latch a y 7":                        `:4: the initial value is 7`,
	".latch a y up b":                     `:4: the type of a latch is`,
	".latch a y ah b":                     `:4: the gate or latch "y" is a latch`,
	".latch x y re a\n.latch y x re b":    `more than one clock`,
	".gate nand2 A=a B=b O=y":             `:4: the file does not define the model "nand2"`,
	".subckt $lt A=a B=b Y=y":             `:4: "$lt" is one of Yosys's word-level cells`,
	".subckt top a":                       `:4: expected PORT=NET`,
	".subckt top a=a y=y":                 `:4: the .subckt "top" makes module "top" contain itself`,
	".end\n.names y":                      `:5: .names comes after .end`,
	".model top":                          `:4: there are two modules named "top"`,
	".nmaes y":                            `:4: unknown directive ".nmaes"`,
	".names " + strings.Repeat("n", 5000): `:4: the name "nnnn`,
}

const blifHead = ".model top\n.inputs a b\n.outputs y\n"

func TestBLIFIsRefusedWithItsLine(t *testing.T) {
	for body, want := range blifRefusals {
		_, err := ReadBLIF("f.blif", []byte(blifHead+body), ReadOptions{})
		assert.ErrorContains(t, err, want, "%.60s", body)
	}
	_, err := readBLIFWithin("f.blif", []byte(blifHead+".names a b y\n"+strings.Repeat("11 1\n", 1000)), ReadOptions{}, 1000)
	assert.ErrorIs(t, err, errSize)
}

func FuzzBLIF(f *testing.F) {
	f.Add(nestedBLIF)
	f.Add(blifHead + ".names a b x y\n1-0 0\n-11 0\n.subckt $_SDFFE_PP0P_ C=c D=y R=a E=b Q=x\n.inputs c")
	for body := range blifRefusals {
		f.Add(blifHead + body)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := readBLIFWithin("f.blif", []byte(text), ReadOptions{Signals: true}, 20_000)
		if err != nil {
			require.ErrorContains(t, err, "f.blif:")
			return
		}
		sim := netlist.NewSimulator(file.Netlist)
		sim.Settle()
		sim.Tick()
	})
}
