package loader

import (
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/circuit"
)

func loadProgram(path string, options Options) (*Design, error) {
	compiling := compiler.Options{Defines: options.Defines, IncludeDirs: options.Includes}
	if options.Warn != nil {
		compiling.Warn = func(warning *compiler.Error) error {
			options.Warn(warning.Error())
			return nil
		}
	}
	c, err := circuit.Compile(append([]string{path}, options.Sources...), compiling)
	if err != nil {
		return nil, err
	}
	return &Design{Kind: Program, Netlist: c.Netlist, Variables: c.Variables}, nil
}

// addInitialValues gives the inputs of a C program that a packet leaves out the values that they have in the source.
func (d *Design) addInitialValues(in *eval.Packet) {
	if d.Kind != Program {
		return
	}
	for _, entry := range circuit.Inputs(d.Variables).Bits {
		if _, given := eval.FindEntry(in.Bits, entry.Name); !given {
			in.Bits = append(in.Bits, entry)
		}
	}
}
