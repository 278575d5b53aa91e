package ssa

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// countdown is a loop that stores n, n-1 and so on, and returns the last.
type countdown struct {
	*Func
	entry, loop, exit *Block
	phi, next         *Value
}

func newCountdown() countdown {
	f := NewFunc(&Symbol{Name: "countdown"})
	c := countdown{Func: f, entry: f.Blocks[0], loop: f.NewBlock(), exit: f.NewBlock()}
	c.phi = c.loop.NewPhi(c.entry.Append(Param, 0))
	c.entry.JumpTo(c.loop)
	c.loop.Append(Store, Byte, f.Addr(&Symbol{Name: "port"}, 1), c.phi).Volatile = true
	c.next = c.loop.Binary(Add, c.phi, f.Const(-1))
	c.loop.BranchTo(Lt, f.Const(0), c.next, c.loop, c.exit)
	c.phi.Args = append(c.phi.Args, c.next)
	c.exit.Controls = []*Value{c.phi}
	return c
}

func TestPrint(t *testing.T) {
	assert.Equal(t, `func countdown
b0:
	v0 = param.0
	jump b1
b1: <- b0, b1
	v1 = phi v0, v5
	store.u8.volatile port+1, v1
	v5 = add v1, -1
	if lt 0, v5 -> b1, b2
b2: <- b1
	return v1
`, newCountdown().String())
}

func TestCheckFindsBrokenRules(t *testing.T) {
	require.NoError(t, newCountdown().Check())
	for message, damage := range map[string]func(countdown){
		"v5 does not dominate its use":   func(c countdown) { c.phi.Args[0] = c.next },
		"v5 = add v5, -1: v5 does not":   func(c countdown) { c.next.Args[0] = c.next },
		"7 does not dominate":            func(c countdown) { c.exit.Controls[0] = NewFunc(nil).Const(7) },
		"malformed phi":                  func(c countdown) { c.phi.Args = c.phi.Args[:1] },
		"wrong number of successors":     func(c countdown) { c.loop.Kind = Jump },
		"missing among the predecessors": func(c countdown) { c.exit.Preds = nil },
		"gives no value":                 func(c countdown) { c.next.Args[0] = c.loop.Values[1] },
		"a parameter outside the entry":  func(c countdown) { c.exit.Append(Param, 1) },
		"apart from its call":            func(c countdown) { c.exit.Append(Result, 0, c.next) },
	} {
		c := newCountdown()
		damage(c)
		assert.ErrorContains(t, c.Check(), message)
	}
}

func TestFlow(t *testing.T) {
	c := newCountdown()
	flow := c.Analyze()
	require.Len(t, flow.Loops, 1)
	assert.Equal(t, []*Block{c.loop}, flow.Loops[0].Blocks)
	assert.Equal(t, c.entry, flow.Loops[0].Preheader())
	assert.True(t, flow.Dominates(c.loop, c.exit))
	assert.False(t, flow.Dominates(c.exit, c.loop))
	assert.InDeltaSlice(t, []float64{1, loopTrips, 1}, flow.Frequencies(c.Func), 1e-9)
}

func TestEvalShiftsLikeTheHardware(t *testing.T) {
	for _, c := range []struct {
		op         Op
		x, y, want int
	}{
		{Shl, 1, 15, -32768}, {Shl, 1, 16, 0}, {Shl, 1, -1, 0}, {Shr, -1, 15, 1}, {Shr, -1, 64, 0}, {Sar, -2, 99, -1}, {Div, -32768, -1, -32768},
	} {
		got, ok := Eval(c.op, c.x, c.y)
		assert.True(t, ok)
		assert.Equal(t, c.want, got, "%+v", c)
	}
}
