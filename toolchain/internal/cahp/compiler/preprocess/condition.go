package preprocess

import "math"

// value is a number in #if, where every integer has 64 bits.
type value struct {
	n        int64
	unsigned bool
}

func truth(holds bool) value {
	if holds {
		return value{n: 1}
	}
	return value{}
}

// evaluator works out the expression of an #if as it reads it.
type evaluator struct {
	*preprocessor
	token   Token // the next one
	skipped int   // within how many operands whose value does not matter
}

func (p *preprocessor) evaluate(directive Token, operands []Token) bool {
	p.isolate(directive, operands)
	e := &evaluator{preprocessor: p, token: p.expanded()}
	result := e.expression()
	if e.token.Kind != End {
		e.unexpected(e.token, "an operator")
	}
	return result.n != 0
}

func (e *evaluator) unexpected(t Token, wanted string) {
	if t.Kind == End {
		panic(t.Errorf("the condition ends too soon, expected %s", wanted))
	}
	panic(t.Errorf("unexpected '%s' in the condition, expected %s", t.Text, wanted))
}

func (e *evaluator) accept(text string) bool {
	found := e.token.Is(text)
	if found {
		e.token = e.expanded()
	}
	return found
}

func (e *evaluator) expect(text string) {
	if !e.accept(text) {
		e.unexpected(e.token, "'"+text+"'")
	}
}

// unless reads an operand, whose value does not matter if skip is set.
func (e *evaluator) unless(skip bool, read func() value) value {
	if skip {
		e.skipped++
		defer func() { e.skipped-- }()
	}
	return read()
}

func (e *evaluator) expression() value {
	x := e.conditional()
	for e.accept(",") {
		x = e.conditional()
	}
	return x
}

func (e *evaluator) conditional() value {
	defer e.descend(e.token)()
	test := e.binary(1)
	if !e.accept("?") {
		return test
	}
	x := e.unless(test.n == 0, e.expression)
	e.expect(":")
	y := e.unless(test.n != 0, e.conditional)
	if test.n == 0 {
		x, y = y, x
	}
	return value{x.n, x.unsigned || y.unsigned}
}

var precedences = map[string]int{
	"||": 1, "&&": 2, "|": 3, "^": 4, "&": 5, "==": 6, "!=": 6, "<": 7, "<=": 7, ">": 7, ">=": 7,
	"<<": 8, ">>": 8, "+": 9, "-": 9, "*": 10, "/": 10, "%": 10,
}

// Precedence returns how tightly a binary operator binds, from 1 for ||. It is 0 for any other token.
func (t Token) Precedence() int { return precedences[t.Text] }

func (e *evaluator) binary(least int) value {
	x := e.unary()
	for e.token.Precedence() >= least {
		operator := e.token
		e.token = e.expanded()
		decided := operator.Is("&&") && x.n == 0 || operator.Is("||") && x.n != 0
		y := e.unless(decided, func() value { return e.binary(operator.Precedence() + 1) })
		if y.n == 0 && (operator.Is("/") || operator.Is("%")) {
			if e.skipped == 0 {
				panic(operator.Errorf("the condition divides by zero"))
			}
			y.n = 1
		}
		x = apply(operator.Text, x, y)
	}
	return x
}

func apply(operator string, x, y value) value {
	unsigned := x.unsigned || y.unsigned
	switch operator {
	case "&&":
		return truth(x.n != 0 && y.n != 0)
	case "||":
		return truth(x.n != 0 || y.n != 0)
	case "<<", ">>":
		return shift(operator == "<<", x, y)
	}
	if unsigned {
		return arithmetic(operator, uint64(x.n), uint64(y.n), true)
	}
	return arithmetic(operator, x.n, y.n, false)
}

func arithmetic[T int64 | uint64](operator string, x, y T, unsigned bool) value {
	switch operator {
	case "==":
		return truth(x == y)
	case "!=":
		return truth(x != y)
	case "<":
		return truth(x < y)
	case "<=":
		return truth(x <= y)
	case ">":
		return truth(x > y)
	case ">=":
		return truth(x >= y)
	case "|":
		x |= y
	case "^":
		x ^= y
	case "&":
		x &= y
	case "+":
		x += y
	case "-":
		x -= y
	case "*":
		x *= y
	case "/":
		x /= y
	case "%":
		x %= y
	}
	return value{int64(x), unsigned}
}

// shift has the type of its left operand. A negative count shifts the other way.
func shift(left bool, x, count value) value {
	if count.n < 0 && !count.unsigned {
		left, count.n = !left, -count.n
	}
	switch {
	case left:
		x.n <<= uint64(count.n)
	case x.unsigned:
		x.n = int64(uint64(x.n) >> uint64(count.n))
	default:
		x.n >>= uint64(count.n)
	}
	return x
}

func (e *evaluator) unary() value {
	t := e.token
	if !t.Is("+") && !t.Is("-") && !t.Is("~") && !t.Is("!") {
		return e.primary()
	}
	defer e.descend(t)()
	e.token = e.expanded()
	x := e.unary()
	switch t.Text {
	case "-":
		x.n = -x.n
	case "~":
		x.n = ^x.n
	case "!":
		x = truth(x.n == 0)
	}
	return x
}

func (e *evaluator) primary() (x value) {
	switch t := e.token; {
	case e.accept("("):
		x = e.expression()
		e.expect(")")
		return x
	case t.Kind == Number:
		integer := ParseInteger(t)
		x = value{int64(integer.Value), integer.Unsigned || integer.Value > math.MaxInt64}
	case t.Kind == Character:
		x.n, _ = CharacterValue(t, e.UnsignedChar)
		x.unsigned = t.Text[0] == 'u' || t.Text[0] == 'U'
	case t.Kind == Identifier:
		x = truth(e.query(t))
	default:
		e.unexpected(t, "a number")
	}
	e.token = e.expanded()
	return x
}
