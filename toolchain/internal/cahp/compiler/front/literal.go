package front

import (
	"math"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/preprocess"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/source"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/syntax"
)

func (l *lowerer) literal(token syntax.Token) operand {
	if token.Kind == preprocess.Character {
		return l.character(token)
	}
	if x, ok := l.floating(token); ok {
		return x
	}
	return l.integer(preprocess.ParseInteger(token))
}

// integer gives a constant the first type that holds it and that its spelling allows.
func (l *lowerer) integer(n preprocess.Integer) operand {
	for _, kind := range []kind{kindInt, kindLong, kindLongLong}[n.Longs:] {
		for _, unsigned := range []bool{false, true} {
			t := &ctype{kind: kind, unsigned: unsigned}
			allowed := unsigned == n.Unsigned || unsigned && !n.Decimal
			if allowed && n.Value <= math.MaxInt64 && t.holds(int64(n.Value)) {
				return l.constant(t, int64(n.Value))
			}
		}
	}
	return l.constant(&ctype{kind: kindLongLong, unsigned: true}, int64(n.Value))
}

// wideTypes are wchar_t, char16_t and char32_t, by the prefix of their literals.
var wideTypes = map[string]*ctype{"L": intType, "u": uintType, "U": ulongType}

func (l *lowerer) character(token syntax.Token) operand {
	n, several := preprocess.CharacterValue(token, l.unit.unsignedChar)
	if several {
		l.warn(token, source.Multichar, "this character constant holds more than one byte; a string goes in double quotes")
	}
	if t := wideTypes[preprocess.Prefix(token)]; t != nil {
		return l.constant(t, n)
	}
	return l.constant(intType, n)
}

// stringUnits returns the type of a string's elements, and their values without the final zero.
func (l *lowerer) stringUnits(n *syntax.String) (elem *ctype, units []uint32) {
	elem = l.charType()
	for _, part := range n.Parts {
		if wide := wideTypes[preprocess.Prefix(part)]; wide != nil {
			if elem.kind != kindChar && elem != wide {
				l.fail(part, "strings of two wide kinds cannot be joined")
			}
			elem = wide
		}
	}
	for _, part := range n.Parts {
		units = append(units, preprocess.Units(part, elem.size())...)
	}
	return elem, units
}

func encodeUnits(units []uint32, size int) (bytes []byte) {
	for _, unit := range units {
		for i := range size {
			bytes = append(bytes, byte(unit>>(8*i)))
		}
	}
	return bytes
}

func (l *lowerer) stringLiteral(n *syntax.String) operand {
	elem, units := l.stringUnits(n)
	return l.stringObject(elem, encodeUnits(append(units, 0), elem.size()), n)
}

// stringObject returns the one array in the program that holds these bytes.
func (l *lowerer) stringObject(elem *ctype, bytes []byte, where node) operand {
	sym := l.strings[string(bytes)]
	if sym == nil {
		sym = l.anonymous(&ssa.Data{Bytes: bytes})
		l.strings[string(bytes)] = sym
	}
	sym.Data.Align = max(sym.Data.Align, elem.align())
	return operand{typ: l.sizedArray(elem, int64(len(bytes)/elem.size()), where), addr: l.fn.Addr(sym, 0), lvalue: true}
}
