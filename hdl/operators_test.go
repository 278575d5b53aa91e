package hdl_test

import (
	"math/bits"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/hdl/hdltest"
)

const width = 4

func signed(x int) int { return int(int8(x<<width) >> width) }

func truth(b bool) int {
	if b {
		return 1
	}
	return 0
}

func first(s, _ hdl.Signal) hdl.Signal  { return s }
func second(_, s hdl.Signal) hdl.Signal { return s }

// orWhenZero is a division in Go, with the documented result for a divisor of zero.
func orWhenZero(b, result int, divide func() int) int {
	if b == 0 {
		return result
	}
	return divide()
}

type signal = hdl.Signal

var operators = map[string]struct {
	width int
	build func(a, b signal) signal
	want  func(a, b int) int
}{
	"Not":      {4, func(a, _ signal) signal { return a.Not() }, func(a, _ int) int { return ^a }},
	"And":      {4, signal.And, func(a, b int) int { return a & b }},
	"AndNot":   {4, signal.AndNot, func(a, b int) int { return a &^ b }},
	"Or":       {4, signal.Or, func(a, b int) int { return a | b }},
	"Xor":      {4, signal.Xor, func(a, b int) int { return a ^ b }},
	"Mask":     {4, func(a, b signal) signal { return a.Mask(b.Bit(1)) }, func(a, b int) int { return a * (b >> 1 & 1) }},
	"Any":      {1, func(a, _ signal) signal { return a.Any() }, func(a, _ int) int { return truth(a != 0) }},
	"All":      {1, func(a, _ signal) signal { return a.All() }, func(a, _ int) int { return truth(a == 15) }},
	"Parity":   {1, func(a, _ signal) signal { return a.Parity() }, func(a, _ int) int { return bits.OnesCount(uint(a)) }},
	"Add":      {4, signal.Add, func(a, b int) int { return a + b }},
	"Sub":      {4, signal.Sub, func(a, b int) int { return a - b }},
	"Neg":      {4, func(a, _ signal) signal { return a.Neg() }, func(a, _ int) int { return -a }},
	"Mul":      {7, func(a, b signal) signal { return a.Mul(b.Truncate(3)) }, func(a, b int) int { return a * (b & 7) }},
	"Div":      {4, func(a, b signal) signal { return first(a.DivMod(b)) }, func(a, b int) int { return orWhenZero(b, 15, func() int { return a / b }) }},
	"Mod":      {4, func(a, b signal) signal { return second(a.DivMod(b)) }, func(a, b int) int { return orWhenZero(b, a, func() int { return a % b }) }},
	"Shl":      {4, signal.Shl, func(a, b int) int { return a << b }},
	"Shr":      {4, signal.Shr, func(a, b int) int { return a >> b }},
	"Eq":       {1, signal.Eq, func(a, b int) int { return truth(a == b) }},
	"Ne":       {1, signal.Ne, func(a, b int) int { return truth(a != b) }},
	"Is":       {1, func(a, _ signal) signal { return a.Is(-3) }, func(a, _ int) int { return truth(a == 13) }},
	"Lt":       {1, signal.Lt, func(a, b int) int { return truth(a < b) }},
	"Le":       {1, signal.Le, func(a, b int) int { return truth(a <= b) }},
	"Gt":       {1, signal.Gt, func(a, b int) int { return truth(a > b) }},
	"Ge":       {1, signal.Ge, func(a, b int) int { return truth(a >= b) }},
	"Bits":     {2, func(a, _ signal) signal { return a.Bits(2, 1) }, func(a, _ int) int { return a >> 1 }},
	"Top":      {1, func(a, _ signal) signal { return a.Top() }, func(a, _ int) int { return a >> 3 }},
	"Extend":   {70, func(a, _ signal) signal { return a.Extend(70) }, func(a, _ int) int { return a }},
	"Repeat":   {8, func(a, _ signal) signal { return a.Repeat(2) }, func(a, _ int) int { return a * 17 }},
	"Reverse":  {4, func(a, _ signal) signal { return a.Reverse() }, func(a, _ int) int { return int(bits.Reverse8(uint8(a)) >> 4) }},
	"Cat":      {8, func(a, b signal) signal { return hdl.Cat(a, b) }, func(a, b int) int { return a<<4 | b }},
	"Generate": {3, func(a, _ signal) signal { return hdl.Generate(3, a.Bit) }, func(a, _ int) int { return a }},
	"Mux":      {4, func(a, b signal) signal { return hdl.Mux(a.Lt(b), a, b) }, func(a, b int) int { return min(a, b) }},
	"Matches":  {1, func(a, _ signal) signal { return a.Matches("1-_-0") }, func(a, _ int) int { return truth(a&9 == 8) }},
	"Select": {4, func(a, b signal) signal { return hdl.Select(b.Truncate(2), a, a.Not(), b, hdl.Const(4, 6)) },
		func(a, b int) int { return []int{a, ^a, b, 6}[b&3] }},
	"SelectOneHot": {4, func(a, b signal) signal { return hdl.SelectOneHot(b.Truncate(2), a, hdl.Const(4, 6)) },
		func(a, b int) int { return []int{0, a, 6, a | 6}[b&3] }},
	"SelectFirst": {4, func(a, b signal) signal { return hdl.SelectFirst(b.Truncate(3), a, hdl.Const(4, 6), a.Not()) },
		func(a, b int) int { return []int{a, 6, ^a, 0}[bits.TrailingZeros(uint(b|8))] }},
	"AddCarry": {5, func(a, b signal) signal {
		sum, carry := a.AddCarry(b, a.Bit(2))
		return hdl.Cat(carry, sum)
	}, func(a, b int) int { return a + b + a>>2&1 }},
	"RotateLeft": {4, signal.RotateLeft, func(a, b int) int { return int(bits.RotateLeft8(uint8(a*17), b)) }},
	"RotateRight of 3 bits": {3, func(a, b signal) signal { return a.Truncate(3).RotateRight(b) },
		func(a, b int) int { return (a & 7 * 9) >> (b % 3) }},
	"Decode": {3, func(a, _ signal) signal {
		return a.Decode(hdl.Row{In: "1---", Out: "100"}, hdl.Row{In: "-1--", Out: "011"}, hdl.Row{In: "--1-", Out: "010"}, hdl.Row{In: "---1", Out: "001"}, hdl.Row{In: "----", Out: "000"})
	}, func(a, _ int) int { return bits.Len(uint(a)) }},

	"signed Extend": {6, func(a, _ signal) signal { return a.Signed().Extend(6) }, func(a, _ int) int { return signed(a) }},
	"signed Mul":    {8, func(a, b signal) signal { return a.Signed().Mul(b.Signed()) }, func(a, b int) int { return signed(a) * signed(b) }},
	"signed Shr":    {4, func(a, b signal) signal { return a.Signed().Shr(b) }, func(a, b int) int { return signed(a) >> b }},
	"signed Lt":     {1, func(a, b signal) signal { return a.Signed().Lt(b.Signed()) }, func(a, b int) int { return truth(signed(a) < signed(b)) }},
	"signed Le":     {1, func(a, b signal) signal { return a.Signed().Le(b.Signed()) }, func(a, b int) int { return truth(signed(a) <= signed(b)) }},
	"signed Gt":     {1, func(a, b signal) signal { return a.Signed().Gt(b.Signed()) }, func(a, b int) int { return truth(signed(a) > signed(b)) }},
	"signed Ge":     {1, func(a, b signal) signal { return a.Signed().Ge(b.Signed()) }, func(a, b int) int { return truth(signed(a) >= signed(b)) }},
	"signed Div": {4, func(a, b signal) signal { return first(a.Signed().DivMod(b.Signed())) },
		func(a, b int) int { return orWhenZero(b, 2*(a>>3)-1, func() int { return signed(a) / signed(b) }) }},
	"signed Mod": {4, func(a, b signal) signal { return second(a.Signed().DivMod(b.Signed())) },
		func(a, b int) int { return orWhenZero(b, a, func() int { return signed(a) % signed(b) }) }},
}

func TestOperatorsOnAllValues(t *testing.T) {
	for name, op := range operators {
		t.Run(name, func(t *testing.T) {
			sim := hdltest.Simulate(t, func(c *hdl.Circuit) {
				c.Output("y", op.width).Set(op.build(c.Input("a", width), c.Input("b", width)))
				c.Output("folded", op.width).Set(op.build(hdl.Const(width, 11), hdl.Const(width, 2)))
			})
			mask := 1<<op.width - 1
			require.Equal(t, op.want(11, 2)&mask, sim.Get("folded"))
			for a := range 1 << width {
				for b := range 1 << width {
					sim.Set("a", a)
					sim.Set("b", b)
					require.Equal(t, op.want(a, b)&mask, sim.Get("y"), "a=%d b=%d", a, b)
				}
			}
		})
	}
}
