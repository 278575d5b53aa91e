package build

import (
	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

// Disassemble lists a program. For CAHPv3, our assembler turns the listing back into the same bytes.
func Disassemble(program *exe.Executable) string {
	if program.ISA == isa.CAHP {
		return asm.Disassemble(program)
	}
	return program.Listing()
}
