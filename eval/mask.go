package eval

import (
	"slices"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/tfhe"
)

// Mask returns each of the bits AND the flag. All are in parity encoding, and may be as noisy as [State.OutputBits]
// and [State.RAMBits] give them. It runs a small circuit of its own, which is mapped and proved to the same bound on
// failure as the machine's cycles. The results are fit for one more bootstrap, or for decryption.
func (m *Machine) Mask(flag *tfhe.TLWE, bits []*tfhe.TLWE) ([]*tfhe.TLWE, error) {
	params, key := m.program.params, m.key
	mapper := &Program{params: params, target: m.program.target, options: Options{Mapping: Leveled, Threads: m.program.Threads()}}
	mapper.target.Effort = 0
	var masked []*tfhe.TLWE
	// The flag and a chunk fill the polynomial that holds the circuit's flip-flops.
	for chunk := range slices.Chunk(bits, params.RingDegree()-1) {
		plan, _, err := mapper.plan(maskCircuit(len(chunk)), keepsAll, nil)
		if err != nil {
			return nil, err
		}
		flops, padding := tfhe.NewTRLWE(params), make([]*tfhe.TLWE, params.RingDegree()-1-len(chunk))
		tfhe.NewEvaluator(key).Pack(flops, slices.Concat([]*tfhe.TLWE{flag}, chunk, padding))
		from := &engine.Snapshot[tfhe.TRLWE]{Flops: []*tfhe.TRLWE{flops}}
		machine := engine.New(plan, from, encryptedArithmetic(key), nil)
		machine.Step()
		outputs := machine.Snapshot().Outputs[0]
		for i := range chunk {
			bit := tfhe.NewTLWE(params)
			bit.Extract(outputs, i)
			masked = append(masked, bit)
		}
	}
	return masked, nil
}

// maskCircuit takes its bits from flip-flops, because the analysis allows for any noise in a state that is loaded.
func maskCircuit(bits int) *netlist.Netlist {
	n := netlist.New("mask")
	held := make([]netlist.Lit, 1+bits)
	for i := range held {
		held[i] = n.AddFlop("held", i, false)
		n.SetNext(held[i], held[i])
	}
	masked := make([]netlist.Lit, bits)
	for i := range masked {
		masked[i] = n.And(held[0], held[1+i])
	}
	n.AddOutput("masked", masked)
	return n
}
