package designer_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/toolchain/designer"
)

// tally counts in a memory how often each key comes.
func tally(c *hdl.Circuit) {
	p := c.Pipeline()
	look, count := p.Stage("LOOK"), p.Stage("COUNT")
	counts, m := c.Memory("counts", 4, 2), c.StateMachine("state", "fresh", "used")

	look.Begin()
	key := c.Input("key", 2)
	before := hdl.Name(c, "before", counts.Read(key))
	m.State("fresh", func() { m.Goto("used") })
	c.Assert(before.All().Not(), "key %d has come too often", key)

	count.Begin()
	after := before.Add(hdl.Const(2, 1))
	counts.Write(key, after)
	c.Output("count", 2).Set(after)
	c.When(after.Is(2), func() { c.Printf("%d again, in state %v", key, m.Current()) })
}

func ExampleRun() {
	args := []string{"eval", "tally", "--set", "key=1,2,1", "-c", "3"}
	designer.Run(context.Background(), args, os.Stdout, os.Stdout, designer.Circuit("tally", tally))
	// Output:
	// cycle 3: 1 again, in state used
	// #cycle	3
	// count	2
}

// answer is a core that ignores its program, and halts with 42.
func answer(c *hdl.Circuit, io cores.Ports) {
	for _, port := range []hdl.Signal{io.ROMAddr, io.RAMAddr, io.RAMWriteData, io.RAMWriteEnable} {
		port.Set(hdl.Const(port.Width(), 0))
	}
	for i, register := range io.Registers {
		register.Set(hdl.Const(16, map[int]int{8: 42}[i]))
	}
	io.Finished.Set(hdl.Const(1, 1))
	c.Printf("the ROM has %d address bits", hdl.Const(8, io.ROMAddr.Width()))
}

func broken(c *hdl.Circuit) { c.Output("y", 2).Set(c.Input("a", 1)) }

func careless(c *hdl.Circuit) { c.RegNoReset("spare", 1) }

func run(t *testing.T, line string) (code int, said string) {
	var out strings.Builder
	code = designer.Run(t.Context(), strings.Fields(line), &out, &out,
		designer.Circuit("tally", tally), designer.Core("answer", answer), designer.Circuit("broken", broken), designer.Circuit("careless", careless))
	return code, out.String()
}

func TestTheCommandsTakeOwnDesigns(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("ci", 0o700))
	for name, text := range map[string]string{
		"main.c":         "int main(void) { return 0; }",
		"ci/budgets.hcl": `budget "tally" "tight" { flops = 1 }`,
	} {
		require.NoError(t, os.WriteFile(filepath.FromSlash(name), []byte(text), 0o600))
	}
	for _, test := range []struct {
		line string
		code int
		want string
	}{
		{"help", 0, `Designs of its own: tally, answer, broken, careless`},
		{"cost tally", 0, `(?m)^counts +4 +2 +CMUX memory`},
		{"gates tally --effort 0.01", 0, `(?m)^COUNT +\d`},
		{"gates --check ci/budgets.hcl --as-is", 1, `tally is \d+ over the budget "tight"`},
		{"dot tally --effort 0.01", 0, `>before 2<`},
		{"verilog tally", 0, `reg \[1:0\] counts \[0:3\]`},
		{"synth tally --effort 0.01 -o tally.json", 0, `tally: \d+ bootstraps`},
		{"equiv tally tally.json", 0, `are equal`},
		{"eval tally --set key=3 -c 9 --vcd waves.vcd", 1, `cycle 4: designer/designer_test.go:\d+: assertion failed: key 3 has come too often`},
		{"eval tally --rom-size 256", 2, `tally has its own sizes`},
		{"verilog answer --rom-size 256", 0, `output wire \[5:0\] io_rom_addr`},
		{"cc main.c -o main", 0, `^$`},
		{"emu --cpu answer --rom-size 1024 main", 0, `(?s)cycle 1: the ROM has 8 address bits.*x8\t42`},
		{"emu --cpu tally main", 1, `tally.* no core`},
		{"verilog broken", 1, `^\S+designer_test.go:\d+: width mismatch`},
		{"verilog careless", 0, `warning: \S+designer_test.go:\d+: register "spare" is never set`},
		{"verilog taly", 1, `no such file.* tally, answer`},
		{"serve", 2, `unknown command`},
	} {
		code, said := run(t, test.line)
		assert.Equal(t, test.code, code, "%s: %s", test.line, said)
		assert.Regexp(t, test.want, said, test.line)
	}
	waves, err := os.ReadFile("waves.vcd")
	require.NoError(t, err, "a failed assertion leaves its waveform")
	assert.Contains(t, string(waves), "sused ")
}

func TestNamesMustDiffer(t *testing.T) {
	var said strings.Builder
	assert.Equal(t, 1, designer.Run(t.Context(), []string{"help"}, &said, &said, designer.Circuit("a", tally), designer.Core("a", answer)))
	assert.Equal(t, "vsp: two designs are named \"a\"\n", said.String())
}
