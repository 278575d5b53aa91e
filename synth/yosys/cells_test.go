package yosys

import (
	"fmt"
	"math/bits"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/netlist"
)

func TestGates(t *testing.T) {
	// Bit i of a table is the output for the inputs i, with A lowest.
	for cell, table := range map[string]uint64{
		"$_BUF_ A=2": 0xaaaa, "$_NOT_ A=2": 0x5555, "$_AND_ A=2 B=3": 0x8888, "$_NAND_ A=2 B=3": 0x7777,
		"$_OR_ A=2 B=3": 0xeeee, "$_NOR_ A=2 B=3": 0x1111, "$_XOR_ A=2 B=3": 0x6666, "$_XNOR_ A=2 B=3": 0x9999,
		"$_ANDNOT_ A=2 B=3": 0x2222, "$_ORNOT_ A=2 B=3": 0xbbbb, "$_MUX_ A=2 B=3 S=4": 0xcaca, "$_NMUX_ A=2 B=3 S=4": 0x3535,
		"$_AOI3_ A=2 B=3 C=4": 0x0707, "$_OAI3_ A=2 B=3 C=4": 0x1f1f, "$_AOI4_ A=2 B=3 C=4 D=5": 0x0777, "$_OAI4_ A=2 B=3 C=4 D=5": 0x111f,
		"$_MUX4_ A=2 B=3 C=one D=x S=4 T=5": 0x0fca, "$_TBUF_ A=2 E=3": 0x8888, "$bwmux A=2 B=3 S=4": 0xcaca,
		"$lut A=2-5 LUT:'1001011011100001": 0x96e1, "$lut A=2-5 LUT:38625": 0x96e1, "$sop A=2,3 DEPTH:2 TABLE:'01101001": 0x6666,
		"$pmux A=2 B=3,one S=4,zero": 0xcaca, "$bmux A=2,3 S=4": 0xcaca, "$eqx A=2,3 B=one,x": 0, "$nex A=2,3 B=one,z": 0xffff,
		"$reduce_or A=": 0, "$reduce_and A=": 0xffff,
	} {
		n := mustRead(t, topJSON("input in 2-5; output y 6;"+cell+" Y=6"))
		for in := range uint64(16) {
			require.Equal(t, table>>in&1, runCycles(n, []uint64{in})[0], "%s at %04b", cell, in)
		}
	}
}

func TestOperators(t *testing.T) {
	truth := func(b bool) int64 { return int64(netlist.Bool(b)) }
	floorDiv := func(a, b int64) int64 { return a/b - truth(a%b != 0 && (a < 0) != (b < 0)) }
	shiftRight := func(a, by int64) int64 { return a >> max(by, 0) << max(-by, 0) }
	operators := map[string]func(a, b int64) int64{
		"$not": func(a, _ int64) int64 { return ^a }, "$neg": func(a, _ int64) int64 { return -a },
		"$add": func(a, b int64) int64 { return a + b }, "$sub": func(a, b int64) int64 { return a - b },
		"$mul": func(a, b int64) int64 { return a * b }, "$xnor": func(a, b int64) int64 { return ^(a ^ b) },
		"$div": func(a, b int64) int64 { return a / b }, "$mod": func(a, b int64) int64 { return a % b },
		"$divfloor": floorDiv, "$modfloor": func(a, b int64) int64 { return a - b*floorDiv(a, b) },
		"$lt": func(a, b int64) int64 { return truth(a < b) }, "$ge": func(a, b int64) int64 { return truth(a >= b) },
		"$eq": func(a, b int64) int64 { return truth(a == b) }, "$logic_and": func(a, b int64) int64 { return truth(a != 0 && b != 0) },
		"$shl": func(a, b int64) int64 { return a << (b & 7) }, "$sshr": func(a, b int64) int64 { return a >> (b & 7) },
		"$shr": func(a, b int64) int64 { return a & 63 >> (b & 7) }, "$shift": func(a, b int64) int64 { return shiftRight(a&63, b) },
		"$shiftx":     func(a, b int64) int64 { return shiftRight(a&15, b) },
		"$reduce_xor": func(a, _ int64) int64 { return int64(bits.OnesCount64(uint64(a&15)) & 1) },
	}
	for name, operator := range operators {
		for signed := range int64(2) {
			n := mustRead(t, topJSON(fmt.Sprintf("input a 2-5; input b 6-8; output y 9-14; %s A=2-5 B=6-8 Y=9-14 A_SIGNED:%d B_SIGNED:%[2]d", name, signed)))
			for in := range int64(128) {
				a, b := in&15-signed*(in&8)*2, in>>4-signed*(in>>6)*8
				if b != 0 {
					require.Equal(t, uint64(operator(a, b)&63), runCycles(n, []uint64{uint64(a), uint64(b)})[0], "%d %s %d", a, name, b)
				}
			}
		}
	}
}

