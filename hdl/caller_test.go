package hdl_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/hdl"
)

func majority(a, b, c hdl.Signal) hdl.Signal {
	hdl.Helper()
	return hdl.Mux(a.Xor(b), c, a)
}

func countIfMost(c *hdl.Circuit, count, votes hdl.Signal) {
	hdl.Helper()
	c.When(majority(votes.Bit(0), votes.Bit(1), votes.Bit(2)), func() { count.Set(count.Add(hdl.Const(count.Width(), 1))) })
}

func TestAHelpersGatesBelongToItsCaller(t *testing.T) {
	var line int
	n, err := hdl.Elaborate("top", func(c *hdl.Circuit) {
		flip := func(s hdl.Signal) hdl.Signal {
			hdl.Helper()
			return s.Xor(s.Reverse())
		}
		count, votes := c.RegNoReset("count", 4), c.Input("votes", 3)
		line = here() + 1
		countIfMost(c, count, votes)
		c.Output("y", 4).Set(flip(count))
	})
	require.NoError(t, err)
	lines := map[int]bool{}
	for id := range n.Len() {
		if n.Node(id).Kind.IsGate() {
			lines[n.Origin(id).Line] = true
		}
	}
	assert.Equal(t, map[int]bool{line: true, line + 1: true}, lines)
}

func TestAHelpersMistakesBelongToItsCaller(t *testing.T) {
	line := here() + 1
	err := elaborate(func(_ *hdl.Circuit, a, b hdl.Signal) { majority(a, b, a) })
	var typed *hdl.Error
	require.ErrorAs(t, err, &typed)
	assert.Equal(t, line, typed.Line)
}

func TestAModuleMayBeOpenedAndEndedFarApart(t *testing.T) {
	var deep func(depth int, s hdl.Signal) hdl.Signal
	deep = func(depth int, s hdl.Signal) hdl.Signal {
		if depth == 0 {
			return s.Any()
		}
		return deep(depth-1, s)
	}
	enter := func(c *hdl.Circuit) hdl.Scope { return c.Module("inner") }
	n, err := hdl.Elaborate("top", func(c *hdl.Circuit) {
		c.Module("outer")
		defer enter(c).End()
		c.Output("y", 1).Set(deep(200, c.Input("a", 2)))
	})
	require.NoError(t, err)
	assert.Len(t, n.Warnings, 1, "only the outer module has no End")
	assert.Equal(t, "outer.inner", n.Origin(n.Len()-1).Module)
}
