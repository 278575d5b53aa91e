package arith_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

func Example() {
	n := netlist.New("adder")
	sum, _ := arith.Add(n, arith.Const(19, 8), arith.Const(23, 8), netlist.False)
	fmt.Println(netlist.NewSimulator(n).Uint(sum, 0))
	// Output: 42
}

func boolean(b bool) int64 { return int64(netlist.Bool(b)) }

// checkOperations compares every operation with Go's, on every pair of operands that values gives.
func checkOperations(t *testing.T, width int, values []int64) {
	n := netlist.New("operations")
	a, b, c := n.AddInput("a", width), n.AddInput("b", width), n.AddInput("c", 1)[0]
	withCarry := func(sum arith.Bus, carry netlist.Lit) arith.Bus { return append(sum, carry) }
	s := func(x int64) int64 { return x << (64 - width) >> (64 - width) }
	quotient, remainder := arith.Divide(n, a, b, false)
	signedQuotient, signedRemainder := arith.Divide(n, a, b, true)
	divide := func(x, y int64) (int64, int64) {
		if y == 0 {
			return 2*boolean(x < 0) - 1, x
		}
		return x / y, x % y
	}
	first := func(x, _ int64) int64 { return x }
	second := func(_, y int64) int64 { return y }
	half, mask := (width+1)/2, int64(1)<<width-1
	operations := map[string]struct {
		got  arith.Bus
		want func(x, y, z int64) int64
	}{
		"add":         {withCarry(arith.Add(n, a, b, c)), func(x, y, z int64) int64 { return x + y + z }},
		"add const":   {withCarry(arith.Add(n, a, arith.Const(5, width), c)), func(x, _, z int64) int64 { return x + 5&mask + z }},
		"sub":         {withCarry(arith.Sub(n, a, b, c)), func(x, y, z int64) int64 { return x - y - z }},
		"negate":      {arith.Negate(n, a), func(x, _, _ int64) int64 { return -x }},
		"mul":         {arith.Multiply(n, a, b, 2*width+1, false), func(x, y, _ int64) int64 { return x * y }},
		"mul low":     {arith.Multiply(n, a, b, width, true), func(x, y, _ int64) int64 { return x * y }},
		"mul signed":  {arith.Multiply(n, a, b, 2*width+1, true), func(x, y, _ int64) int64 { return s(x) * s(y) }},
		"mul mixed":   {arith.Multiply(n, a, b[width-half:], 2*width, true), func(x, y, _ int64) int64 { return s(x) * (s(y) >> (width - half)) }},
		"div":         {quotient, func(x, y, _ int64) int64 { return first(divide(x, y)) }},
		"mod":         {remainder, func(x, y, _ int64) int64 { return second(divide(x, y)) }},
		"div signed":  {signedQuotient, func(x, y, _ int64) int64 { return first(divide(s(x), s(y))) }},
		"mod signed":  {signedRemainder, func(x, y, _ int64) int64 { return second(divide(s(x), s(y))) }},
		"less":        {arith.Bus{arith.Less(n, a, b, false)}, func(x, y, _ int64) int64 { return boolean(x < y) }},
		"less signed": {arith.Bus{arith.Less(n, a, b, true)}, func(x, y, _ int64) int64 { return boolean(s(x) < s(y)) }},
		"equal":       {arith.Bus{arith.Equal(n, a, b)}, func(x, y, _ int64) int64 { return boolean(x == y) }},
		"all":         {arith.Bus{arith.All(n, a)}, func(x, _, _ int64) int64 { return boolean(x == mask) }},
		"parity":      {arith.Bus{arith.Parity(n, a)}, func(x, _, _ int64) int64 { return int64(bits.OnesCount64(uint64(x))) }},
		"resize":      {arith.Resize(a, width+3, true), func(x, _, _ int64) int64 { return s(x) }},
		"left":        {arith.ShiftLeft(n, a, b, netlist.False), func(x, y, _ int64) int64 { return x << y }},
		"right":       {arith.ShiftRight(n, a, b, a[width-1]), func(x, y, _ int64) int64 { return s(x) >> y }},
		"decode":      {arith.Decode(n, a[:min(width, 5)], c), func(x, _, z int64) int64 { return z << (x & 31) }},
		"one hot":     {arith.OneHot(n, arith.Bus{c, c.Not()}, []arith.Bus{a, b}), func(x, y, z int64) int64 { return z*x + (1-z)*y }},
		"select": {arith.Select(n, arith.Bus{c, a[0]}, []arith.Bus{a, b, arith.Not(b)}),
			func(x, y, z int64) int64 { return []int64{x, y, ^y, ^y}[z+x&1*2] }},
	}
	sim := netlist.NewSimulator(n)
	for _, x := range values {
		for _, y := range values {
			for i := range width {
				sim.Set(a[i], netlist.AllLanes(x>>i&1 != 0))
				sim.Set(b[i], netlist.AllLanes(y>>i&1 != 0))
			}
			sim.Set(c, 2)
			sim.Settle()
			for name, op := range operations {
				for z := range 2 {
					if want := uint64(op.want(x, y, int64(z))) & (1<<len(op.got) - 1); want != sim.Uint(op.got, z) {
						require.Equal(t, want, sim.Uint(op.got, z), "%s of %d, %d, %d in %d bits", name, x, y, z, width)
					}
				}
			}
		}
	}
}

func TestOperationsAgreeWithGo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for width := 1; width <= 24; width++ {
		top := int64(1) << width
		values := []int64{0, top - 1, top / 2, top/2 - 1}
		for i := range min(top, 32) {
			values = append(values, i, random.Int64N(top))
		}
		checkOperations(t, width, values)
	}
}
