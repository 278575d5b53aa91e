package cli

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/circuit"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/loader"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

const publicProgramFlag = "public-program"

// circuitTrial is 'vsp try --public-program'.
type circuitTrial struct {
	compiling  *compileFlags
	inputs     *assignmentFlags
	printing   *outcomeFlags
	engine     *engineFlags
	parameters tfhe.Parameters
}

func (t circuitTrial) run(e *Env, flags *pflag.FlagSet, path string, args []string) error {
	forProcessors := append([]string{"cpu", "cahp-cpu", "rom-size", "ram-size", "max-cycles", "dump"}, stockOnly...)
	switch flag := firstGiven(flags, forProcessors...); {
	case flag != nil:
		return Usagef("%s is for a processor, and does not go with --public-program", spelling(flag))
	case len(args) > 0:
		return Usagef("a circuit takes no arguments; give its VSP_INPUT variables values with --set")
	case e.kindOf(path) != loader.Program:
		return Usagef("--public-program makes a circuit from C source, which %s is not", path)
	}
	options, err := t.compiling.options(e, &memorySizeFlags{})
	if err != nil {
		return err
	}
	c, err := circuit.Compile([]string{path}, options)
	if err != nil {
		return asDiagnostic(err)
	}
	program, err := t.inputs.apply(e, c.Variables)
	if err != nil {
		return err
	}
	t.printing.ofCircuit = true
	if err := t.printing.findVariables(program); err != nil {
		return err
	}
	plain, err := c.Evaluate(program)
	if err != nil {
		return InFile(path, err)
	}
	fmt.Fprintf(t.engine.messages(e), "%s: as a circuit, with %v parameters and the %s kernel\n", path, t.parameters, tfhe.Kernel())
	secret := protocol.NewSecretKey(t.parameters)
	e.WarnIfInsecure(secret.Owner)
	job, err := secret.Encrypt(c.Design(), circuit.Inputs(program), "")
	if err != nil {
		return InFile(path, err)
	}
	packet, err := playBothParties(e, t.engine, secret, job, 1)
	if err != nil {
		return err
	}
	outcome := circuit.Outcome(program, packet)
	if !reflect.DeepEqual(outcome, plain) {
		return errDisagrees
	}
	return t.printing.print(e, outcome)
}

// parseVariables reads --set for a circuit that is a C program, by the C types. It returns the inputs that are named.
func parseVariables(e *Env, variables *exe.Executable, sets []string) ([]eval.Entry, error) {
	program, err := (&assignmentFlags{sets: sets}).apply(e, variables)
	if err != nil {
		return nil, err
	}
	var named []string
	for _, text := range sets {
		named = append(named, strings.TrimSpace(text[:strings.IndexAny(text, "=.[")]))
	}
	return slices.DeleteFunc(circuit.Inputs(program).Bits, func(entry eval.Entry) bool { return !slices.Contains(named, entry.Name) }), nil
}

func compileCircuit(path string) (*circuit.Circuit, error) {
	c, err := circuit.Compile([]string{path}, compiler.Options{})
	return c, asDiagnostic(err)
}

// readVariables reads an executable, or the marked variables of a circuit.
func readVariables(e *Env, path string) (*exe.Executable, error) {
	if e.kindOf(path) != loader.Program {
		return readExecutable(path)
	}
	c, err := compileCircuit(path)
	if err != nil {
		return nil, err
	}
	return c.Variables, nil
}

// circuitFunction makes a private function of a C source. cycles is what the user asked for, or 0.
func circuitFunction(cpu *cpuFlags, path string, reveal []string, cycles int) (*protocol.Function, error) {
	if cpu.cpuName != (cpuName{}) || cycles > 1 {
		return nil, Usagef("%s runs as a circuit, on no core and in one cycle; for a processor, give the executable from 'vsp cc'", path)
	}
	c, err := compileCircuit(path)
	if err != nil {
		return nil, err
	}
	outputs, err := protocol.FindOutputs(c.Variables, reveal)
	if err != nil {
		return nil, explainVariable(err)
	}
	function, err := protocol.NewCircuitFunction(c, outputs)
	return function, InFile(path, err)
}

// bindCircuit is bindProgram for a C source.
func bindCircuit(server *runFlags, cpu *cpuFlags, input, path string, reveal []string, cycles int) (*protocol.Job, error) {
	arguments, err := readEncrypted(input, protocol.ReadArguments)
	if err != nil {
		return nil, err
	}
	function, err := circuitFunction(cpu, path, reveal, cycles)
	if err != nil {
		return nil, err
	}
	if err := function.Check(arguments); err != nil {
		return nil, InFile(input, err)
	}
	key, err := server.readKey(arguments.Owner)
	if err != nil {
		return nil, err
	}
	job, err := function.Bind(key, arguments)
	return job, InFile(input, err)
}
