package hdl

import (
	"strings"

	"github.com/vsp/vsp/synth/netlist"
)

// Printf shows a line in each simulated cycle in which the conditions in force hold and the reset is low.
// The format is package fmt's: %d, %x and %b give unsigned numbers, and %v also an enum's names.
// It costs nothing: synthesis and encryption drop it.
func (c *Circuit) Printf(format string, args ...Signal) {
	c.addMessage(netlist.Message{When: c.enabled(), Format: format}, args)
}

// Assert fails a simulation in a cycle in which the conditions in force hold, the reset is low, and the one bit of
// condition is clear. The message is as for [Circuit.Printf]. An encrypted run cannot check it.
func (c *Circuit) Assert(condition Signal, format string, args ...Signal) {
	c.read(condition.single("the condition"))
	fails := c.at().And(c.enabled(), condition.bits[0].Not())
	c.addMessage(netlist.Message{When: fails, Failure: true, Format: format}, args)
}

func (c *Circuit) addMessage(m netlist.Message, args []Signal) {
	c.read(args...)
	for _, arg := range args {
		m.Args = append(m.Args, netlist.Argument{Bits: arg.bits, Enum: netlist.Enum(arg.enum)})
	}
	checkFormat(m)
	m.Format, m.Origin = strings.TrimSuffix(m.Format, "\n"), c.origin()
	c.n.Messages = append(c.n.Messages, m)
}

// checkFormat tries the format on zeros, and looks for the mark with which package fmt shows a mistake.
func checkFormat(m netlist.Message) {
	trial := netlist.Message{Format: strings.ReplaceAll(m.Format, "%%", ""), Args: make([]netlist.Argument, len(m.Args))}
	if strings.Contains(trial.Text(nil), "%!") {
		fail("the format %q does not fit its arguments: it needs one of %%d, %%x, %%b or %%v for each, and there are %d", m.Format, len(m.Args))
	}
}

// silenceDuringReset comes last, because only then is it known whether the design has a reset.
func (c *Circuit) silenceDuringReset() {
	if c.reset.bits == nil {
		return
	}
	for i := range c.n.Messages {
		m := &c.n.Messages[i]
		c.n.SetOrigin(m.Origin)
		m.When = c.n.And(m.When, c.reset.bits[0].Not())
	}
}
