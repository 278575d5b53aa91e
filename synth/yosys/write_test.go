package yosys_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/diagram"
	"github.com/vsp/vsp/synth/internal/circuits"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/yosys"
)

func writeAndRead(t *testing.T, n *netlist.Netlist) *yosys.File {
	var text bytes.Buffer
	require.NoError(t, yosys.Write(&text, n))
	file, err := yosys.Read("written.json", &text, yosys.ReadOptions{})
	require.NoError(t, err)
	return file
}

func TestWrittenFilesReadBackAsMeasured(t *testing.T) {
	for seed := range uint64(100) {
		n := circuits.Random(seed, circuits.Shape{Inputs: 5, Outputs: 8, Flops: int(seed % 5), Memories: int(seed % 3), Gates: 50})
		file := writeAndRead(t, n)
		require.Empty(t, circuits.Differ(n, file.Netlist, 64), "seed %d", seed)
		if len(n.Memories) > 0 {
			continue
		}
		for _, gate := range synth.GateTypes() {
			require.Equal(t, synth.Measure(n).Gates[gate], file.Cells["$_"+gate+"_"])
		}
	}
}

func TestWrittenNamesStayText(t *testing.T) {
	for _, name := range []string{"plain", `a"b\c`, "größe<&>", "0101", "$gate0"} {
		n := netlist.New(name)
		in := n.AddInput("clock", 1)
		origin := netlist.Origin{Module: name, Stage: name, File: "top.go", Line: 7}
		n.SetOrigin(origin)
		q := n.AddFlop(name, 2, true)
		n.SetNext(q, n.Xor(q, in[0]))
		n.AddOutput(name, []netlist.Lit{q.Not(), netlist.True, in[0]})

		read := writeAndRead(t, n).Netlist
		require.Empty(t, circuits.Differ(n, read, 8))
		flop := read.Flops[0]
		require.Equal(t, netlist.Flop{Name: name, Bit: 2, Init: true, Q: flop.Q, Next: flop.Next}, flop)
		require.Equal(t, origin, read.Origin(flop.Next.ID()))
	}
}

func TestStagesKeepTheirOrderThroughAFile(t *testing.T) {
	n, stages := netlist.New("backward"), []string{"FETCH", "01", "WRITE"}
	for _, stage := range stages {
		n.SetOrigin(netlist.Origin{Stage: stage})
	}
	in := n.AddInput("in", 4)
	value := in[3]
	for i, stage := range slices.Backward(stages) {
		n.SetOrigin(netlist.Origin{Stage: stage, File: "top.go", Line: 1})
		value = n.Xor(value, in[i])
	}
	n.AddOutput("out", []netlist.Lit{value})

	read := writeAndRead(t, n).Netlist
	require.Equal(t, stages, read.Stages())
	var reported []string
	for _, stage := range synth.Measure(read).Stages {
		reported = append(reported, stage.Name)
	}
	require.Equal(t, stages, reported)
	picture, err := diagram.Pipeline(read, read)
	require.NoError(t, err)
	require.Regexp(t, `(?s)>FETCH<.*>01<.*>WRITE<`, string(picture.SVG()))
}

func TestWriteRefusesWhatTheFormatCannotSay(t *testing.T) {
	n := netlist.New("twice")
	n.AddOutput("x", n.AddInput("x", 1))
	require.ErrorContains(t, yosys.Write(&bytes.Buffer{}, n), `two ports are named "x"`)

	n = netlist.New("cleared")
	n.AddMemory(netlist.Memory{Name: "m", Role: netlist.RAM, Width: 1})
	n.Memories[0].Clear = n.AddInput("clear", 1)[0]
	require.ErrorContains(t, yosys.Write(&bytes.Buffer{}, n), `memory "m" is cleared`)
}
