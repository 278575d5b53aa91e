package hdl_test

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/unit"
	"github.com/vsp/vsp/hdl"
)

func here() int {
	_, _, line, _ := runtime.Caller(1)
	return line
}

// A place in a message is written as the letter in the comment on its line.
var mistakes = []struct {
	design func(c *hdl.Circuit, a, b hdl.Signal) // a has 1 bit and b 4
	want   string
}{
	{func(_ *hdl.Circuit, a, b hdl.Signal) {
		b.Add(a) // A
	}, "A: width mismatch: Add of 4 bits and 1 bit; use Extend or Truncate"},
	{func(c *hdl.Circuit, _, b hdl.Signal) {
		c.Output("y", 8).Set(b) // A
	}, "A: width mismatch: Set of 8 bits and 4 bits; use Extend or Truncate"},
	{func(c *hdl.Circuit, _, b hdl.Signal) {
		c.When(b, func() {}) // A
	}, "A: width mismatch: the condition must have 1 bit, not 4"},
	{func(c *hdl.Circuit, _, _ hdl.Signal) {
		c.Output("y", 1) // A
	}, `A: output "y" is never driven`},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		defer c.Module("m").End()
		w := c.Wire("w", 2) // A
		w.Bit(0).Set(a)
	}, `A: bit 1 of wire "m.w" is never driven`},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		w := c.Wire("w", 1)            // A
		c.When(a, func() { w.Set(a) }) // B
	}, `A: wire "w" is not driven under all conditions; set a default first, or add an Else or a Default` + "\n\tset at B"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		w := c.Wire("w", 1)
		w.Set(a) // A
		w.Set(a) // B
	}, "B: wire \"w\" is driven twice\n\tfirst at A"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		r := c.RegNoReset("r", 1)
		c.When(a, func() { r.Set(a) }) // A
		r.Set(a)                       // B
	}, "B: register \"r\" is driven twice\n\tfirst at A"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		w := c.Wire("w", 1)
		w.Set(a) // A
		defer c.Module("m").End()
		c.When(a, func() { w.Set(a) }) // B
	}, "B: wire \"w\" is driven twice\n\tfirst at A"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		v, w := c.Wire("v", 1), c.Wire("w", 1)
		x := v.And(a) // A
		w.Set(x)      // B
		v.Set(w)      // C
	}, "B: combinational loop; each step feeds the next, and the last feeds the first\n" +
		"\twire \"w\", set at B\n\twire \"v\", set at C\n\tlogic at A"},
	{func(c *hdl.Circuit, _, _ hdl.Signal) {
		addr := c.Wire("addr", 1)
		data := c.Memory("m", 2, 1).Read(addr) // A
		addr.Set(data)                         // B
	}, "B: combinational loop; each step feeds the next, and the last feeds the first\n\twire \"addr\", set at B\n\tlogic at A"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		s := c.Pipeline().Stage("S")
		x := s.Stalled().And(a) // A
		s.Stall(x)
	}, "A: combinational loop; each step feeds the next, and the last feeds the first\n\tlogic at A\n\tthe pipeline's stall or valid signal"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		p := c.Pipeline()
		one, two := p.Stage("ONE"), p.Stage("TWO")
		one.Begin()
		x := a.Not()
		y := hdl.Advance(two, struct{ X hdl.Signal }{x})
		y.X.And(x) // A
	}, "A: a signal of stage ONE is read in stage TWO, where it belongs to another item; carry it into TWO with Advance"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		hdl.Advance(c.Pipeline().Stage("S"), struct{ X hdl.Signal }{a}) // A
	}, "A: nothing comes before stage S, the first"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		c.Wire("w", 1)      // A
		hdl.Name(c, "w", a) // B
	}, "B: the name \"w\" is declared twice\n\tfirst at A"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		cases := c.Switch(a).Case(1, func() {}) // A
		cases.Case(1, func() {})                // B
	}, "B: case 1 appears twice\n\tfirst at A"},
	{func(c *hdl.Circuit, _, _ hdl.Signal) {
		m := c.StateMachine("m", "on", "off", "broken")
		m.State("on", func() {}) // A
		m.State("on", func() {}) // B
	}, "B: case \"on\" appears twice\n\tfirst at A"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		m := c.StateMachine("m", "on", "off")
		m.State("on", func() {})
		c.When(a, func() { m.State("off", func() {}) }) // A
	}, `A: state "off" is under other conditions than the first state; put the When inside the body, or around all states`},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		w := c.Wire("w", 1)
		w.Set(hdl.Enum{"no", "yes"}.Of(a))
		c.When(a, func() { w.Set(hdl.Enum{"off", "on"}.Const("on")) }) // A
	}, "A: Set mixes two enums, (no, yes) and (off, on)"},
	{func(c *hdl.Circuit, a, _ hdl.Signal) {
		c.Switch(hdl.Enum{"only"}.Of(a)).Case(0, func() {}).Default(func() {}) // A
	}, "A: the Default never counts: every value of (only) has a case"},
	{func(c *hdl.Circuit, _, b hdl.Signal) {
		c.Printf("%d and %d", b) // A
	}, `A: the format "%d and %d" does not fit its arguments: it needs one of %d, %x, %b or %v for each, and there are 1`},
	{func(c *hdl.Circuit, a, b hdl.Signal) {
		c.RAM("m", 2, 4).WriteMasked(a, b, b.Truncate(3)) // A
	}, `A: width mismatch: a mask of 3 bits does not cut the 4 bits of memory "m" into equal parts`},

	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.StateMachine("m", "on", "off").Goto("of") }, `there is no "of" among (on, off)`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.StateMachine("m", "on", "on") }, `the name "on" appears twice in the enum`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.StateMachine("m") }, "an enum needs at least one name"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { colours.Of(b) }, "width mismatch: the values (red, amber, green) take 2 bits, not 4"},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.Switch(colours.Const("red")).Case(3, nil) }, "case 3 is none of (red, amber, green)"},
	{func(_ *hdl.Circuit, a, b hdl.Signal) { hdl.SelectFirst(b, a) }, "selecting by 4 bits needs a choice for each, not 1"},
	{func(_ *hdl.Circuit, a, b hdl.Signal) { hdl.Vector{a, a, a}.At(b) }, "width mismatch: the index of a vector of 3 has 2 bits, not 4"},
	{func(_ *hdl.Circuit, a, _ hdl.Signal) { hdl.Vector{}.At(a) }, "the vector has no elements"},
	{func(_ *hdl.Circuit, a, _ hdl.Signal) { hdl.Vector{hdl.Const(1, 0)}.Set(a, a) }, "a constant cannot be set"},
	{func(_ *hdl.Circuit, a, _ hdl.Signal) { a.Set(a) }, "only a wire, an output or a register can be set"},
	{func(_ *hdl.Circuit, a, _ hdl.Signal) { hdl.Const(1, 0).Set(a) }, "a constant cannot be set"},
	{func(_ *hdl.Circuit, a, _ hdl.Signal) { a.Or(hdl.Signal{}) }, "the signal has no value: it is a zero hdl.Signal"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Bits(4, 1) }, "a signal of 4 bits has no bits 4:1"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Bits(0, 3) }, "a signal of 4 bits has no bits 0:3; the higher one comes first"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Extend(3) }, "cannot extend 4 bits to 3; use Truncate"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Truncate(5) }, "cannot truncate 4 bits to 5; use Extend"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Is(16) }, "the constant 16 does not fit in 4 bits"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Is(-9) }, "the constant -9 does not fit in 4 bits"},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Matches("10") }, `width mismatch: the pattern "10" has 2 bits, and the signal 4`},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Matches("10x1") }, `the pattern "10x1" has a 'x'; only 0, 1 and - are bits`},
	{func(_ *hdl.Circuit, _, b hdl.Signal) { b.Decode() }, "the table has no rows"},
	{func(_ *hdl.Circuit, a, b hdl.Signal) { hdl.Select(a, b) }, "an index of 1 bit needs 2^1 choices, not 1"},
	{func(_ *hdl.Circuit, _, _ hdl.Signal) { hdl.Cat() }, "a width must be from 1 to 1048576, not 0"},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.Input("x", -1) }, "a width must be from 1 to 1048576, not -1"},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.Input("", 1) }, `"" cannot be a name`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.Input("reset", 1) }, `the name "reset" is taken: the clock is implicit, and Circuit.Reset returns the reset`},
	{func(c *hdl.Circuit, a, _ hdl.Signal) { c.Reg("r", a) }, `the reset value of register "r" is not a constant`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.Memory("m", 3, 1) }, `memory "m" has 3 words; it needs a power of two, from 2 up`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.Memory("m", 1<<24, 2) }, `memory "m" is larger than the limit of 16777216 bits`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { c.Memory("m", 2, 1).Init(0, 1, 0) }, `memory "m" has 2 words, not 3`},
	{func(c *hdl.Circuit, _, b hdl.Signal) { c.RAM("m", 2, 1).Read(b) }, `width mismatch: the address of memory "m" has 1 bit, not 4`},
	{func(c *hdl.Circuit, a, _ hdl.Signal) { c.ROM("m", 2, 1).Write(a, a) }, `ROM "m" cannot be written`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { hdl.Ports(c, stream{}) }, `field "valid" needs a tag in:"name" or out:"name"`},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { hdl.Wires(c, "w", struct{ N int }{}) }, "a bundle holds signals, structs, arrays and slices, not int"},
	{func(c *hdl.Circuit, _, _ hdl.Signal) { hdl.Wires(c, "w", block{}) }, "hdl_test.block is no bundle: its field value is not exported"},
	{func(_ *hdl.Circuit, a, _ hdl.Signal) { hdl.Mux(a, []signal{a}, []signal{a, a}) }, `only one of the two bundles has "1"`},
}

