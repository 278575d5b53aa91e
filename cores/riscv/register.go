package riscv

import "strconv"

// Reg is the number of a register, from 0 to 31. Register 0 always reads as zero.
type Reg uint8

// The registers that a loader or a debugger has to know.
const (
	RA Reg = 1  // the return address
	SP Reg = 2  // the stack pointer
	A0 Reg = 10 // the first argument, and the result
)

var registerNames = [...]string{
	"zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4", "a5",
	"a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
}

// String returns the register's name in the calling convention.
func (r Reg) String() string {
	if int(r) >= len(registerNames) {
		return r.numbered()
	}
	return registerNames[r]
}

func (r Reg) numbered() string { return "x" + strconv.Itoa(int(r)) }

// ParseReg reads a name such as "a0" or "x10".
func ParseReg(name string) (Reg, bool) {
	if name == "fp" {
		name = "s0"
	}
	for r := range Reg(len(registerNames)) {
		if name == r.String() || name == r.numbered() {
			return r, true
		}
	}
	return 0, false
}
