package client

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain"
	"github.com/vsp/vsp/toolchain/internal/box"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/variables"
)

// ErrNotHalted says that a program needs more cycles than it has had.
var ErrNotHalted = errors.New("the program has not halted")

// Answer is what a program has computed. Each value is JSON, by its C type, for [json.Unmarshal].
type Answer struct {
	// Main is what main returned. It is nil for a private function, whose owner names all that it reveals.
	Main json.RawMessage
	// Outputs has the variables that VSP_OUTPUT marks, or what a private function reveals, by name.
	Outputs map[string]json.RawMessage
}

// Decrypt returns a program's answer, or [ErrNotHalted]. The program that was encrypted may be nil: a result has
// the names and types of the outputs, unless they are very many.
func (k *SecretKey) Decrypt(result *Result, program *toolchain.Program) (*Answer, error) {
	packet, err := k.DecryptPacket(result)
	if err != nil {
		return nil, err
	}
	if finished, found := eval.FindEntry(packet.Bits, computer.FinishPort); found && !finished.Bit(0) {
		return nil, fmt.Errorf("%w after %d cycles", ErrNotHalted, packet.Cycles)
	}
	if reveal := box.Open(result).Reveal; reveal != nil {
		return revealedAnswer(reveal, packet)
	}
	outcome, err := computer.ReadOutcome(packet)
	if err != nil {
		return nil, err
	}
	legend, whole := box.Open(k).Legend(box.Open(result))
	if program != nil {
		executable := box.Open(program).Executable
		if executable.ISA != outcome.ISA {
			return nil, fmt.Errorf("the result is of a program for %v, and this one is for %v", outcome.ISA, executable.ISA)
		}
		legend = variables.Of(executable).Legend()
	} else if !whole {
		return nil, errors.New("the result lacks the names of the outputs; give the program")
	}
	values, err := variables.ReadAll(legend.Outputs, outcome.RAM)
	if err != nil {
		return nil, err
	}
	answer := &Answer{Main: legend.Result(outcome.ISA, outcome.Result()).JSON, Outputs: map[string]json.RawMessage{}}
	for _, value := range values {
		answer.Outputs[value.Name] = value.JSON
	}
	return answer, nil
}

func revealedAnswer(reveal []protocol.Output, packet *eval.Packet) (*Answer, error) {
	answer := &Answer{Outputs: map[string]json.RawMessage{}}
	for i, output := range reveal {
		value, err := output.Value(packet.Bits[1+i].Bytes) // the finish flag comes first
		if err != nil {
			return nil, err
		}
		answer.Outputs[value.Name] = value.JSON
	}
	return answer, nil
}

// DecryptPacket returns the outputs and RAMs of a circuit or, bit by bit, of a processor. It fails rather than return noise.
func (k *SecretKey) DecryptPacket(result *Result) (*eval.Packet, error) {
	return box.Open(k).Decrypt(box.Open(result))
}
