package protocol

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/netlist"
)

func TestMemoriesThatBecomeGatesCountAsNodes(t *testing.T) {
	for name, c := range map[string]struct {
		asGates bool
		writes  int
		clear   string
		refused bool
	}{
		"plain":                {writes: 1},
		"cleared by the reset": {writes: 1, clear: "reset"},
		"cleared by a signal":  {writes: 1, clear: "signal", refused: true},
		"two write ports":      {writes: 2, refused: true},
		"made of gates":        {asGates: true, refused: true},
	} {
		n := netlist.New(name)
		clears := map[string]netlist.Lit{"reset": n.AddInput("reset", 1)[0], "signal": n.AddInput("signal", 1)[0]}
		memory := n.AddMemory(netlist.Memory{Name: "m", Width: 8, AddrWidth: 8, AsGates: c.asGates})
		n.Memories[memory].Clear = clears[c.clear]
		in := n.AddInput("in", 10)
		n.AddOutput("out", n.AddRead(memory, in[:8]))
		for port := range c.writes {
			n.AddWrite(memory, in[:8], in[:8], in[8+port])
		}
		err := Limits{Nodes: 1000}.check(&eval.Design{Netlist: n, Reset: "reset"})
		if c.refused {
			assert.ErrorContains(t, err, "nodes, more than the limit of 1000", name)
		} else {
			assert.NoError(t, err, name)
		}
	}
}
