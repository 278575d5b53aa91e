package front

import (
	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

func (l *lowerer) declaration(n *cc.Declaration) {
	switch n.Case {
	case cc.DeclarationAssert:
		l.staticAssert(n.StaticAssertDeclaration)
		return
	case cc.DeclarationAuto:
		l.fail(n, "__auto_type is not supported")
	}
	if n.InitDeclaratorList == nil {
		l.tagDeclaration(n)
		return
	}
	common := l.declarationSpecifiers(n.DeclarationSpecifiers, n.InitDeclaratorList.InitDeclarator.Declarator)
	l.attributes(&common.attributes, n.AttributeSpecifierList)
	for list := n.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
		s, item := common, list.InitDeclarator
		l.attributes(&s.attributes, list.AttributeSpecifierList)
		l.attributes(&s.attributes, item.AttributeSpecifierList)
		if item.Asm != nil {
			l.fail(item.Asm, noAsm)
		}
		l.initDeclarator(s, item)
	}
}

// tagDeclaration handles a declaration without declarators, such as "struct node;".
func (l *lowerer) tagDeclaration(n *cc.Declaration) {
	list := n.DeclarationSpecifiers
	if list == nil {
		return
	}
	if s := list.TypeSpecifier; s != nil && s.StructOrUnionSpecifier != nil && list.DeclarationSpecifiers == nil {
		r := s.StructOrUnionSpecifier
		if tag := r.Token.SrcStr(); r.Case == cc.StructOrUnionSpecifierTag && l.scope.tags[tag] == nil {
			union := r.StructOrUnion.Case == cc.StructOrUnionUnion
			l.scope.tags[tag] = &ctype{kind: kindRecord, record: &record{tag: tag, union: union, align: 1}}
		}
	}
	l.declarationSpecifiers(list, n)
}

func (l *lowerer) initDeclarator(s specifiers, n *cc.InitDeclarator) {
	name, where := n.Declarator.Name(), n.Declarator.NameTok()
	l.note(where)
	t := l.declarator(s.typ, n.Declarator)
	atFileScope := l.scope.outer == nil
	switch {
	case name == "__predefined_declarator":
	case (s.input || s.output) && (t.kind == kindFunction || s.storage == "typedef" || !atFileScope && s.storage != "static" && s.storage != "extern"):
		l.fail(where, "only a global or static variable can be an input or an output")
	case s.storage == "typedef":
		l.declare(name, &entity{typ: t.named(name), typedef: true}, where)
	case atFileScope && (s.storage == "auto" || s.storage == "register"):
		l.fail(where, "'%s' cannot be %s outside a function", name, s.storage)
	case t.kind == kindVoid:
		l.fail(where, "'%s' cannot be void", name)
	case t.kind == kindFunction || s.storage == "extern" && !atFileScope:
		if n.Initializer != nil {
			l.fail(n.Token, "'%s' cannot have an initializer", name)
		}
		l.declareLinked(name, t, s, where)
	case atFileScope:
		e := l.declareLinked(name, t, s, where)
		if n.Initializer != nil {
			l.defineStatic(e, n.Initializer)
		} else if s.storage != "extern" {
			l.tentative = append(l.tentative, e)
		}
	case s.storage == "static":
		e := &entity{typ: t, sym: l.NewSymbol(name), where: where, attributes: s.attributes}
		l.declare(name, e, where)
		l.defineStatic(e, n.Initializer)
	default:
		e := &entity{typ: t, slot: l.fn.NewSlot(t.size()), where: where}
		l.declare(name, e, where)
		l.defineLocal(name, e, n.Initializer)
	}
}

// note remembers the place that is being translated, for faults that have no better one.
func (l *lowerer) note(where cc.Token) {
	if at := where.Position(); l.unit.library || at.Filename != "" && at.Filename[0] != '<' {
		l.at = where
	}
}

