package computer

import (
	"errors"
	"fmt"

	"github.com/vsp/vsp/eval"
)

// Outcome is the state of a computer after a run.
type Outcome struct {
	Cycles    int
	Halted    bool
	Registers [16]uint16
	RAM       []byte
}

// ReadOutcome interprets the result of running a computer's design.
func ReadOutcome(result *eval.Packet) (*Outcome, error) {
	finished, hasFlag := eval.FindEntry(result.Bits, FinishPort)
	ram, hasRAM := eval.FindEntry(result.RAM, RAMName)
	if !hasFlag || !hasRAM {
		return nil, errors.New("the result is not of a processor: it lacks the finish flag or the RAM")
	}
	outcome := &Outcome{Cycles: result.Cycles, Halted: finished.Bit(0), RAM: make([]byte, ram.Size/8)}
	copy(outcome.RAM, ram.Bytes)
	for r := range outcome.Registers {
		register, ok := eval.FindEntry(result.Bits, RegisterPort(r))
		if !ok {
			return nil, fmt.Errorf("the result is not of a processor: it lacks %s", RegisterPort(r))
		}
		outcome.Registers[r] = uint16(register.Uint())
	}
	return outcome, nil
}
