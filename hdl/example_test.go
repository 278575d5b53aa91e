package hdl_test

import (
	"fmt"

	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/synth"
)

func Example() {
	counter, err := hdl.Elaborate("counter", func(c *hdl.Circuit) {
		count := c.Reg("value", hdl.Const(4, 0))
		c.When(c.Input("enable", 1), func() {
			count.Set(count.Add(hdl.Const(4, 1)))
		})
		c.Output("count", 4).Set(count)
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(synth.Measure(counter).Flops, "flip-flops")
	// Output: 4 flip-flops
}

func ExampleCircuit_StateMachine() {
	n, err := hdl.Elaborate("timer", func(c *hdl.Circuit) {
		left, busy := c.Reg("left", hdl.Const(4, 0)), c.Output("busy", 1)
		m := c.StateMachine("state", "idle", "running")
		m.State("idle", func() {
			left.Set(c.Input("length", 4))
			c.When(c.Input("start", 1), func() { m.Goto("running") })
		})
		m.State("running", func() {
			c.Assert(left.Any(), "the timer runs with %d cycles left", left)
			left.Set(left.Sub(hdl.Const(4, 1)))
			c.When(left.Is(1), func() { m.Goto("idle") })
		})
		busy.Set(m.In("running"))
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(n.Enums["state"])
	// Output: [idle running]
}

func ExampleAdvance() {
	type partial struct{ Product, Addend hdl.Signal }
	n, err := hdl.Elaborate("multiplyAdd", func(c *hdl.Circuit) {
		p := c.Pipeline()
		multiply, add := p.Stage("MUL"), p.Stage("ADD")

		multiply.Begin()
		product := c.Input("a", 4).Mul(c.Input("b", 4))
		add.Stall(c.Input("wait", 1))

		held := hdl.Advance(add, partial{product, c.Input("c", 8)})
		c.Output("y", 8).Set(held.Product.Add(held.Addend))
		c.Output("valid", 1).Set(add.Valid())
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, stage := range synth.Measure(n).Stages {
		fmt.Println(stage.Name, stage.Flops, "flip-flops")
	}
	// Unordered output:
	// MUL 0 flip-flops
	// ADD 17 flip-flops
}
