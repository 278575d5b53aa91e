package yosys

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/netlist"
)

func FuzzRead(f *testing.F) {
	f.Add(l1JSON)
	f.Add(nestedJSON)
	for text := range refusals() {
		f.Add(text)
	}
	f.Fuzz(checkNeverPanics)
}

// FuzzCells mutates the short form of a module, and so gets past the syntax more often than FuzzRead.
func FuzzCells(f *testing.F) {
	for _, cell := range strings.Fields("$pos $neg $logic_or $bweqx $lt $eqx $shl $sshr $shift $shiftx $add $mul $divfloor $pow " +
		"$macc $mux $bwmux $pmux $bmux $demux $tribuf $slice $concat $lut $sop $alu $fa $lcu $aldffe $dffsre $adffe $dlatch $_MUX4_ inverter") {
		f.Add("input a 2-9; output y 10-13;" + cell + " A=2-5 B=6-9 C=2-5 S=2 EN=3 CI=2 BI=3 P=2-5 G=2-5 D=2-5 Y=10-13 A_SIGNED:1 B_SIGNED:1 " +
			"OFFSET:1 LUT:6 DEPTH:2 TABLE:9 CONFIG:'1010010010 CONFIG_WIDTH:10")
	}
	f.Add(memoryPorts + "$mem_v2 WIDTH:2 SIZE:3 OFFSET:-2 ABITS:3 INIT:57 WR_CLK_ENABLE:1 RD_CLK_ENABLE:1 RD_TRANSPARENCY_MASK:1 " +
		"WR_CLK=2 WR_ADDR=3-5 WR_DATA=6,7 WR_EN=8,9 RD_CLK=2 RD_EN=8 RD_ARST=9 RD_SRST=3 RD_ADDR=10-12 RD_DATA=13,14")
	f.Add(memoryPorts + "memory m 1 0 4; $meminit_v2 MEMID:'m ADDR=one DATA=one,x EN=one; $memrd MEMID:'m ADDR=10-12 DATA=13,14;" +
		"$memwr_v2 MEMID:'m PORTID:1 CLK_ENABLE:1 CLK=2 ADDR=3-5 DATA=6,7 EN=8,9")
	f.Add("input a 2-9; output y 10-13; $macc_v2 A=2-4 B=5,6 C=7-9 Y=10-13 NPRODUCTS:1 NADDENDS:1 A_WIDTHS:3 B_WIDTHS:2 C_WIDTHS:3 C_SIGNED:1")
	f.Add("input c 2; output q 4; net n 4 1; $_BUF_ A=2 Y=3; $_SDFFE_PN0P_ C=3 D=5 R=4 E=4 Q=4; inverter a=4 y=5")
	f.Fuzz(func(t *testing.T, lines string) {
		checkNeverPanics(t, fileJSON(inverterJSON, moduleJSON("top", "top;"+lines)))
	})
}

// checkNeverPanics reads within a small limit, and runs whatever is accepted.
func checkNeverPanics(t *testing.T, text string) {
	file, err := readWithin("f.json", strings.NewReader(text), ReadOptions{Signals: true}, 20_000)
	if err != nil {
		require.ErrorContains(t, err, "f.json:")
		return
	}
	for _, memory := range file.Netlist.Memories {
		if memory.Bits() > 1<<12 {
			return
		}
	}
	sim := netlist.NewSimulator(file.Netlist)
	sim.Settle()
	sim.Tick()
}
