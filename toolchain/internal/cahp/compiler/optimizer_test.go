package compiler

import (
	"cmp"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var instruction = regexp.MustCompile(`(?m)^\t([a-z]\w*)|^(\.L\w+:)`)

// Each case shows one optimization at work, by the mnemonics that remain of a function. A colon stands for a label.
func TestOptimizations(t *testing.T) {
	for _, c := range []struct{ name, source, want string }{
		{"constant folding", "int f(void) { int a = 6, b = a * 7; return b > 40 ? b - 20 : 0; }", "lsi jr"},
		{"value numbering", "int f(int a, int b) { return (a + b) ^ (b + a) >> 1; }", "add2 asri xor2 jr"},
		{"dead code", "int f(int a, int b) { int unused = a / b; if (0) return 1; return a; }", "jr"},
		{"inlining", "static int twice(int n) { return n + n; } int f(int a) { return twice(twice(a)); }", "lsli2 jr"},
		{"structs in registers", "struct p { int x, y; }; int f(int a, int b) { struct p p = {a, b}, q = p; return q.x - q.y; }", "sub2 jr"},
		{"forwarding", "int f(int *p, int a) { *p = a; return *p + 1; }", "sw addi jr"},
		{"inversion and hoisting", "void f(char *p, int a, int b) { while (*p) *p++ = a ^ b; }", "lb lsi xor2 beq : sb addi2 lb bne : jr"},
		{"strength reduction", "int f(int *p) { int s = 0; for (int i = 0; i < 100; i++) s += p[3 * i]; return s; }", "mov la add2 lsi : lw add2 addi2 bne jr"},
		{"multiplying by a constant", "int f(int a) { return a * 9; }", "lsli add2 jr"},
		{"no frame for the easy case", "int g(int); int f(int a) { return a ? g(a) + a : 7; }", "lsi beq addi2 swsp swsp mov jsal add2 lwsp lwsp addi2 jr : lsi jr"},
		{"tail call", "int g(int); int f(int a) { return g(a + 1); }", "addi2 js"},
		{"no needless extension", "unsigned char f(unsigned char a, unsigned char b) { unsigned char c = a + b; c ^= 1; return c + 1; }", "add2 xori addi2 andi jr"},
	} {
		text, err := Assembly([]string{write(t, t.TempDir(), "f.c", c.source)}, Options{Check: true})
		require.NoError(t, err)
		var got []string
		for _, match := range instruction.FindAllStringSubmatch(text, -1) {
			got = append(got, cmp.Or(match[1], ":"))
		}
		assert.Equal(t, c.want, strings.Join(got, " "), "%s:\n%s", c.name, text)
	}
}
