package unit

import "github.com/vsp/vsp/cores/cahp"

// plan says how an instruction uses the ALU.
type plan struct {
	used        bool
	left, right cahp.Source // the registers that it reads
	immediate   bool        // the adder takes the immediate, or zero, in place of left
	shifter     bool        // left passes the shifter
	shift       bool        // and is shifted by the adder's output
	invert      bool        // left is inverted, and so is the result
	carries     bool
}

func isOrdered(op cahp.Op) bool { return in(op.Cond, cahp.Less, cahp.LessOrEqual) }

func planOf(op cahp.Op) plan {
	first, second := op.Format.Left, op.Format.Right
	constant := second == cahp.Constant
	if constant {
		second = cahp.Unused
	}
	switch {
	case op.Class == cahp.Load:
		return plan{used: true, right: first, immediate: true, carries: true}
	case op.Class == cahp.Store:
		return plan{used: true, left: cahp.FieldA, right: first, immediate: true, shifter: true, carries: true}
	case op.Class == cahp.Branch:
		return plan{used: true, left: first, right: second, invert: isOrdered(op), carries: isOrdered(op)}
	case op.Class != cahp.Compute: // a call moves its return address
		return plan{used: op.Link, left: first, immediate: true}
	}
	p := plan{used: true, left: first, right: second, immediate: constant}
	switch op.Func {
	case cahp.Add, cahp.Xor:
		if p.carries = op.Func == cahp.Add; constant {
			p.left, p.right = cahp.Unused, first
		}
	case cahp.Sub: // ^(^a + b)
		p.invert, p.carries = true, true
	case cahp.And:
		p.immediate, p.shifter = true, true
	case cahp.Or: // ^(^a & ^b), where ^a xor b does for ^b, and the decoder inverts an immediate
		p.invert, p.shifter = true, true
	case cahp.ShiftLeft, cahp.ShiftRight, cahp.ShiftRightSigned:
		p.immediate, p.shifter, p.shift = true, true, true
	case cahp.Move:
		p.immediate = true
	}
	return p
}
