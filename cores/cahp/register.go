package cahp

import "strconv"

// Reg is the number of a register, from 0 to 15.
type Reg uint8

// The registers, by their roles in the calling convention.
const (
	RA Reg = iota
	SP
	FP
	S0
	S1
	S2
	S3
	S4
	A0
	A1
	A2
	A3
	A4
	A5
	T0
	T1
)

var registerNames = [...]string{"ra", "sp", "fp", "s0", "s1", "s2", "s3", "s4", "a0", "a1", "a2", "a3", "a4", "a5", "t0", "t1"}

// String returns the register's name in the calling convention.
func (r Reg) String() string {
	if int(r) < len(registerNames) {
		return registerNames[r]
	}
	return "x" + strconv.Itoa(int(r))
}

// ParseReg reads a name such as "a0" or "x8".
func ParseReg(name string) (Reg, bool) {
	for r, role := range registerNames {
		if name == role || len(name) > 1 && name[0] == 'x' && name[1:] == strconv.Itoa(r) {
			return Reg(r), true
		}
	}
	return 0, false
}
