package costs

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/toolchain/internal/loader"
)

// scoreboard adds to a word of a memory, which the reset clears.
func scoreboard(c *hdl.Circuit) (scores *hdl.Memory) {
	p := c.Pipeline()
	look, add := p.Stage("LOOK"), p.Stage("ADD")
	scores = c.Memory("scores", 16, 4)
	c.When(c.Reset(), scores.Clear)

	look.Begin()
	player := hdl.Name(c, "player", c.Input("key", 4).Xor(c.Input("salt", 4)))
	score := scores.Read(player)
	c.Output("score", 4).Set(score)

	add.Begin()
	defer c.Module("adder").End()
	scores.Write(player, score.Add(c.Input("points", 4)))
	return scores
}

func elaborate(t *testing.T, design func(*hdl.Circuit)) *netlist.Netlist {
	n, err := hdl.Elaborate("top", design)
	require.NoError(t, err)
	return n
}

func measure(t *testing.T, n *netlist.Netlist) *Cycle {
	cycle, err := MeasureCycle("top", &loader.Design{Kind: loader.Netlist, Netlist: n}, eval.Options{Effort: 0.1})
	require.NoError(t, err)
	return cycle
}

func TestThePartsAddUpToTheWhole(t *testing.T) {
	cycle := measure(t, elaborate(t, func(c *hdl.Circuit) { scoreboard(c) }))
	require.Positive(t, cycle.Lifts)
	for _, parts := range [][]Work{cycle.Stages, cycle.Modules, cycle.Lines} {
		var sum Work
		for _, part := range parts {
			sum.Cost, sum.Lifts, sum.CMuxes = sum.Cost+part.Cost, sum.Lifts+part.Lifts, sum.CMuxes+part.CMuxes
		}
		assert.InDelta(t, cycle.Cost, sum.Cost, 0.05*float64(1+len(parts)), "each is rounded to a tenth")
		assert.Equal(t, []int{cycle.Lifts, cycle.CMuxes}, []int{sum.Lifts, sum.CMuxes})
	}
	assert.Equal(t, []string{"LOOK", "ADD"}, []string{cycle.Stages[0].Name, cycle.Stages[1].Name})
	assert.Equal(t, []Memory{{Name: "scores", Words: 16, Width: 4, Refreshes: cycle.Refreshes}}, cycle.Memories)

	address := cycle.Lifted[0]
	assert.Equal(t, "player[3:0]", address.Name+ranges(address.Bits), "an address must be lifted, whatever the mapper finds")
	assert.Regexp(t, `^costs/cycle_test.go:\d+$`, address.Line)
}

func TestEveryOperationHasAPrice(t *testing.T) {
	for field := range reflect.TypeFor[eval.Operations]().Fields() {
		var one eval.Operations
		reflect.ValueOf(&one).Elem().FieldByIndex(field.Index).SetInt(1)
		assert.Positive(t, one.Cost(), "Operations.Cost leaves out %s", field.Name)
	}
	assert.InDelta(t, 1, eval.Operations{Bootstraps: 1}.Cost(), 0, "the unit")
}

func TestAMemoryThatBecomesFlipFlopsSaysWhy(t *testing.T) {
	for reason, spoil := range map[string]func(*hdl.Circuit, *hdl.Memory){
		"2 write ports":  func(c *hdl.Circuit, m *hdl.Memory) { m.Write(c.Input("other", 4), hdl.Const(4, 1)) },
		"than the reset": func(c *hdl.Circuit, m *hdl.Memory) { c.When(c.Input("wipe", 1), m.Clear) },
	} {
		cycle := measure(t, elaborate(t, func(c *hdl.Circuit) { spoil(c, scoreboard(c)) }))
		assert.Contains(t, cycle.Memories[0].FlopsBecause, reason)
	}
}

func TestADesignCostsTheSameThroughAFileWithMemories(t *testing.T) {
	n := elaborate(t, func(c *hdl.Circuit) { scoreboard(c) })
	var text bytes.Buffer
	require.NoError(t, yosys.WriteWithMemories(&text, n))
	file, err := yosys.Read("top.json", &text, yosys.ReadOptions{})
	require.NoError(t, err)
	comparison, err := synth.Compare(t.Context(), n, file.Netlist)
	require.NoError(t, err)
	assert.Equal(t, synth.Equal, comparison.Verdict)

	direct, exported := measure(t, n), measure(t, file.Netlist)
	assert.Equal(t, direct.Memories, exported.Memories)
	assert.InEpsilon(t, direct.Cost, exported.Cost, 0.05)
}

func TestRanges(t *testing.T) {
	assert.Equal(t, []string{"", "[9,7:5,1:0]"}, []string{ranges(nil), ranges([]int{0, 1, 5, 6, 6, 7, 9})})
}