func elaborate(design func(c *hdl.Circuit, a, b hdl.Signal)) error {
	_, err := hdl.Elaborate("top", func(c *hdl.Circuit) { design(c, c.Input("a", 1), c.Input("b", 4)) })
	return err
}

func TestMistakes(t *testing.T) {
	source, err := os.ReadFile("error_test.go")
	require.NoError(t, err)
	lines := strings.Split(string(source), "\n")
	for _, mistake := range mistakes {
		err := elaborate(mistake.design)
		var typed *hdl.Error
		require.ErrorAs(t, err, &typed, mistake.want)
		if !regexp.MustCompile(`^[A-C]: `).MatchString(mistake.want) {
			assert.Equal(t, mistake.want, typed.Message)
			assert.Contains(t, lines[typed.Line-1], mistake.want, "the line of the design holds its message too")
			continue
		}
		assert.Equal(t, mistake.want, regexp.MustCompile(`\S*error_test.go:\d+`).ReplaceAllStringFunc(err.Error(), func(place string) string {
			number, _ := strconv.Atoi(place[strings.LastIndexByte(place, ':')+1:])
			_, letter, _ := strings.Cut(lines[number-1], "// ")
			return strings.TrimSpace(letter)
		}))
	}
}

func TestAMistakeInsideAUnitNamesItsCaller(t *testing.T) {
	line := here() + 1
	err := elaborate(func(c *hdl.Circuit, _, _ hdl.Signal) { unit.Taken(c, unit.FlowControl{}, unit.Computed{}) })
	assert.Regexp(t, fmt.Sprintf(`flow.go:\d+: the signal has no value.*\n\tcalled from .*error_test.go:%d$`, line), err)
}

func TestSignalsStayInTheirCircuit(t *testing.T) {
	var old hdl.Signal
	require.NoError(t, elaborate(func(_ *hdl.Circuit, a, _ hdl.Signal) { old = a }))
	assert.ErrorContains(t, elaborate(func(_ *hdl.Circuit, a, _ hdl.Signal) { a.And(old) }), `the signal belongs to another elaboration, of "top"`)
	assert.ErrorContains(t, elaborate(func(*hdl.Circuit, hdl.Signal, hdl.Signal) { old.Not() }), "is used after its elaboration has ended")
}

func TestOtherPanicsPassThrough(t *testing.T) {
	assert.PanicsWithValue(t, "mine", func() { _ = elaborate(func(*hdl.Circuit, hdl.Signal, hdl.Signal) { panic("mine") }) })
}
