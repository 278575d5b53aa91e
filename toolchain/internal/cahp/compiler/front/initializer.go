package front

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// part is a subobject, and the value that an initializer gives it.
type part struct {
	field
	value operand
	where node
}

func (f *field) bitRange() (from, to int) {
	from = 8*f.offset + f.bits.shift
	if f.bits.width > 0 {
		return from, from + f.bits.width
	}
	return from, from + 8*f.typ.size()
}

// collector gathers the parts of one initializer. What none of them covers is zero.
type collector struct {
	*lowerer
	parts []part
	end   int // in bits
}

// initializer evaluates n. It returns t, with its length if that was left open.
func (l *lowerer) initializer(t *ctype, n *cc.Initializer) (*ctype, []part) {
	if !t.complete() && t.kind != kindArray {
		l.fail(n, "the size of '%v' is not known", t)
	}
	c := &collector{lowerer: l}
	var length int
	switch text, isText := l.stringFor(t, n); {
	case isText:
		length = c.text(field{typ: t}, text, n)
	case n.Case == cc.InitializerInitList:
		length = c.list(field{typ: t}, n.InitializerList)
	case t.kind == kindArray:
		l.fail(n, "an array needs its initializer in braces")
	default:
		c.add(field{typ: t}, l.value(n.AssignmentExpression), n)
	}
	if !t.complete() {
		t = l.sizedArray(t.elem, int64(length), n)
	}
	return t, c.parts
}

func (l *lowerer) staticInitializer(t *ctype, n *cc.Initializer) (*ctype, []part) {
	defer func(block *ssa.Block, static bool) { l.block, l.static = block, static }(l.block, l.static)
	aside := l.fn.NewBlock()
	l.block, l.static = aside, true
	t, parts := l.initializer(t, n)
	for _, p := range parts {
		if !p.isStatic() {
			l.fail(p.where, "the initializer of a static object must be constant")
		}
	}
	if !l.effectFree(aside) {
		l.fail(n, "the initializer of a static object must be constant")
	}
	return t, parts
}

// stringFor returns the string literal, in braces or not, with which n initializes an array of characters.
func (l *lowerer) stringFor(t *ctype, n *cc.Initializer) ([]byte, bool) {
	if t.kind != kindArray || t.elem.kind != kindChar {
		return nil, false
	}
	if list := n.InitializerList; list != nil && list.InitializerList == nil && list.Designation == nil {
		n = list.Initializer
	}
	literal, ok := unparenthesized(n.AssignmentExpression).(*cc.PrimaryExpression)
	if !ok || literal.Case != cc.PrimaryExpressionString {
		return nil, false
	}
	return l.stringBytes(literal.Token), true
}

func (c *collector) text(to field, text []byte, where node) (length int) {
	if to.typ.complete() && len(text) > to.typ.length {
		c.fail(where, "the string has %d characters, too many for '%v'", len(text), to.typ)
	}
	c.erase(to)
	for i, char := range text {
		c.add(field{typ: to.typ.elem, offset: to.offset + i}, c.constant(intType, int64(char)), where)
	}
	return len(text) + 1
}

func (c *collector) add(to field, value operand, where node) {
	p := part{to, c.assignable(value, to.typ, where), where}
	c.erase(to)
	_, end := to.bitRange()
	c.parts, c.end = append(c.parts, p), max(c.end, end)
}

// erase forgets earlier initializers for any of a subobject's bits.
func (c *collector) erase(f field) {
	if from, to := f.bitRange(); from < c.end {
		c.parts = slices.DeleteFunc(c.parts, func(p part) bool {
			start, end := p.bitRange()
			return start < to && from < end
		})
	}
}

// cursor points at an element or member of an aggregate.
type cursor struct {
	field
	index int
}

func (at cursor) exhausted() bool {
	switch at.typ.kind {
	case kindArray:
		return at.typ.complete() && at.index >= at.typ.length
	case kindRecord:
		return at.index >= len(at.typ.record.fields)
	}
	return at.index > 0
}

func (at cursor) current() field {
	switch at.typ.kind {
	case kindArray:
		return field{typ: at.typ.elem, offset: at.offset + at.index*at.typ.elem.size()}
	case kindRecord:
		member := *at.typ.record.fields[at.index]
		member.offset += at.offset
		return member
	}
	return at.field // a scalar in braces
}

