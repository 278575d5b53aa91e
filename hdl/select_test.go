package hdl_test

import (
	"fmt"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/hdl/hdltest"
)

func TestVectorsActAsGoSlices(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		length := rapid.IntRange(1, 9).Draw(r, "length")
		indexWidth := max(1, bits.Len(uint(length-1)))
		sim := hdltest.Simulate(r, func(c *hdl.Circuit) {
			v := c.Vector("v", length, hdl.Const(8, 7))
			c.When(c.Input("write", 1), func() { v.Set(c.Input("to", indexWidth), c.Input("value", 8)) })
			c.Output("read", 8).Set(v.At(c.Input("from", indexWidth)))
		})
		want := append(slices.Repeat([]int{7}, length), make([]int, 1<<indexWidth-length)...)
		draw := func(input string, most int) int {
			value := rapid.IntRange(0, most).Draw(r, input)
			sim.Set(input, value)
			return value
		}
		for range 20 {
			write, to, from, value := draw("write", 1), draw("to", len(want)-1), draw("from", len(want)-1), draw("value", 255)
			require.Equal(r, want[from], sim.Get("read"))
			sim.Step()
			if write == 1 && to < length {
				want[to] = value
			}
		}
		require.Equal(r, want[length-1], sim.Get(fmt.Sprint("v.", length-1)))
	})
}

func TestMaskedWritesChangeOnlyTheirBytes(t *testing.T) {
	n, err := hdl.Elaborate("top", func(c *hdl.Circuit) {
		ram := c.RAM("ram", 4, 32)
		c.When(c.Input("write", 1), func() { ram.WriteMasked(c.Input("addr", 2), c.Input("data", 32), c.Input("mask", 4)) })
	})
	require.NoError(t, err)
	require.Len(t, n.Memories[0].Writes, 1)
	sim := hdltest.New(t, n)
	sim.Set("addr", 2)
	sim.Set("data", 0x11223344)
	for _, step := range []struct{ write, mask, want int }{{0, 0b1111, 0}, {1, 0b0101, 0x00220044}, {1, 0, 0x00220044}, {1, 0b1000, 0x11220044}} {
		sim.Set("write", step.write)
		sim.Set("mask", step.mask)
		sim.Step()
		require.Equal(t, []int{0, step.want}, []int{sim.Word("ram", 1), sim.Word("ram", 2)})
	}
}
