package front

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/source"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/syntax"
)

// Floating point exists only while compiling: every operand of such a type is a constant, in operand.real.
// A float has IEEE's 32 bits; a double and a long double have 64.

const noFloat = "floating point is not supported, except in constant expressions"

// refuseFloat is called where a floating value would have to exist in the run. Only its type matters to sizeof.
func (l *lowerer) refuseFloat(where node) {
	if !l.skipped || l.folding {
		l.refuse(where, noFloat)
	}
}

func realConstant(t *ctype, value float64) operand {
	if t.kind == kindFloat {
		value = float64(float32(value))
	}
	return operand{typ: t.unqualified(), real: value}
}

var floatingLiteral = regexp.MustCompile(`^((?:\d*\.\d+|\d+\.)(?:e[-+]?\d+)?|\d+e[-+]?\d+|0x[0-9a-f.]+p[-+]?\d+)([fl]?)$`)

// floating reads a number, and reports false if it is not written as a floating one.
func (l *lowerer) floating(token syntax.Token) (operand, bool) {
	parts := floatingLiteral.FindStringSubmatch(strings.ToLower(token.Text))
	if parts == nil {
		return operand{}, false
	}
	t := &ctype{kind: map[string]kind{"f": kindFloat, "": kindDouble, "l": kindLongDouble}[parts[2]]}
	value, err := strconv.ParseFloat(parts[1], 8*t.size())
	return realConstant(t, value), err == nil || errors.Is(err, strconv.ErrRange)
}

// convertFloating converts between two numbers, of which one or both are floating.
func (l *lowerer) convertFloating(x operand, t *ctype) operand {
	switch {
	case x.typ.kind == kindPointer || t.kind == kindPointer:
		l.fail(l.at, "'%v' cannot be converted to '%v'", x.typ, t)
	case x.typ.isFloating() && t.isFloating():
		return realConstant(t, x.real)
	case x.typ.isFloating():
		return l.truncate(x.real, t)
	}
	n, constant := x.number()
	if !constant {
		l.refuseFloat(l.at)
	}
	if x.typ.unsigned {
		return rounded(t, uint64(n))
	}
	return rounded(t, n)
}

// rounded rounds once, even to a float.
func rounded[T int64 | uint64](t *ctype, n T) operand {
	if t.kind == kindFloat {
		return realConstant(t, float64(float32(n)))
	}
	return realConstant(t, float64(n))
}

// truncate drops the fraction. Like GCC, it gives the nearest value of a type that is too small.
func (l *lowerer) truncate(value float64, t *ctype) operand {
	if t.kind == kindBool {
		return l.boolean(boolType, value != 0)
	}
	bits, whole := 8*t.size(), math.Trunc(value)
	least, most := int64(0), int64(1)<<bits-1
	if !t.unsigned {
		bits--
		least, most = -1<<bits, 1<<bits-1
	}
	n := least
	switch {
	case whole >= math.Ldexp(1, bits):
		n = most
	case whole >= 0:
		return l.constant(t, int64(uint64(whole)))
	case whole >= float64(least):
		return l.constant(t, int64(whole))
	}
	l.warn(l.at, source.Overflow, "%g does not fit in '%v'", value, t)
	return l.constant(t, n)
}

// floatingArithmetic reports false for an operation that takes only integers.
func (l *lowerer) floatingArithmetic(op ssa.Op, x, y operand) (operand, bool) {
	t := commonType(x.typ, y.typ)
	a, b := l.convert(x, t).real, l.convert(y, t).real
	if op.IsCompare() {
		return l.boolean(intType, map[ssa.Op]bool{ssa.Eq: a == b, ssa.Ne: a != b, ssa.Lt: a < b, ssa.Le: a <= b}[op]), true
	}
	result, ok := map[ssa.Op]float64{ssa.Add: a + b, ssa.Sub: a - b, ssa.Mul: a * b, ssa.Div: a / b}[op]
	return realConstant(t, result), ok
}

// floatingName declares "const double half = 0.5", which is a name for its value, and no object.
func (l *lowerer) floatingName(t *ctype, d *syntax.Declarator) {
	if !readOnly(t) || d.Init == nil || d.Init.Value == nil {
		l.refuse(d, noFloat)
	}
	value := l.assignable(l.value(d.Init.Value), t, d.Init)
	l.declare(d.Name, &entity{typ: t, real: value.real, where: d}, d)
}

// needNoFloat refuses an object that holds a floating value.
func (l *lowerer) needNoFloat(t *ctype, where node) {
	if t.anyPart((*ctype).isFloating) {
		l.refuse(where, noFloat)
	}
}
