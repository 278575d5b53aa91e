package hdl_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/hdl/hdltest"
	"github.com/vsp/vsp/synth/netlist"
)

// block is a random nest of conditions, which can be both elaborated and run as Go.
type block struct {
	value    int // set first, unless it is 0
	branches [][]block
}

func drawBlock(t *rapid.T, depth int) block {
	b := block{value: rapid.IntRange(0, 15).Draw(t, "value")}
	for range rapid.IntRange(0, depth).Draw(t, "chains") {
		var chain []block
		for range rapid.IntRange(1, 3).Draw(t, "arms") {
			chain = append(chain, drawBlock(t, depth-1))
		}
		b.branches = append(b.branches, chain)
	}
	return b
}

func (b block) elaborate(c *hdl.Circuit, conditions, target hdl.Signal) {
	if b.value != 0 {
		target.Set(hdl.Const(4, b.value))
	}
	inner := hdl.Cat(conditions.Truncate(2), conditions.Bits(5, 2))
	for i, chain := range b.branches {
		rest := c.When(conditions.Bit(i), func() { chain[0].elaborate(c, inner, target) })
		if len(chain) > 1 {
			rest = rest.ElseWhen(conditions.Bit(i+1), func() { chain[1].elaborate(c, inner, target) })
		}
		if len(chain) > 2 {
			rest.Else(func() { chain[2].elaborate(c, inner, target) })
		}
	}
}

func (b block) run(conditions int, target *int) {
	if b.value != 0 {
		*target = b.value
	}
	for i, chain := range b.branches {
		for arm, body := range chain {
			if arm == 2 || conditions>>(i+arm)&1 != 0 {
				body.run(conditions&3<<4|conditions>>2, target)
				break
			}
		}
	}
}

func TestConditionsMeanWhatGosDo(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		b := drawBlock(r, 3)
		sim := hdltest.Simulate(r, func(c *hdl.Circuit) { b.elaborate(c, c.Input("conditions", 6), c.Reg("r", hdl.Const(4, 9))) })
		want := 9
		for conditions := range 64 {
			sim.Set("conditions", conditions)
			sim.Step()
			b.run(conditions, &want)
			require.Equal(r, want, sim.Get("r"))
		}
	})
}

func TestSwitch(t *testing.T) {
	sim := hdltest.Simulate(t, func(c *hdl.Circuit) {
		x, full, partial := c.Input("x", 2), c.Output("full", 4), c.Output("partial", 4)
		cases := c.Switch(x)
		for _, value := range []int{2, 0, -1, 1} {
			cases.Case(value, func() { full.Set(hdl.Const(4, 5+value)) })
		}
		c.Switch(x).Case(2, func() { partial.Set(hdl.Const(4, 7)) }).Default(func() { partial.Set(x.Extend(4)) })
	})
	for x, want := range [][2]int{{5, 0}, {6, 1}, {7, 7}, {4, 3}} {
		sim.Set("x", x)
		assert.Equal(t, want, [2]int{sim.Get("full"), sim.Get("partial")})
	}
}

func TestBitsOfOneWireMayFeedEachOther(t *testing.T) {
	sim := hdltest.Simulate(t, func(c *hdl.Circuit) {
		gray, binary := c.Input("gray", 4), c.Output("binary", 4)
		binary.Top().Set(gray.Top())
		binary.Bits(2, 0).Set(binary.Bits(3, 1).Xor(gray.Bits(2, 0)))
	})
	for x := range 16 {
		sim.Set("gray", x^x>>1)
		assert.Equal(t, x, sim.Get("binary"))
	}
}

func TestResetOverridesTheEnable(t *testing.T) {
	sim := hdltest.Simulate(t, func(c *hdl.Circuit) {
		one, enable := hdl.Const(4, 1), c.Input("enable", 1)
		with, without := c.Reg("with", hdl.Const(4, 5)), c.RegNoReset("without", 4)
		c.When(enable, func() {
			with.Set(with.Add(one))
			without.Set(without.Add(one))
		})
	})
	wave := sim.Watch("with", "without")
	for _, enable := range []int{1, 0, 1, 1} {
		sim.Set("enable", enable)
		sim.Step()
	}
	sim.Reset()
	sim.Step()
	assert.Equal(t, "cycle   0 1 2 3 4 5\nwith    5 6 . 7 8 5\nwithout 0 1 . 2 3 4\n", wave.String())
}

