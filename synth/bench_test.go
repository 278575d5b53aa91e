package synth_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/internal/circuits"
	"github.com/vsp/vsp/synth/netlist"
)

// largeCircuits have 100,000 gates or more, in shapes that are hard in different ways.
var largeCircuits = map[string]func(n *netlist.Netlist){
	"multiplier": func(n *netlist.Netlist) {
		n.AddOutput("out", arith.Multiply(n, n.AddInput("a", 160), n.AddInput("b", 160), 320, false))
	},
	"divider": func(n *netlist.Netlist) {
		quotient, remainder := arith.Divide(n, n.AddInput("a", 224), n.AddInput("b", 224), false)
		n.AddOutput("out", append(quotient, remainder...))
	},
	"chain": func(n *netlist.Netlist) {
		in := n.AddInput("in", 1000)
		last := in[0]
		for i := range 100_010 {
			last = n.Gate(netlist.And+netlist.Kind(i%3), [3]netlist.Lit{in[i*7%997], last, in[i%991]})
		}
		n.AddOutput("out", arith.Bus{last})
	},
	"shift register": func(n *netlist.Netlist) {
		last, enable := n.AddInput("in", 1)[0], n.AddInput("enable", 1)[0]
		for i := range 100_000 {
			q := n.AddFlop("q", i, false)
			n.SetNext(q, n.Mux(enable, last, q))
			last = q
		}
		n.AddOutput("out", arith.Bus{last})
	},
	"random": func(n *netlist.Netlist) {
		*n = *circuits.Random(1, circuits.Shape{Inputs: 2000, Outputs: 10, Gates: 170_000})
		var all arith.Bus
		for id := netlist.ID(2000); id < n.Len(); id += 9 {
			all = append(all, id.Lit())
		}
		n.AddOutput("more", all)
	},
}

func BenchmarkSynthesizeLarge(b *testing.B) {
	for name, build := range largeCircuits {
		b.Run(name, func(b *testing.B) {
			n := netlist.New(name)
			build(n)
			before, result := synth.Measure(n), n
			require.GreaterOrEqual(b, before.Bootstraps-before.Gates["MUX"], 100_000)
			for b.Loop() {
				result = synth.Synthesize(n, synth.Options{})
			}
			require.Empty(b, circuits.Differ(n, result, 20))
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys>>20), "MiB-from-the-system")
			b.ReportMetric(float64(before.Bootstraps), "bootstraps-before")
			b.ReportMetric(float64(synth.Measure(result).Bootstraps), "bootstraps-after")
		})
	}
}
