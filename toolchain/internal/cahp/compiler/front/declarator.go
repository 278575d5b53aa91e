package front

import "modernc.org/cc/v4"

func (l *lowerer) typeName(n *cc.TypeName) *ctype {
	return l.abstractDeclarator(l.specifierQualifiers(n.SpecifierQualifierList, n).typ, n.AbstractDeclarator)
}

// declarator applies d to the type that its specifiers name.
func (l *lowerer) declarator(t *ctype, d *cc.Declarator) *ctype {
	t = l.pointers(t, d.Pointer)
	for direct := d.DirectDeclarator; ; direct = direct.DirectDeclarator {
		switch direct.Case {
		case cc.DirectDeclaratorIdent:
			return t
		case cc.DirectDeclaratorDecl:
			return l.declarator(t, direct.Declarator)
		case cc.DirectDeclaratorFuncParam:
			t = l.functionType(t, direct.ParameterTypeList, direct.Token)
		case cc.DirectDeclaratorFuncIdent:
			name := direct.IdentifierList.Token2
			l.fail(name, "%s", unknownType(name.SrcStr()))
		case cc.DirectDeclaratorStar:
			l.fail(direct.Token, noVLA)
		default:
			t = l.arrayType(t, direct.AssignmentExpression, direct.Token)
		}
	}
}

func (l *lowerer) abstractDeclarator(t *ctype, d *cc.AbstractDeclarator) *ctype {
	if d == nil {
		return t
	}
	t = l.pointers(t, d.Pointer)
	for direct := d.DirectAbstractDeclarator; direct != nil; direct = direct.DirectAbstractDeclarator {
		switch direct.Case {
		case cc.DirectAbstractDeclaratorDecl:
			return l.abstractDeclarator(t, direct.AbstractDeclarator)
		case cc.DirectAbstractDeclaratorFunc:
			t = l.functionType(t, direct.ParameterTypeList, direct.Token)
		case cc.DirectAbstractDeclaratorArrStar:
			l.fail(direct.Token, noVLA)
		default:
			t = l.arrayType(t, direct.AssignmentExpression, direct.Token)
		}
	}
	return t
}

func (l *lowerer) pointers(t *ctype, p *cc.Pointer) *ctype {
	for ; p != nil; p = p.Pointer {
		if p.Case == cc.PointerBlock {
			l.fail(p, "unexpected '^'")
		}
		var s specifiers
		for q := p.TypeQualifiers; q != nil; q = q.TypeQualifiers {
			l.specifier(&s, nil, q.TypeQualifier, nil)
		}
		t = pointerTo(t).qualified(s.constant, s.volatile)
	}
	return t
}

const noVLA = "variable-length arrays are not supported: give the length as a constant, with #define or enum"

func (l *lowerer) arrayType(elem *ctype, length cc.ExpressionNode, where node) *ctype {
	if !elem.complete() {
		l.fail(where, "an array cannot be made of '%v', which has no size", elem)
	}
	if length == nil {
		return arrayOf(elem, unknownLength)
	}
	n, ok := l.tryIntegerConstant(length)
	switch {
	case !ok:
		l.fail(length, noVLA)
	case n < 0:
		l.fail(length, "the length of the array is negative")
	}
	return l.sizedArray(elem, n, length)
}

func (l *lowerer) sizedArray(elem *ctype, length int64, where node) *ctype {
	if size := length * int64(max(elem.size(), 1)); size > maxObjectSize {
		l.fail(where, "the array takes %d bytes; an object can take at most %d", size, maxObjectSize)
	}
	return arrayOf(elem, int(length))
}

func (l *lowerer) functionType(result *ctype, list *cc.ParameterTypeList, where node) *ctype {
	if result.kind == kindArray || result.kind == kindFunction {
		l.fail(where, "a function cannot return '%v'", result)
	}
	t := &ctype{kind: kindFunction, elem: result}
	if list == nil {
		return t
	}
	t.prototyped, t.variadic = true, list.Case == cc.ParameterTypeListVar
	defer l.enterScope()()
	for item := list.ParameterList; item != nil; item = item.ParameterList {
		p := l.parameter(item.ParameterDeclaration)
		if p.typ.kind == kindVoid {
			if p.name != "" || item != list.ParameterList || item.ParameterList != nil {
				l.fail(p.where, "a parameter cannot be void")
			}
			break
		}
		if p.name != "" {
			// A later parameter may mention this one, in sizeof or as a length.
			l.declare(p.name, &entity{typ: p.typ, slot: l.fn.NewSlot(p.typ.size())}, p.where)
		}
		t.params = append(t.params, p)
	}
	return t
}

func (l *lowerer) parameter(n *cc.ParameterDeclaration) parameter {
	p := parameter{where: n}
	s := l.declarationSpecifiers(n.DeclarationSpecifiers, n)
	l.attributes(&s.attributes, n.AttributeSpecifierList)
	if s.storage != "" && s.storage != "register" {
		l.fail(n, "a parameter cannot be %s", s.storage)
	}
	if n.Declarator != nil {
		p.name, p.where = n.Declarator.Name(), n.Declarator.NameTok()
		p.typ = l.declarator(s.typ, n.Declarator)
	} else {
		p.typ = l.abstractDeclarator(s.typ, n.AbstractDeclarator)
	}
	switch p.typ.kind {
	case kindArray:
		p.typ = pointerTo(p.typ.elem)
	case kindFunction:
		p.typ = pointerTo(p.typ)
	}
	return p
}
