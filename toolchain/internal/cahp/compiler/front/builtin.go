package front

import (
	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// intrinsic is a function that the headers use, and that the compiler expands itself.
type intrinsic struct {
	args  int
	lower func(*lowerer, node, []cc.ExpressionNode) operand
}

func builtin(name string) *intrinsic {
	switch name {
	case "__builtin_va_area":
		return &intrinsic{0, (*lowerer).variableArguments}
	case "__builtin_va_next":
		return &intrinsic{2, (*lowerer).nextArgument}
	case "__builtin_halt":
		return &intrinsic{1, (*lowerer).halt}
	case "__builtin_expect":
		return &intrinsic{2, func(l *lowerer, _ node, args []cc.ExpressionNode) operand { return l.scalar(args[0]) }}
	}
	return nil
}

func (l *lowerer) variableArguments(call node, _ []cc.ExpressionNode) operand {
	if !l.fn.Variadic {
		l.fail(call, "va_start needs a function whose parameters end with '...'")
	}
	slot := l.fn.NewSlot(0)
	slot.Incoming = true
	return operand{typ: pointerTo(charType), lo: l.fn.Local(slot, 2*max(l.fn.Params-ssa.ArgRegisters, 0))}
}

// nextArgument takes a va_list, and a null pointer to the type that is wanted.
func (l *lowerer) nextArgument(_ node, args []cc.ExpressionNode) operand {
	list, t := l.modifiable(args[0]), l.dereference(l.value(args[1]), args[1]).typ
	if list.typ.kind != kindPointer || !t.complete() || t.kind == kindArray {
		l.fail(args[0], "va_arg needs a va_list and the type of an argument")
	}
	at := l.load(list)
	l.store(list, operand{typ: at.typ, lo: l.offset(at.lo, 2*wordCount(t))})
	if !inWords(t) {
		at.lo = l.block.Append(ssa.Load, ssa.Word, at.lo)
	}
	return l.load(operand{typ: t, addr: at.lo})
}

func (l *lowerer) halt(_ node, args []cc.ExpressionNode) operand {
	l.leave(ssa.Halt, l.scalar(args[0]).lo)
	return operand{typ: voidType}
}