func TestMemory(t *testing.T) {
	sim := hdltest.Simulate(t, func(c *hdl.Circuit) {
		m, addr := c.Memory("m", 4, 8).Init(10, -1), c.Input("addr", 2)
		c.Output("data", 8).Set(m.Read(addr))
		c.When(c.Input("write", 1), func() {
			m.Write(addr, hdl.Const(8, 1))
			m.Write(hdl.Const(2, 3), hdl.Const(8, 2))
		})
		c.When(c.Reset(), m.Clear)
	})
	words := func() [4]int { return [4]int{sim.Word("m", 0), sim.Word("m", 1), sim.Word("m", 2), sim.Word("m", 3)} }
	sim.Step()
	assert.Equal(t, [4]int{10, 255, 0, 0}, words())
	sim.Set("write", 1)
	assert.Equal(t, 10, sim.Get("data"), "a read shows the old word")
	sim.Step()
	assert.Equal(t, 1, sim.Get("data"))
	sim.Set("addr", 3)
	sim.Step()
	assert.Equal(t, [4]int{1, 255, 0, 2}, words(), "the later write wins")
	sim.Reset()
	assert.Equal(t, [4]int{}, words())
}

type stream struct {
	Valid hdl.Signal
	Data  hdl.Signal `width:"8"`
}

func TestBundles(t *testing.T) {
	type ports struct {
		From   [2]stream    `in:"from"`
		To     stream       `out:""`
		Extra  []hdl.Signal `in:"x"`
		ROMSel hdl.Signal   `in:""`
	}
	shape := ports{Extra: []hdl.Signal{hdl.Width(3), hdl.Width(5)}}
	n, err := hdl.Elaborate("top", func(c *hdl.Circuit) {
		io := hdl.Ports(c, shape)
		chosen, held := hdl.Wires(c, "chosen", stream{}), hdl.Regs(c, "held", stream{Data: hdl.Const(8, 77)})
		hdl.Connect(chosen, hdl.Mux(io.ROMSel, io.From[1], io.From[0]))
		hdl.Connect(held, chosen)
		hdl.Connect(io.To, hdl.Name(c, "leaving", held))
	})
	require.NoError(t, err)
	assert.Equal(t, hdl.Width(3), shape.Extra[0], "the shape is not changed")
	widths := map[string]int{}
	for _, port := range append(n.Inputs, n.Outputs...) {
		widths[port.Name] = len(port.Bits)
	}
	assert.Equal(t, map[string]int{
		"from0_valid": 1, "from0_data": 8, "from1_valid": 1, "from1_data": 8, "to_valid": 1, "to_data": 8,
		"x0": 3, "x1": 5, "romSel": 1, "reset": 1,
	}, widths)

	sim := hdltest.New(t, n)
	sim.Set("from1_data", 3)
	sim.Set("romSel", 1)
	assert.Equal(t, []int{3, 77}, []int{sim.Get("chosen.data"), sim.Get("leaving.data")})
	sim.Step()
	assert.Equal(t, 3, sim.Get("to_data"))
}

func TestOrigins(t *testing.T) {
	var line int
	inner := func(c *hdl.Circuit, a hdl.Signal) hdl.Signal {
		defer c.Module("inner").End()
		line = here() + 1
		return a.Xor(c.RegNoReset("r", 1))
	}
	n, err := hdl.Elaborate("top", func(c *hdl.Circuit) {
		defer c.Module("outer").End()
		c.Pipeline().Stage("S").Begin()
		c.Output("y", 1).Set(inner(c, inner(c, c.Input("a", 1))))
	})
	require.NoError(t, err)
	assert.Equal(t, netlist.Origin{Module: "outer.inner_2", Stage: "outer.S", File: "hdl/state_test.go", Line: line},
		n.Origin(n.Outputs[0].Bits[0].ID()))
	assert.Equal(t, []string{"outer.inner.r", "outer.inner_2.r"}, []string{n.Flops[0].Name, n.Flops[1].Name})
}
