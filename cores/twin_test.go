package cores_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth/netlist"
)

// vsp emu runs the one and vsp run the other, so an edit to either must be made to both.
func TestBothPearlsDoTheSameInEveryCycle(t *testing.T) {
	for config, count := range map[cores.Config]int{{ROMSize: 256, RAMSize: 256}: 150, {ROMSize: 16, RAMSize: 64}: 60, {ROMSize: 2048, RAMSize: 1024}: 20} {
		var designs []*eval.Design
		for _, build := range []func(cores.Config) (*netlist.Netlist, error){pearl.New, pearl.NewEncrypted} {
			core, err := build(config)
			require.NoError(t, err)
			design, err := blueprint.Processor(core)
			require.NoError(t, err)
			designs = append(designs, design)
		}
		for _, p := range randomPrograms(t, config, count) {
			in := &eval.Packet{
				ROM: []eval.Entry{{Name: "rom", Size: 8 * len(p.rom), Bytes: p.rom}},
				RAM: []eval.Entry{{Name: "ram", Size: 8 * len(p.ram), Bytes: p.ram}},
			}
			exported, err := eval.NewSimulator(designs[0], in)
			require.NoError(t, err)
			encrypted, err := eval.NewSimulator(designs[1], in)
			require.NoError(t, err)
			for afterHalt := 0; afterHalt < 4; {
				exported.Step()
				encrypted.Step()
				want := exported.Result()
				require.Equal(t, want, encrypted.Result(), p.name)
				if flag, _ := eval.FindEntry(want.Bits, blueprint.Finish); flag.Bit(0) {
					afterHalt++
				}
			}
		}
	}
}
