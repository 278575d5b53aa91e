package computer

import (
	"errors"
	"fmt"

	"github.com/vsp/vsp/toolchain/internal/exe"
)

// ErrDepthUnknown says that [CheckStack] could not follow a program to its end.
var ErrDepthUnknown = errors.New("it is not known how deep the stack gets")

// stackCheckSteps take the model a fraction of a second, and an encrypted run days.
const stackCheckSteps = 2_000_000

// CheckStack refuses a run in which the stack would reach the data: encrypted, that would go on with wrong values.
// Whoever encrypts a program has its inputs too, so the model finds the very depth that the run will have.
func CheckStack(program *exe.Executable, args []string) error {
	_, ram, err := program.Load(args)
	if err != nil {
		return err
	}
	_, err = Debug(program, args, stackCheckSteps, nil)
	return ExplainStack(program, ram, err)
}

// ExplainStack says what it means for the stack that following a program from a loaded RAM ended in err.
func ExplainStack(program *exe.Executable, ram []byte, err error) error {
	room := exe.InitialSP(program.ISA, ram) - len(program.RAM)
	switch {
	case errors.Is(err, exe.ErrStackOverflow):
		return fmt.Errorf("the data and the arguments leave the stack %d bytes, which is too few: %w", room, err)
	case err != nil:
		return fmt.Errorf("%w, and past %d bytes it would spoil the result: %v", ErrDepthUnknown, room, err) //nolint:errorlint // only the reason
	}
	return nil
}
