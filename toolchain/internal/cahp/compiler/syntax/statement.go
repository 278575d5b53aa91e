package syntax

import "github.com/vsp/vsp/toolchain/internal/cahp/compiler/preprocess"

func (p *parser) block() *Block {
	defer p.enterScope()()
	b := &Block{Place: p.expect("{").Place}
	for !p.peek().Is("}") && p.peek().Kind != preprocess.End {
		b.Items = append(b.Items, p.blockItem())
	}
	b.End = p.expect("}").Place
	return b
}

func (p *parser) blockItem() Statement {
	if p.atDeclaration() {
		return p.declaration()
	}
	return p.statement()
}

// atDeclaration looks past any attributes, which may also stand before a statement.
func (p *parser) atDeclaration() bool {
	defer func(at int) { p.at = at }(p.at)
	p.attributes()
	return p.peek().Is("_Static_assert") || !p.atLabel() && p.startsType(0)
}

func (p *parser) atLabel() bool {
	return p.peek().Is("case") || p.peek().Is("default") || isName(p.peek()) && p.ahead(1).Is(":")
}

func (p *parser) statement() Statement {
	defer p.descend()()
	p.attributes() // such as fallthrough; none changes what a statement does
	switch t := p.peek(); {
	case p.atLabel():
		return p.labeled()
	case t.Is("{"):
		return p.block()
	case t.Is("if"), t.Is("switch"), t.Is("while"), t.Is("do"), t.Is("for"):
		defer p.enterScope()()
		return p.control(p.next())
	case t.Is("goto"), t.Is("break"), t.Is("continue"), t.Is("return"):
		return p.jump(p.next())
	default:
		return &ExprStatement{t.Place, p.expressionBefore(";")}
	}
}

// expressionBefore reads an expression, unless it is left out, and the token that ends it.
func (p *parser) expressionBefore(end string) (x Expr) {
	if !p.peek().Is(end) {
		x = p.expression()
	}
	p.expect(end)
	return x
}

func (p *parser) condition() Expr {
	p.expect("(")
	x := p.expression()
	p.expect(")")
	return x
}

func (p *parser) labeled() Statement {
	n := &Labeled{Place: p.peek().Place}
	for p.atLabel() {
		label := Label{Token: p.next()}
		if label.Is("case") {
			label.Low = p.conditional()
			if p.accept("...") {
				label.High = p.conditional()
			}
		}
		p.expect(":")
		n.Labels = append(n.Labels, label)
	}
	// As in C23, a label may also stand before a declaration, or at the end of a block.
	if p.peek().Is("}") {
		n.Body = &ExprStatement{Place: p.peek().Place}
	} else {
		n.Body = p.blockItem()
	}
	return n
}

func (p *parser) control(keyword Token) Statement {
	loop := &Loop{Place: keyword.Place}
	switch keyword.Text {
	case "if":
		n := &If{Place: keyword.Place, Test: p.condition(), Then: p.statement()}
		if p.accept("else") {
			n.Else = p.statement()
		}
		return n
	case "switch":
		return &Switch{keyword.Place, p.condition(), p.statement()}
	case "while":
		loop.Test, loop.Body = p.condition(), p.statement()
	case "do":
		loop.Body, loop.BodyFirst = p.statement(), true
		p.expect("while")
		loop.Test = p.condition()
		p.expect(";")
	case "for":
		p.expect("(")
		if p.atDeclaration() {
			loop.Init = p.declaration()
		} else {
			loop.Init = &ExprStatement{keyword.Place, p.expressionBefore(";")}
		}
		loop.Test, loop.Step, loop.Body = p.expressionBefore(";"), p.expressionBefore(")"), p.statement()
	}
	return loop
}

func (p *parser) jump(keyword Token) Statement {
	n := &Jump{Token: keyword}
	switch {
	case keyword.Is("return"):
		n.Value = p.expressionBefore(";")
		return n
	case keyword.Is("goto") && p.peek().Is("*"):
		panic(keyword.Unsupportedf("a computed goto is not supported"))
	case keyword.Is("goto"):
		n.Label = p.name()
	}
	p.expect(";")
	return n
}
