package front

import (
	"math"

	"github.com/vsp/vsp/toolchain/internal/cahp/debuginfo"
	"modernc.org/cc/v4"
)

func (l *lowerer) recordType(n *cc.StructOrUnionSpecifier) *ctype {
	l.attributes(&attributes{}, n.AttributeSpecifierList)
	l.attributes(&attributes{}, n.AttributeSpecifierList2)
	tag, union := n.Token.SrcStr(), n.StructOrUnion.Case == cc.StructOrUnionUnion
	defining := n.Case == cc.StructOrUnionSpecifierDef
	t := l.scope.tags[tag]
	if !defining {
		t = l.scope.lookupTag(tag)
	}
	if t == nil {
		t = &ctype{kind: kindRecord, record: &record{tag: tag, union: union, align: 1}}
		if tag != "" {
			l.scope.tags[tag] = t
		}
	}
	if t.kind != kindRecord || t.record.union != union {
		l.fail(n, "'%s' is the tag of another kind of type", tag)
	}
	if defining {
		layout := l.members(n.StructDeclarationList, union)
		if t.record.complete {
			l.fail(n, "'%v' is defined twice", t)
		}
		layout.tag = tag
		*t.record = layout
	}
	return t
}

// layout places the members of a record one after another.
type layout struct {
	record
	next, end int // in bits
}

func (l *lowerer) members(list *cc.StructDeclarationList, union bool) record {
	r := layout{record: record{union: union, complete: true, align: 1}}
	for ; list != nil; list = list.StructDeclarationList {
		n := list.StructDeclaration
		if n.Case == cc.StructDeclarationAssert {
			l.staticAssert(n.StaticAssertDeclaration)
			continue
		}
		if n.SpecifierQualifierList == nil && n.StructDeclaratorList == nil {
			continue
		}
		s := l.specifierQualifiers(n.SpecifierQualifierList, n)
		l.attributes(&s.attributes, n.AttributeSpecifierList)
		if n.StructDeclaratorList == nil && s.typ.kind == kindRecord && s.typ.record.tag == "" {
			r.add(&field{typ: s.typ}, s.aligned)
		}
		for item := n.StructDeclaratorList; item != nil; item = item.StructDeclaratorList {
			l.member(&r, s, item.StructDeclarator)
		}
		if r.end/8 > maxObjectSize {
			l.fail(n, "an object can take at most %d bytes", maxObjectSize)
		}
	}
	r.size = roundUp(r.end, 8*r.align) / 8
	return r.record
}

func (l *lowerer) member(r *layout, s specifiers, n *cc.StructDeclarator) {
	f := &field{typ: s.typ}
	if n.Declarator != nil {
		f.name, f.typ = n.Declarator.Name(), l.declarator(s.typ, n.Declarator)
		if r.find(f.name) != nil {
			l.fail(n, "there are two members named '%s'", f.name)
		}
	}
	if last := len(r.fields) - 1; last >= 0 && !r.fields[last].typ.complete() {
		l.fail(n, "only the last member can be an array without a length")
	}
	if n.Case == cc.StructDeclaratorDecl {
		if !f.typ.complete() && f.typ.kind != kindArray {
			l.fail(n, "the member '%s' has the type '%v', which has no size", f.name, f.typ)
		}
		r.add(f, s.aligned)
		return
	}
	width := l.integerConstant(n.ConstantExpression)
	if !f.typ.isInteger() || width < 0 || width > int64(8*f.typ.size()) || width == 0 && f.name != "" {
		l.fail(n, "a bit-field of type '%v' cannot be %d bits wide", f.typ, width)
	}
	r.addBits(f, int(width))
}

func (r *layout) add(f *field, aligned bool) {
	align := f.typ.align()
	if aligned {
		align = 2
	}
	f.offset = roundUp(r.next, 8*align) / 8
	r.fields, r.align = append(r.fields, f), max(r.align, align)
	r.advance(8 * (f.offset + f.typ.size()))
}

// addBits puts a bit-field in the first aligned unit of its type that has room for it.
func (r *layout) addBits(f *field, width int) {
	unit := 8 * f.typ.align()
	start := r.next
	if width == 0 || start%unit+width > 8*f.typ.size() {
		start = roundUp(start, unit)
	}
	if f.name != "" {
		f.offset, f.bits = start/unit*f.typ.align(), bitField{start % unit, width}
		r.fields, r.align = append(r.fields, f), max(r.align, f.typ.align())
	}
	r.advance(start + width)
}

func (r *layout) advance(to int) {
	r.end = max(r.end, to)
	if !r.union {
		r.next = to
	}
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// enumType follows GCC: an enumeration is unsigned unless it has a negative constant, and long if it must be.
func (l *lowerer) enumType(n *cc.EnumSpecifier) *ctype {
	if n.EnumTypeSpecifier != nil {
		l.fail(n, "an enum with a fixed type is not supported")
	}
	tag := n.Token2.SrcStr()
	if n.Case == cc.EnumSpecifierTag {
		t := l.scope.lookupTag(tag)
		if t == nil || !t.isInteger() {
			l.fail(n, "'enum %s' is not defined", tag)
		}
		return t
	}
	var next, least, most int64
	var wide []*entity
	enum := &enumeration{tag: tag}
	for list := n.EnumeratorList; list != nil; list = list.EnumeratorList {
		item := list.Enumerator
		if item.ConstantExpression != nil {
			next = l.integerConstant(item.ConstantExpression)
		}
		least, most = min(least, next), max(most, next)
		e := &entity{typ: narrowestHolding(min(next, -1), next), value: next}
		if e.typ != intType {
			e.typ = narrowestHolding(next, next)
			wide = append(wide, e)
		}
		if narrowestHolding(least, most) == nil {
			l.fail(item, "the enumeration needs more than 32 bits")
		}
		l.declare(item.Token.SrcStr(), e, item)
		enum.constants = append(enum.constants, debuginfo.Constant{Name: item.Token.SrcStr(), Value: next})
		next++
	}
	t := new(*narrowestHolding(least, most))
	t.enum = enum
	for _, e := range wide {
		e.typ = t
	}
	if tag != "" {
		if l.scope.tags[tag] != nil {
			l.fail(n, "'enum %s' is defined twice", tag)
		}
		l.scope.tags[tag] = t
	}
	return t
}

func narrowestHolding(least, most int64) *ctype {
	switch {
	case least >= 0 && most <= math.MaxUint16:
		return uintType
	case least >= math.MinInt16 && most <= math.MaxInt16:
		return intType
	case least >= 0 && most <= math.MaxUint32:
		return ulongType
	case least >= math.MinInt32 && most <= math.MaxInt32:
		return longType
	}
	return nil
}
