package front

import (
	"strings"

	"modernc.org/cc/v4"
)

// specifiers is what precedes the declarators of a declaration.
type specifiers struct {
	typ     *ctype
	storage string // typedef, extern, static, auto, register, or empty
	inline  bool
	attributes

	types              []*cc.TypeSpecifier
	constant, volatile bool
}

// attributes holds the GNU attributes and _Alignas that have an effect.
type attributes struct {
	noInline      bool
	aligned       bool
	used          bool
	input, output bool
}

func (a *attributes) add(b attributes) {
	a.noInline, a.aligned, a.used = a.noInline || b.noInline, a.aligned || b.aligned, a.used || b.used
	a.input, a.output = a.input || b.input, a.output || b.output
}

func (l *lowerer) declarationSpecifiers(list *cc.DeclarationSpecifiers, where node) specifiers {
	var s specifiers
	for ; list != nil; list = list.DeclarationSpecifiers {
		l.attributes(&s.attributes, list.AttributeSpecifierList)
		l.specifier(&s, list.TypeSpecifier, list.TypeQualifier, list.AlignmentSpecifier)
		if f := list.FunctionSpecifier; f != nil && f.Case == cc.FunctionSpecifierInline {
			s.inline = true
		}
		if class := list.StorageClassSpecifier; class != nil {
			if class.Case == cc.StorageClassSpecifierThreadLocal || class.Case == cc.StorageClassSpecifierDeclspec {
				l.fail(class, "%s is not supported", class.Token.SrcStr())
			}
			if s.storage != "" {
				l.fail(class, "a declaration has at most one storage class")
			}
			s.storage = class.Token.SrcStr()
		}
	}
	s.typ = l.baseType(s.types, where).qualified(s.constant, s.volatile)
	return s
}

func (l *lowerer) specifierQualifiers(list *cc.SpecifierQualifierList, where node) specifiers {
	var s specifiers
	for ; list != nil; list = list.SpecifierQualifierList {
		l.attributes(&s.attributes, list.AttributeSpecifierList)
		l.specifier(&s, list.TypeSpecifier, list.TypeQualifier, list.AlignmentSpecifier)
	}
	s.typ = l.baseType(s.types, where).qualified(s.constant, s.volatile)
	return s
}

// specifier adds to s whichever of its three kinds is present.
func (l *lowerer) specifier(s *specifiers, typ *cc.TypeSpecifier, qualifier *cc.TypeQualifier, alignment *cc.AlignmentSpecifier) {
	switch {
	case typ != nil:
		s.types = append(s.types, typ)
	case qualifier != nil:
		s.constant = s.constant || qualifier.Case == cc.TypeQualifierConst
		s.volatile = s.volatile || qualifier.Case == cc.TypeQualifierVolatile
		if qualifier.Case == cc.TypeQualifierAtomic {
			l.fail(qualifier, "_Atomic is not supported")
		}
		l.attributes(&s.attributes, qualifier.AttributeSpecifierList)
	case alignment != nil && alignment.TypeName != nil:
		s.aligned = s.aligned || l.typeName(alignment.TypeName).align() == 2
	case alignment != nil:
		n := l.integerConstant(alignment.ConstantExpression)
		if n < 0 || n > 2 {
			l.fail(alignment, "an alignment above 2 is not supported")
		}
		s.aligned = s.aligned || n == 2
	}
}

// attributes refuses every attribute that could change what a program does.
func (l *lowerer) attributes(into *attributes, list *cc.AttributeSpecifierList) {
	for ; list != nil; list = list.AttributeSpecifierList {
		for item := list.AttributeSpecifier.AttributeValueList; item != nil; item = item.AttributeValueList {
			// Of a longer list, cc/v4 keeps only the first and the last.
			if next := item.AttributeValueList; next != nil && next.Token.Seq() > 1+max(item.AttributeValue.Token.Seq(), item.AttributeValue.Token3.Seq()) {
				l.fail(item.AttributeValue, "one __attribute__ can list at most two attributes; write several")
			}
			switch name := strings.Trim(item.AttributeValue.Token.SrcStr(), "_"); name {
			case "noinline":
				into.noInline = true
			case "used":
				into.used = true
			case "vsp_input":
				into.input = true
			case "vsp_output":
				into.output = true
			case "always_inline", "cold", "const", "deprecated", "fallthrough", "flatten", "format", "hot", "leaf", "may_alias",
				"nonnull", "noreturn", "nothrow", "pure", "returns_nonnull", "unused", "warn_unused_result":
			default:
				l.fail(item.AttributeValue, "the attribute '%s' is not supported", name)
			}
		}
	}
}

func (l *lowerer) baseType(list []*cc.TypeSpecifier, where node) *ctype {
	if len(list) == 0 {
		if d, ok := where.(*cc.Declarator); ok {
			l.fail(where, "'%s' is declared without a type", d.Name())
		}
		l.fail(where, "a type is missing")
	}
	count := map[cc.TypeSpecifierCase]int{}
	for _, s := range list {
		switch s.Case {
		case cc.TypeSpecifierChar, cc.TypeSpecifierShort, cc.TypeSpecifierInt, cc.TypeSpecifierLong,
			cc.TypeSpecifierSigned, cc.TypeSpecifierUnsigned:
			if count[s.Case]++; count[cc.TypeSpecifierLong] > 1 {
				l.fail(list[0], noLongLong)
			}
		default:
			t := l.namedType(s)
			if len(list) > 1 {
				l.fail(list[1], "two types in one declaration; is a ';' missing before this?")
			}
			return t
		}
	}
	char, short, long := count[cc.TypeSpecifierChar], count[cc.TypeSpecifierShort], count[cc.TypeSpecifierLong]
	signs := count[cc.TypeSpecifierSigned] + count[cc.TypeSpecifierUnsigned]
	if char+short+long > 1 || signs > 1 || char+count[cc.TypeSpecifierInt] > 1 {
		l.fail(list[0], "these words make no type")
	}
	t := &ctype{kind: kindInt, unsigned: count[cc.TypeSpecifierUnsigned] > 0}
	switch {
	case char > 0:
		t.kind, t.plain = kindChar, signs == 0
	case short > 0:
		t.kind = kindShort
	case long > 0:
		t.kind = kindLong
	}
	return t
}

const (
	noLongLong = "long long is not supported: the widest integer is long, of 32 bits"
	noFloat    = "floating point is not supported"
)

func (l *lowerer) namedType(s *cc.TypeSpecifier) *ctype {
	switch s.Case {
	case cc.TypeSpecifierVoid:
		return voidType
	case cc.TypeSpecifierBool:
		return boolType
	case cc.TypeSpecifierStructOrUnion:
		return l.recordType(s.StructOrUnionSpecifier)
	case cc.TypeSpecifierEnum:
		return l.enumType(s.EnumSpecifier)
	case cc.TypeSpecifierTypeName:
		if e := l.scope.lookup(s.Token.SrcStr()); e != nil && e.typedef {
			return e.typ
		}
		l.fail(s, "'%s' is not a type", s.Token.SrcStr())
	case cc.TypeSpecifierTypeofType:
		return l.typeName(s.TypeName)
	case cc.TypeSpecifierTypeofExpr:
		return l.unevaluated(s.ExpressionList).typ
	case cc.TypeSpecifierAtomic:
		l.fail(s, "_Atomic is not supported")
	case cc.TypeSpecifierInt128, cc.TypeSpecifierUint128:
		l.fail(s, "128-bit integers are not supported")
	}
	panic(l.errorf(s, noFloat))
}
