package eval

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/tfhe"
)

// Machine runs a program on ciphertexts. It needs no secret, and does the same operations whatever they hold.
type Machine struct {
	program *Program
	key     *tfhe.EvaluationKey
	from    *State
	engine  *engine.Machine[tfhe.TLWE, tfhe.TRGSW, tfhe.TRLWE]
}

// NewMachine goes on from a state, which it does not change. The state may come from any program of the same design.
func NewMachine(program *Program, key *tfhe.EvaluationKey, from *State) (*Machine, error) {
	if key.Parameters() != program.params || from.params != program.params {
		return nil, fmt.Errorf("the key has the parameters %v, the state %v and the program %v", key.Parameters(), from.params, program.params)
	}
	if from.design != program.design && !bytes.Equal(from.design.Append(nil), program.design.Append(nil)) {
		return nil, errors.New("the state belongs to another design than the program")
	}
	if from.snapshot.Given == leveled.Parity {
		older, err := program.forParityInputs()
		if err != nil {
			return nil, err
		}
		program = older
	}
	return &Machine{program, key, from, start(program, from.snapshot, encryptedArithmetic(key))}, nil
}

func encryptedArithmetic(key *tfhe.EvaluationKey) func() engine.Arithmetic[tfhe.TLWE, tfhe.TRGSW, tfhe.TRLWE] {
	return func() engine.Arithmetic[tfhe.TLWE, tfhe.TRGSW, tfhe.TRLWE] { return engine.NewEncrypted(key) }
}

// start applies the reset, unless cycles have run already.
func start[B, S, P any](p *Program, from *engine.Snapshot[P], arithmetic func() engine.Arithmetic[B, S, P]) *engine.Machine[B, S, P] {
	var trace engine.Trace
	if p.options.Trace != nil {
		trace = func(kind leveled.Kind, ops []leveled.Value) { fmt.Fprintln(p.options.Trace, kind, ops) }
	}
	if from.Cycles == 0 && p.reset != nil {
		m := engine.New(p.reset, from, arithmetic, trace)
		m.Step()
		from = m.Snapshot()
		from.Cycles, from.Outputs = 0, nil
		zero := arithmetic().NewPolynomial()
		for i, bank := range leveled.Banks(p.design.Netlist, p.target.RingDegree) {
			if p.cleared[bank.Memory] {
				from.Banks[i] = engine.Bank[P]{}
				for range bank.Rows() {
					from.Banks[i].Rows = append(from.Banks[i].Rows, zero)
				}
			}
		}
	}
	return engine.New(p.cycle, from, arithmetic, trace)
}

// Step runs one cycle.
func (m *Machine) Step() { m.engine.Step() }

// Cycles returns how many cycles have run, those of earlier machines included.
func (m *Machine) Cycles() int { return m.engine.Cycles() }

// State returns the present state, to decrypt or to go on from. The machine can go on too.
func (m *Machine) State() *State {
	if m.Cycles() == m.from.Cycles() {
		return m.from
	}
	state := *m.from
	state.snapshot = m.engine.Snapshot()
	return &state
}

// MappedSimulator runs a program's own operations, on its schedule, in plaintext. It agrees with a [Simulator]
// of the design, and so checks a mapping for a small part of the cost of a [Machine].
type MappedSimulator struct {
	program *Program
	engine  *engine.Machine[engine.Phase, bool, engine.Phases]
}

// NewMappedSimulator loads a packet and applies the reset.
func NewMappedSimulator(program *Program, in *Packet) (*MappedSimulator, error) {
	if err := program.design.check(in); err != nil {
		return nil, err
	}
	degree := program.params.RingDegree()
	from := initialSnapshot(program.design, in, degree, encrypter[engine.Phases]{engine.NewPhases, engine.NewQuarterPhases, engine.NewPhases})
	arithmetic := func() engine.Arithmetic[engine.Phase, bool, engine.Phases] { return engine.NewPlain(degree) }
	return &MappedSimulator{program, start(program, from, arithmetic)}, nil
}

// Step runs one cycle.
func (s *MappedSimulator) Step() { s.engine.Step() }

// Result is like [Simulator.Result].
func (s *MappedSimulator) Result() *Packet {
	return result(s.program.design, s.engine.Snapshot(), s.program.params.RingDegree(), (*engine.Phases).Bit)
}
