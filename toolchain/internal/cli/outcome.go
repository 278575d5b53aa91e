package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// outcomeFlags choose how the end of a program's run is printed.
type outcomeFlags struct {
	json      bool
	specs     []string
	variables []variable
}

func addOutcomeFlags(flags *pflag.FlagSet) *outcomeFlags {
	f := &outcomeFlags{}
	flags.BoolVar(&f.json, "json", false, "print JSON")
	flags.StringSliceVarP(&f.specs, "print", "p", nil,
		"print only the global variable `NAME[:TYPE]`; TYPE is one of "+strings.Join(variableTypes, ", ")+"; may be repeated")
	return f
}

// findVariables looks up the names of --print, which is worth doing before a long run.
func (f *outcomeFlags) findVariables(program *exe.Executable) error {
	for _, spec := range f.specs {
		v, err := findVariable(program, spec)
		if err != nil {
			return err
		}
		f.variables = append(f.variables, v)
	}
	return nil
}

// outcomeJSON is the form that --json prints. Its keys are the names in the text form.
type outcomeJSON struct {
	Cycles    int                        `json:"cycles"`
	Halted    bool                       `json:"f0"`
	Registers []uint32                   `json:"registers,omitempty"`
	RAM       []int                      `json:"ram,omitempty"`
	Variables map[string]json.RawMessage `json:"variables,omitempty"`
}

func (f *outcomeFlags) print(w io.Writer, outcome *computer.Outcome) error {
	var values []namedValue
	for _, v := range f.variables {
		if v.Address+v.Size > len(outcome.RAM) {
			return fmt.Errorf("%s lies outside the result's %d bytes of RAM; is this the program that was run?", v.name, len(outcome.RAM))
		}
		values = append(values, v.format.read(v.name, outcome.RAM[v.Address:][:v.Size]))
	}
	switch {
	case f.json:
		document := outcomeJSON{Cycles: outcome.Cycles, Halted: outcome.Halted, Registers: outcome.Registers}
		for _, b := range outcome.RAM {
			document.RAM = append(document.RAM, int(b))
		}
		return document.print(w, values)
	case values != nil:
		printValues(w, values)
	default:
		printOutcome(w, outcome)
	}
	return nil
}

func (document outcomeJSON) print(w io.Writer, values []namedValue) error {
	document.Variables = map[string]json.RawMessage{}
	for _, value := range values {
		document.Variables[value.name] = value.json
	}
	return json.NewEncoder(w).Encode(document)
}

func printValues(w io.Writer, values []namedValue) {
	for _, value := range values {
		fmt.Fprintf(w, "%s\t%s\n", value.name, value.text)
	}
}

func printStatus(w io.Writer, cycles int, halted bool) {
	fmt.Fprintf(w, "#cycle\t%d\n\nf0\t%t\n\n", cycles, halted)
}

// printOutcome prints what kvsp prints, byte for byte.
func printOutcome(w io.Writer, outcome *computer.Outcome) {
	printStatus(w, outcome.Cycles, outcome.Halted)
	for r, value := range outcome.Registers {
		fmt.Fprintf(w, "x%d\t%d\n", r, value)
	}
	fmt.Fprint(w, "\n      \t 0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n")
	address := 0
	for row := range slices.Chunk(outcome.RAM, 16) {
		fmt.Fprintf(w, "%06x\t% x \n", address, row)
		address += len(row)
	}
}