func (at *cursor) advance() {
	at.index++
	if at.typ.kind == kindRecord && at.typ.record.union {
		at.index = len(at.typ.record.fields)
	}
}

// list takes one level of braces, and returns how many of the object's elements it reaches.
func (c *collector) list(object field, list *cc.InitializerList) (length int) {
	c.erase(object)
	// The path grows where braces are left out, or a designator reaches deeper.
	path := []cursor{{field: object}}
	for ; list != nil; list = list.InitializerList {
		repeats := 0
		if list.Designation != nil {
			path, repeats = c.designate(object, list.Designation.DesignatorList)
		}
		if path[0].exhausted() {
			c.fail(list.Initializer, "too many initializers for '%v'", object.typ)
		}
		level := len(path) - 1
		path = c.item(path, list.Initializer)
		c.repeat(path, level, repeats)
		length = max(length, path[0].index+1)
		for path[len(path)-1].advance(); len(path) > 1 && path[len(path)-1].exhausted(); path[len(path)-1].advance() {
			path = path[:len(path)-1]
		}
	}
	return length
}

// item initializes the subobject at the end of the path, or the first scalar within it.
func (c *collector) item(path []cursor, n *cc.Initializer) []cursor {
	var value operand
	for {
		to := path[len(path)-1].current()
		if !to.typ.complete() {
			c.fail(n, "a flexible array member cannot be initialized")
		}
		if text, ok := c.stringFor(to.typ, n); ok {
			c.text(to, text, n)
			return path
		}
		if n.Case == cc.InitializerInitList {
			c.list(to, n.InitializerList)
			return path
		}
		if value.typ == nil {
			value = c.value(n.AssignmentExpression)
		}
		if to.typ.isScalar() || to.typ.kind == kindRecord && to.typ.record == value.typ.record {
			c.add(to, value, n)
			return path
		}
		if path = append(path, cursor{field: to}); path[len(path)-1].exhausted() {
			c.fail(n, "too many initializers for '%v'", to.typ)
		}
	}
}

// repeat copies the element at path[level] to those that follow it, for a GNU range of indexes.
func (c *collector) repeat(path []cursor, level, times int) {
	if times == 0 {
		return
	}
	element := path[level].current()
	from, to := element.bitRange()
	pattern := slices.DeleteFunc(slices.Clone(c.parts), func(p part) bool {
		start, _ := p.bitRange()
		return start < from || start >= to
	})
	for range times {
		for i := range path[level:] {
			if i > 0 {
				path[level+i].offset += element.typ.size()
			}
		}
		path[level].index++
		c.erase(path[level].current())
		for i := range pattern {
			pattern[i].offset += element.typ.size()
			c.add(pattern[i].field, pattern[i].value, pattern[i].where)
		}
	}
}

func (c *collector) designate(object field, list *cc.DesignatorList) (path []cursor, repeats int) {
	for ; list != nil; list = list.DesignatorList {
		n := list.Designator
		if repeats > 0 {
			c.fail(n, "a range of indexes must be the last designator")
		}
		var indexes []int
		switch n.Case {
		case cc.DesignatorIndex, cc.DesignatorIndex2:
			first := c.index(object.typ, n.ConstantExpression)
			if n.Case == cc.DesignatorIndex2 {
				if repeats = c.index(object.typ, n.ConstantExpression2) - first; repeats < 0 {
					c.fail(n, "the range is empty")
				}
			}
			indexes = []int{first}
		case cc.DesignatorField:
			indexes = c.memberPath(object.typ, n.Token2)
		default:
			indexes = c.memberPath(object.typ, n.Token)
		}
		for _, index := range indexes {
			path = append(path, cursor{object, index})
			object = path[len(path)-1].current()
		}
	}
	return path, repeats
}

func (c *collector) index(array *ctype, n cc.ExpressionNode) int {
	index := c.integerConstant(n)
	if array.kind != kindArray || index < 0 || index > maxObjectSize || array.complete() && index >= int64(array.length) {
		c.fail(n, "'%v' has no element %d", array, index)
	}
	return int(index)
}
