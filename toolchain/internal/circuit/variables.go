package circuit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/debuginfo"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// describeVariables links the marked variables alone, so that they are set and printed like those of any program.
func describeVariables(symbols []*ssa.Symbol, main *ssa.Symbol) (*exe.Executable, error) {
	var text strings.Builder
	text.WriteString("\t.globl _start\n_start:\thlt\n\t.data\n")
	var variables []debuginfo.Variable
	for i, sym := range symbols {
		label := fmt.Sprintf("variable%d", i) // the name in C might be a register's
		fmt.Fprintf(&text, "\t.p2align 1\n%s:\t.zero %d\n", label, len(sym.Data.Bytes))
		if sym.Type != nil {
			variables = append(variables, debuginfo.Variable{Name: sym.Name, Label: label, Type: sym.Type, External: true})
		}
	}
	object, err := asm.Assemble("marked variables", []byte(text.String()+debuginfo.Describe(variables, main.Type)))
	if err != nil {
		return nil, err
	}
	program, err := asm.Link([]*asm.Object{object}, asm.Options{RAMSize: exe.MaxSize})
	if err != nil {
		return nil, err
	}
	program.Symbols = slices.DeleteFunc(program.Symbols, func(s exe.Symbol) bool { return !strings.HasPrefix(s.Name, "variable") })
	for i, sym := range symbols {
		s := &program.Symbols[i]
		s.Name, s.Size, s.Global, s.Mark = sym.Name, len(sym.Data.Bytes), true, exe.Output
		if sym.Data.Input {
			s.Mark = exe.Input
		}
		copy(program.RAM[s.Address:], sym.Data.Bytes)
	}
	return program, nil
}

func holdsPointer(t *debuginfo.Type) bool {
	if t == nil {
		return false
	}
	return t.Kind == debuginfo.Pointer || holdsPointer(t.Of) ||
		slices.ContainsFunc(t.Members, func(member debuginfo.Member) bool { return holdsPointer(member.Type) })
}
