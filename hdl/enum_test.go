package hdl_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/hdl/hdltest"
)

var colours = hdl.Enum{"red", "amber", "green"}

func trafficLight(c *hdl.Circuit) {
	defer c.Module("light").End()
	request, colour := c.Input("request", 1), c.Output("colour", colours.Width())
	m := c.StateMachine("state", "stopped", "starting", "going")
	m.State("stopped", func() {
		colour.Set(colours.Const("red"))
		c.When(request, func() { m.Goto("starting") })
	})
	m.State("starting", func() {
		colour.Set(colours.Const("amber"))
		m.Goto("going")
	})
	m.State("going", func() {
		colour.Set(colours.Const("green"))
		c.When(request.Not(), func() { m.Goto("stopped") })
	})
	c.Output("moving", 1).Set(m.In("going"))
}

func TestStateMachinesShowTheirNames(t *testing.T) {
	path := filepath.Join(t.TempDir(), "light.vcd")
	t.Run("as text", func(t *testing.T) {
		sim := hdltest.Simulate(t, trafficLight)
		sim.DumpVCD(path)
		wave := sim.Watch("light.state", "colour", "moving")
		for _, request := range []int{0, 1, 0, 1} {
			sim.Set("request", request)
			sim.Step()
		}
		sim.Reset()
		sim.Step()
		assert.Equal(t, ""+
			"cycle       0       1 2        3     4 5\n"+
			"light.state stopped . starting going . stopped\n"+
			"colour      red     . amber    green . red\n"+
			"moving      0       . .        1     . 0\n", wave.String())
	})
	dump, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(dump), "$var string 1 f state $end")
	assert.Contains(t, string(dump), "samber d\nsstarting f\n")
}

func TestAMachineUnderAConditionWaits(t *testing.T) {
	sim := hdltest.Simulate(t, func(c *hdl.Circuit) {
		m := c.StateMachine("state", "ping", "pong")
		c.When(c.Input("enable", 1), func() {
			m.State("ping", func() { m.Goto("pong") })
			m.State("pong", func() { m.Goto("ping") })
		})
	})
	for _, step := range [][2]int{{0, 0}, {1, 1}, {0, 1}, {1, 0}} {
		sim.Set("enable", step[0])
		sim.Step()
		assert.Equal(t, step[1], sim.Get("state"))
	}
}

func TestNamesFollowAnEnumButNotItsBits(t *testing.T) {
	type ports struct {
		Colour hdl.Signal `in:"colour"`
	}
	sim := hdltest.Simulate(t, func(c *hdl.Circuit) {
		p := c.Pipeline()
		first, second := p.Stage("A"), p.Stage("B")
		first.Begin()
		io := hdl.Ports(c, ports{colours.Const("red")})
		hdl.Name(c, "chosen", hdl.Mux(io.Colour.Top(), colours.Const("amber"), io.Colour))
		hdl.Name(c, "reversed", io.Colour.Reverse())
		hdl.Advance(second, io)
	})
	wave := sim.Watch("colour", "chosen", "reversed", "B.colour")
	for _, colour := range []int{2, 3} {
		sim.Set("colour", colour)
		sim.Step()
	}
	assert.Equal(t, "cycle    0     1\ncolour   green 3\nchosen   amber .\nreversed 1     3\nB.colour red   green\n", wave.String())
}