func TestFlipFlops(t *testing.T) {
	// The inputs are d, r and e, and q starts as 1.
	in := cycles{{0, 0, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 0}, {1, 0, 1}, {1, 1, 1}, {0, 0, 0}}
	for cell, want := range map[string][]uint64{
		"$_DFF_P_ C=2":               {1, 0, 0, 1, 1, 1, 1},
		"$_DFF_N_ C=2":               {1, 0, 0, 1, 1, 1, 1},
		"$_FF_":                      {1, 0, 0, 1, 1, 1, 1},
		"$_DFF_P_ C=zero":            {1, 1, 1, 1, 1, 1, 1},
		"$_DFFE_PN_ C=2 E=5":         {1, 0, 0, 0, 1, 1, 1},
		"$_SDFF_PN1_ C=2 R=4":        {1, 1, 1, 1, 1, 1, 1},
		"$_SDFFE_PP0P_ C=2 R=4 E=5":  {1, 1, 0, 1, 0, 1, 0},
		"$_SDFFCE_PP0P_ C=2 R=4 E=5": {1, 1, 0, 1, 1, 1, 0},
		"$_DFF_PP0_ C=2 R=4":         {1, 0, 0, 0, 0, 0, 0},
		"$_DFFSR_PPP_ C=2 S=5 R=4":   {1, 1, 1, 0, 1, 0, 0},
		"$_ALDFF_PP_ C=2 L=4 AD=5":   {1, 0, 0, 0, 0, 1, 1},
		"$sdffce CLK=2 SRST=4 EN=5 CLK_POLARITY:1 SRST_POLARITY:1 EN_POLARITY:1 SRST_VALUE:0": {1, 1, 0, 1, 1, 1, 0},
		"$adffe CLK=2 ARST=4 EN=5 CLK_POLARITY:1 ARST_POLARITY:1 EN_POLARITY:1 ARST_VALUE:0":  {1, 1, 0, 0, 0, 0, 0},
	} {
		n := mustRead(t, topJSON("input clk 2; input d 3; input r 4; input e 5; output q 6; net alias 6 1;"+cell+" D=3 Q=6"))
		assert.Equal(t, "clk", n.Clock, cell)
		assert.Equal(t, want, runCycles(n, in...), cell)
	}
}

const memoryPorts = "input clk 2; input wa 3-5; input d 6,7; input en 8,9; input ra 10-12; output q 13,14;"

func TestMemories(t *testing.T) {
	// Three words from address 2, which start as 1, 2 and 3. The inputs are wa, d, en and ra.
	in := cycles{{2, 2, 3, 2}, {3, 1, 1, 2}, {6, 0, 3, 3}, {4, 0, 2, 2}, {0, 0, 0, 4}, {0, 0, 0, 4}}
	const packed = " MEMID:'m WIDTH:2 SIZE:3 OFFSET:2 ABITS:3 INIT:'111001 WR_CLK_ENABLE:1 WR_CLK_POLARITY:1 RD_CLK_POLARITY:1 " +
		"WR_CLK=2 WR_ADDR=3-5 WR_DATA=6,7 WR_EN=8,9 RD_CLK=2 RD_EN=one RD_ADDR=10-12 RD_DATA=13,14"
	const separate = "memory m 2 2 3; $meminit_v2 MEMID:'\\m PRIORITY:2 ADDR=zero,zero,one DATA=one,zero EN=one,zero;" +
		"$meminit MEMID:'\\m PRIORITY:1 ADDR=zero,one DATA=one,zero,zero,one,zero,one;" +
		"$memwr_v2 MEMID:'\\m PORTID:0 CLK_ENABLE:1 CLK_POLARITY:1 CLK=2 ADDR=3-5 DATA=6,7 EN=8,9;"
	withinCycle, clocked, transparent := []uint64{1, 2, 3, 2, 1, 1}, []uint64{0, 1, 2, 3, 2, 1}, []uint64{2, 2, 2, 3, 2, 1}
	for cells, want := range map[string][]uint64{
		"$mem_v2" + packed:                 withinCycle,
		"$mem_v2 RD_CLK_ENABLE:1" + packed: clocked,
		"$mem RD_CLK_ENABLE:1" + packed:    clocked,
		"$mem_v2 RD_CLK_ENABLE:1 RD_TRANSPARENCY_MASK:1 RD_INIT_VALUE:2" + packed:                                                         transparent,
		separate + "$memrd MEMID:'\\m ADDR=10-12 DATA=13,14":                                                                              withinCycle,
		separate + "$memrd_v2 MEMID:'\\m CLK_ENABLE:1 CLK_POLARITY:1 TRANSPARENCY_MASK:1 INIT_VALUE:2 CLK=2 EN=one ADDR=10-12 DATA=13,14": transparent,
	} {
		n := mustRead(t, topJSON(memoryPorts+cells))
		assert.Equal(t, want, runCycles(n, in...), cells)
		assert.Len(t, n.Memories, 2, "one for each enable")
	}
}

func TestMemoryStaysWholeWhereItsEnablesAreEqual(t *testing.T) {
	n := mustRead(t, topJSON(memoryPorts+"memory m 2 0 8; $memrd MEMID:'m ADDR=10-12 DATA=13,14;"+
		"$memwr_v2 MEMID:'m CLK_ENABLE:1 CLK_POLARITY:1 CLK=2 ADDR=3-5 DATA=6,7 EN=15,16;"+
		"$mux A=zero,zero B=17,18 S=8 Y=15,16; $mux A=zero,zero B=one,one S=9 Y=17,18"))
	require.Len(t, n.Memories, 1)
	assert.Equal(t, []int{3, 2}, []int{n.Memories[0].AddrWidth, n.Memories[0].Width})
	assert.Empty(t, n.Flops)
}