func (l *lowerer) defineStatic(e *entity, init *cc.Initializer) {
	sym := l.define(e, false, e.where)
	var parts []part
	if init != nil {
		e.typ, parts = l.staticInitializer(e.typ, init)
	}
	l.needSize(e)
	sym.Data, e.fixed = newData(e.typ, parts), fixedValue(e.typ, parts)
	sym.Data.Input, sym.Data.Output = e.input, e.output
	if e.input && e.output {
		l.fail(e.where, "'%s' cannot be both an input and an output", sym.Name)
	}
	if e.input {
		e.fixed = nil
	}
	if e.aligned {
		sym.Data.Align = 2
	}
}

func (l *lowerer) defineLocal(name string, e *entity, init *cc.Initializer) {
	if init == nil {
		l.needSize(e)
		return
	}
	var parts []part
	e.typ, parts = l.initializer(e.typ, init)
	l.needSize(e)
	e.slot.Size, e.fixed = e.typ.size(), fixedValue(e.typ, parts)
	if e.typ.kind == kindArray && readOnly(e.typ) && allStatic(parts) {
		// A table that cannot change need not be built on every call.
		e.sym, e.slot = l.NewSymbol(name), nil
		e.sym.Data = newData(e.typ, parts)
		return
	}
	l.fill(e.slot, e.typ, parts)
}

func fixedValue(t *ctype, parts []part) *int64 {
	if t.isInteger() && readOnly(t) && len(parts) == 1 {
		if n, ok := parts[0].value.number(); ok {
			return &n
		}
	}
	return nil
}

func (l *lowerer) needSize(e *entity) {
	if !e.typ.complete() {
		l.fail(e.where, "the size of '%v' is not known", e.typ)
	}
}

// finishTentative gives zeros to the objects that were declared but never initialized.
func (l *lowerer) finishTentative() {
	for _, e := range l.tentative {
		if !e.defined {
			l.defineStatic(e, nil)
		}
	}
}

func (l *lowerer) staticAssert(n *cc.StaticAssertDeclaration) {
	if l.integerConstant(n.ConstantExpression) == 0 {
		l.fail(n, "static assertion failed: %s", n.Token4.SrcStr())
	}
}

func (l *lowerer) functionDefinition(n *cc.FunctionDefinition) {
	name, where := n.Declarator.Name(), n.Declarator.NameTok()
	l.note(where)
	s := l.declarationSpecifiers(n.DeclarationSpecifiers, n.Declarator)
	if direct := n.Declarator.DirectDeclarator; direct.Case == cc.DirectDeclaratorFuncIdent && n.DeclarationList != nil {
		l.fail(where, "old-style parameter lists are not supported: put the types in the parentheses")
	}
	t := l.declarator(s.typ, n.Declarator)
	if t.kind != kindFunction || s.storage == "typedef" || n.DeclarationList != nil {
		l.fail(where, "expected ';' or '=' after the declaration of '%s'", name)
	}
	if !t.prototyped {
		// Defining f() says that it has no parameters.
		t = &ctype{kind: kindFunction, elem: t.elem, prototyped: true}
	}
	e := l.declareLinked(name, t, s, where)
	sym := l.define(e, s.inline && s.storage == "", where)
	l.fn = ssa.NewFunc(sym)
	sym.Func, l.fn.Variadic, l.fn.NoInline = l.fn, t.variadic, e.noInline
	l.block = l.fn.Blocks[0]
	l.body = body{signature: t, labels: map[string]*label{}, isMain: name == "main" && e.external != nil}

	defer l.enterScope()()
	l.receiveParams(t, where)
	if l.isMain && (l.fn.Params > 2 || t.variadic || t.elem.kind != kindVoid && !t.elem.isScalar()) {
		l.fail(where, "main must be 'int main(void)' or 'int main(int argc, char **argv)'")
	}
	l.blockItems(n.CompoundStatement)
	l.returnNothing()
	l.fn.Order()
}
