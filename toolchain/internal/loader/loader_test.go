package loader

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

func TestWhatIsNamedLikeAReset(t *testing.T) {
	for names, want := range map[string]string{
		"rst RST reset_i i_rst wb_rst_i sys_rst areset arst sysReset io_reset": "--reset",
		"rst_n RESET_N resetn aresetn nRST n_reset rst_ni rstn rst_b HRESETn":  "--reset-low",
		"first burst worst_case restart rest resetting_time":                   "",
	} {
		for name := range strings.FieldsSeq(names) {
			n := netlist.New("top")
			n.AddInput(name, 1)
			n.AddFlop("q", 0, false)
			likely, found := likelyReset(n)
			if assert.Equal(t, want != "", found, name) && found {
				assert.Equal(t, want+" "+name, likely.flag())
			}
		}
	}
}

func TestPolarityShowsThroughASynchronizer(t *testing.T) {
	n := netlist.New("top")
	delayed := n.AddInput("rst", 1)[0]
	for i := range 2 {
		q := n.AddFlop("synchronizer", i, false)
		n.SetNext(q, delayed)
		delayed = q
	}
	toggle := n.AddFlop("toggle", 0, false)
	n.SetNext(toggle, n.And(delayed, toggle.Not()))
	likely, _ := likelyReset(n)
	assert.Equal(t, Reset{Port: "rst", Low: true}, likely)
}

func TestOurCoresGiveNoWarning(t *testing.T) {
	for _, name := range []string{"pearl", "ruby", "rv32"} {
		d, err := Load(name, Options{Warn: func(message string) { t.Error(name, message) }})
		require.NoError(t, err)
		_, err = d.Runnable(nil)
		require.NoError(t, err)
	}
}

func TestLoadedContentsAreSecretAndStayCMUXMemory(t *testing.T) {
	if _, err := exec.LookPath("yosys"); err != nil {
		t.Skip("yosys is not installed")
	}
	d, err := Load("../cli/testdata/designs/computer.v", Options{
		Reset: Reset{Port: "resetn", Low: true}, Contents: []Contents{{Memory: "memory", Path: "testdata/spin.hex"}},
	})
	require.NoError(t, err)
	assert.Equal(t, []string{"memory"}, PublicContents(&eval.Design{Netlist: d.Netlist}), "an export has them")

	in := &eval.Packet{}
	design, err := d.Runnable(in)
	require.NoError(t, err)
	assert.Empty(t, PublicContents(design))
	require.Len(t, in.RAM, 1)
	assert.Equal(t, uint64(0x6f), in.RAM[0].Uint())

	memories := synth.MergeWrites(design.Netlist).Memories
	require.Len(t, memories, 2, "the memory and the registers")
	for i := range memories {
		assert.True(t, leveled.Supports(&memories[i]), memories[i].Name)
	}
}
