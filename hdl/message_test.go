package hdl_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/hdl/hdltest"
	"github.com/vsp/vsp/synth"
)

// transcript is a test that only notes what it is told.
type transcript struct {
	*testing.T
	lines []string
}

func (t *transcript) Logf(format string, args ...any) {
	t.lines = append(t.lines, fmt.Sprintf(format, args...))
}
func (t *transcript) Fatalf(format string, args ...any) { t.Logf("FAIL "+format, args...) }

func TestPrintsAndAssertions(t *testing.T) {
	var line int
	n, err := hdl.Elaborate("top", func(c *hdl.Circuit) {
		x := c.Input("x", 2)
		c.When(x.Any(), func() {
			c.Printf("%v is %02b, 100%%! %x\n", colours.Of(x), colours.Of(x), x.Repeat(40))
			line = here() + 1
			c.Assert(x.Bit(0), "%d is even", x)
		})
		c.Reset() // after the messages, and it silences them all the same
	})
	require.NoError(t, err)
	log := &transcript{T: t}
	sim := hdltest.New(log, n)
	for x := range 3 {
		sim.Set("x", x)
		sim.Step()
	}
	sim.Reset()
	assert.Equal(t, []string{
		"cycle 1: amber is 01, 100%! 55555555555555555555",
		"cycle 2: green is 10, 100%! aaaaaaaaaaaaaaaaaaaa",
		fmt.Sprintf("FAIL cycle 2: hdl/message_test.go:%d: assertion failed: 2 is even", line),
	}, log.lines)
	assert.Zero(t, synth.Measure(synth.Synthesize(n, synth.Options{})).Bootstraps)
}

func TestUnsetRegistersAndOpenModulesWarn(t *testing.T) {
	log := &transcript{T: t}
	line := here() + 2
	hdltest.Simulate(log, func(c *hdl.Circuit) {
		c.Module("whole")
		c.Output("z", 1).Set(c.RegNoReset("unset", 1))
		half, constant := c.RegNoReset("half", 2), c.Reg("constant", hdl.Const(2, 3))
		half.Bit(0).Set(c.Input("a", 1))
		constant.Set(constant)
		c.Output("y", 2).Set(half.Xor(constant))
	})
	require.Len(t, log.lines, 3)
	for i, want := range []string{`module "whole" has no End`, `register "whole.unset" is never set`, `bit 1 of register "whole.half" is never set`} {
		assert.Regexp(t, fmt.Sprintf(`^warning: .*message_test.go:%d: %s`, line+i, want), log.lines[i])
	}
}
