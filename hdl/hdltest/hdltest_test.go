package hdltest_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/hdl/hdltest"
)

func accumulator(c *hdl.Circuit) {
	sum, in := c.Reg("sum", hdl.Const(8, 0)), c.Input("in", 8)
	sum.Set(sum.Add(in))
	c.Output("wide", 100).Set(hdl.Cat(c.ROM("rom", 2, 4).Read(in.Bit(0)), hdl.Const(96, 0)))
}

// outsideATest stands in for the *testing.T that an example lacks.
type outsideATest struct{}

func (outsideATest) Helper()                           {}
func (outsideATest) Cleanup(func())                    {}
func (outsideATest) Fatalf(format string, args ...any) { log.Panicf(format, args...) }

func Example() {
	sim := hdltest.Simulate(outsideATest{}, accumulator)
	wave := sim.Watch("in", "sum")
	for _, in := range []int{1, 1, 20, -30} {
		sim.Set("in", in)
		sim.Step()
	}
	fmt.Print(wave)
	fmt.Println(sim.Get("sum"), sim.GetSigned("sum"))
	// Output:
	// cycle 0 1 2  3
	// in    1 . 14 e2
	// sum   0 1 2  16
	// 248 -8
}

type failing struct{ outsideATest }

func (failing) Fatalf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }

func TestMistakesFailTheTest(t *testing.T) {
	sim := hdltest.Simulate(failing{}, accumulator)
	sim.Load("rom", 3)
	for want, mistake := range map[string]func(){
		`the design has no input "sum"; it has: reset, in`:               func() { sim.Set("sum", 1) },
		`the design has no signal "x"; it has: reset, in, wide, sum`:     func() { sim.Get("x") },
		`the design has no signal "y"; it has: reset, in, wide, sum`:     func() { sim.Watch("y") },
		`the design has no memory "ram"; it has: rom`:                    func() { sim.Load("ram") },
		`256 does not fit in the 8 bits of "in"`:                         func() { sim.Set("in", 256) },
		`-9 does not fit in the 4 bits of "rom"`:                         func() { sim.Load("rom", -9) },
		`memory "rom" has 2 words, and none at address 2`:                func() { sim.Load("rom", 1, 2, 3) },
		`memory "rom" has 2 words, and none at address -1`:               func() { sim.Word("rom", -1) },
		`the value of "wide" does not fit in an int; name a slice of it`: func() { sim.Get("wide") },
	} {
		assert.PanicsWithValue(t, want, mistake)
	}
	assert.Panics(t, func() { hdltest.Simulate(failing{}, func(c *hdl.Circuit) { c.Output("y", 1) }) })
}

func TestDumpVCD(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sum.vcd")
	t.Run("simulation", func(t *testing.T) {
		sim := hdltest.Simulate(t, accumulator)
		sim.DumpVCD(path)
		sim.Set("in", 5)
		sim.Step()
		sim.Step()
	})
	dump, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(dump), "$var wire 8 e sum [7:0] $end")
	assert.Contains(t, string(dump), "#10\n1a\nb00000101 e\n#15\n0a\n#20\n")
}
