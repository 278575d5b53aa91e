//go:build long

package tests

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/tfhe"
)

func TestVerilogAgreesWithIcarusAfterOtherScripts(t *testing.T) {
	checkVerilogDesigns(t, slices.Concat(usualScripts, []yosysScript{
		{"flattened", "proc", "hierarchy -top top; flatten", ""},
		{"collected", "proc", "memory_collect", "-compat-int"},
		{"prep", "read", "prep -top top -flatten -rdff", ""},
		{"mapped_memory", "opt", "memory; opt", ""},
		{"shifts", "opt", "pmux2shiftx; opt", ""},
		{"adders", "coarse", "maccmap; opt", ""},
		{"techmap", "proc", "techmap", ""},
		{"aig", "coarse", "aigmap", "-aig"},
		{"flat", "read", "synth -top top -flatten", ""},
		{"split", "flat", "splitnets; opt_clean -purge", ""},
		{"all_gates", "flat", "abc -g all", ""},
		{"cmos", "flat", "abc -g cmos4", "-aig"},
		{"wide_muxes", "read", "synth -top top -noabc; muxcover -mux4 -mux8 -mux16; insbuf", ""},
		{"sop", "flat", "abc -sop", ""},
		{"lut6", "read", "synth -top top -lut 6", ""},
		{"plain_flops", "flat", "async2sync; dffunmap", ""},
	}), 2000, checkNetlistFile)
}

func TestEncryptedVerilogAgreesWithIcarus(t *testing.T) {
	params := tfhe.InsecureParameters()
	secret := tfhe.NewSecretKey(params)
	key := tfhe.NewBootstrapKey(secret, nil).Expand()
	scripts := []yosysScript{usualScripts[0], {"memory", "proc", "opt; memory -nomap; opt -full", ""}}
	checkVerilogDesigns(t, scripts, 40, func(t *testing.T, run *icarusRun, path string) {
		file, err := yosys.ReadFile(path, yosys.ReadOptions{})
		require.NoError(t, err)
		design := blueprint.Bare(synth.Clean(file.Netlist, synth.Options{}), run.in)
		machine := startEncrypted(t, design, secret, key, run.in)
		run.compareCycles(t, func() *eval.Packet {
			machine.Step()
			result, err := machine.State().Decrypt(secret)
			require.NoError(t, err)
			return result
		})
	})
}

func TestManyCellsAgreeWithYosysModels(t *testing.T) {
	for seed := range uint64(20) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { checkCells(t, seed+100) })
	}
}
