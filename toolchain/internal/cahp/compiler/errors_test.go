package compiler

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// faults are programs with an @ where the caret must be, and a part of the message.
var faults = [][2]string{
	{"float @x;", "floating point is not supported"},
	{"int f(int x) { return @(double)x; }", "floating point is not supported"},
	{"int f(int x) { return x @* 1.5; }", "except in constant expressions"},
	{"int f(int x) { return x @? 0.5 : 1; }", "except in constant expressions"},
	{"struct { int n; double x; } @s;", "floating point"},
	{"double @half(void) { return 0.5; }", "floating point"},
	{"double root(int); int f(void) { return @root(2); }", "floating point"},
	{"void g(int, ...); void f(void) { g(1, @0.5); }", "floating point"},
	{"const float x = 1; const void *p = @&x;", "floating point"},
	{"int x = 1.5 @% 2;", "cannot be applied"},
	{"long x = @18446744073709551616;", "needs more than 64 bits"},
	{"@long long long x;", "make no type"},
	{"void f(void) { int x __attribute__((unused, @aligned(8), cold)); }", "alignment above 2"},
	{"struct s { @_Alignas(8) int x; };", "alignment above 2"},
	{"int x __attribute__((used, @cleanup(f), cold));", "'cleanup' is not supported"},
	{"#include <vsp.h>\nvoid f(void) { VSP_INPUT int @x; }", "only a global or static variable"},
	{"#include <vsp.h>\nVSP_INPUT VSP_OUTPUT int @x;", "both an input and an output"},
	{"void f(int n, int a[@n++]);", "variable-length arrays are not supported"},
	{"void f(void) { @word *w = 0; }", "'word' is not a type"},
	{"void f(int a) { @b * a; }", "'b' is not declared"},
	{"int f(void *p) { return *(@word *)p; }", "'word' is not a type"},
	{"int c = @'';", "holds one character"},
	{"#define F(a) a\nint x = @F(1, 2);", "takes 1, and is given 2"},
	{"#define F(a) a\nint x = @F(1;", "never closed"},
	{"#define F(a) a ## +\nint x = @F(1);", "do not make one token"},
	{"#define F(a) @#b", "must be followed by a parameter"},
	{"#if 1 @/ 0\n#endif", "divides by zero"},
	{"#@if 1 +\n#endif", "ends too soon"},
	{"#@ifdef X\nint x;", "has no #endif"},
	{"#line @X", "needs a decimal number"},
	{"typedef int unaligned __attribute__((@aligned(1)));", "changing the alignment"},
	{`void *p __attribute__((@section(".init_array")));`, "section .init_array is not supported"},
	{"extern int x __attribute__((weak)); int main(void) { return &@x ? 1 : 0; }", "none of the files defines it"},
	{"enum { @ALL = 0xffffffffffffffff };", "more than 32 bits"},
	{"int v, n = sizeof(char[(int)(v @* 0.5)]);", "floating point"},
	{"int f(int n) { int a[@n]; return a[0]; }", "variable-length arrays are not supported"},
	{"void f(void) { int n = 3, a[@n]; }", "variable-length arrays are not supported"},
	{"void f(int n, int a[][@n]);", "variable-length arrays are not supported"},
	{"#include @<stdio.h>", "main's return value (register x8)"},
	{"#include @<math.h>", "floating point"},
	{"#include @<unistd.h>", "the library has assert.h, ctype.h"},
	{`#include @"absent.h"`, "name its folder with -I"},
	{`int main(void) { @printf("hi"); }`, "there is no printf"},
	{"int main(void) { return @strlen(\"\"); }", "add #include <string.h>"},
	{"int main(void) { @uint8_t x; }", "add #include <stdint.h>"},
	{"@bool x;", "add #include <stdbool.h>"},
	{"int f(@size_t n) { return n; }", "add #include <stddef.h>"},
	{"int main(void) {\n\treturn @y;\n}", "'y' is not declared"},
	{"int main(void) { int x = 1@ return x; }", "expected ';'"},
	{"int main(void) { return 1 + @; }", "expected an expression"},
	{"int main(void) { return 0;@", "end of file"},
	{"int a[] = {1};\nint b[] = {@;, 2};", "expected an expression"},
	{"int c = @'a;", "not terminated"},
	{"int *@", "end of file"},
	{"int x = 1@", "end of file"},
	{"int x; @/* open", "never closed"},
	{"char *s = @\"open;\nint x;", "not terminated"},
	{"#@error wrong  size", "wrong size"},
	{"#@inclde <string.h>", "unknown directive"},
	{"int x = 1@\n\nint y;", "expected ';'"},
	{"void f(void) { @word w; }", "'word' is not a type"},
	{"int f(int x) { return (@uint8_t)x; }", "add #include <stdint.h>"},
	{"#@pragma pack(1)", "not supported"},
	{"struct s { char c; int i; } __attribute__((@packed));", "attribute 'packed' is not supported"},
	{"@_Thread_local int x;", "not supported"},
	{"@_Atomic int x;", "not supported"},
	{`void f(void) { @asm("nop"); }`, "put the code in a .s file"},
	{`char *s = @"\q";`, "escape sequence"},
	{"int x = @09;", "not a valid integer"},
	{"int @f(a) int a; { return a; }", "old-style"},
	{"int x; long @x;", "but before as 'int'"},
	{"int x = 1; int @x = 2;", "already defined"},
	{"void f(void) { int a; char @a; }", "already declared"},
	{"int g(void); int x = @g();", "must be constant"},
	{"void f(void) { int a; static int *p = @&a; }", "must be constant"},
	{"int x; char c = @(char)&x;", "must be constant"},
	{"int x; struct { int a : 4; } s = {@(int)&x};", "must be constant"},
	{"int a[2] = {1, 2, @3};", "too many initializers"},
	{`char a[2] = @"abc";`, "too many"},
	{"int a[@20000];", "at most 32767"},
	{"int a[@-1];", "negative"},
	{"struct s; struct s @x;", "size of 'struct s' is not known"},
	{"struct s { int @a : 17; };", "cannot be 17 bits wide"},
	{"struct s { int a; } v; int f(void) { return v.@b; }", "has no member 'b'"},
	{"struct s { int a; } *p; int f(void) { return p.@a; }", "'->'"},
	{"void f(const int *p) { @*p = 1; }", "is const"},
	{"void f(int x) { @(x + 1)++; }", "not a variable"},
	{"void f(int *p) { p = @1; }", "'int' does not become 'int *' without a cast"},
	{"void f(int *p, long *q) { p = @q; }", "'long *' does not become 'int *'"},
	{"int f(int *p) { return p @* 2; }", "'*' cannot be applied to 'int *' and 'int'"},
	{"int f(int a); int g(void) { return @f(1, 2); }", "takes 1, and is given 2"},
	{"void f(void); int g(void) { return @f(); }", "'void' cannot be converted to 'int'"},
	{"int f(void) { @return; }", "must return 'int'"},
	{"void f(void) { @break; }", "outside any loop"},
	{"void f(void) { goto @away; }", "away"},
	{"void f(int x) { switch (x) { case 1 ... 5: case @3:; } }", "already has a case"},
	{"void f(int x) { switch (x) { case @x:; } }", "must be a constant"},
	{"int f(int x) { goto @in; return x + ({ in: 1; }); }", "into an expression"},
	{`@_Static_assert(sizeof(int) == 4, "32 bits");`, `failed: "32 bits"`},
	{"int helper(void); int main(void) { return @helper(); }", "none of the files defines it"},
	{"#include <stdarg.h>\nvoid f(int n) { va_list l; @va_start(l, n); }", "end with '...'"},
	{"int @main(int a, char **b, char **c) { return 0; }", "main must be"},
}

func TestFaultsAreReportedAtTheirPlace(t *testing.T) {
	dir := t.TempDir()
	for _, fault := range faults {
		before, after, _ := strings.Cut(fault[0], "@")
		path := write(t, dir, "fault.c", before+after)
		_, err := Build([]string{path}, Options{})
		e, ok := errors.AsType[*Error](err)
		if !assert.True(t, ok, "%s: %v", fault[0], err) {
			continue
		}
		lines := strings.Split(before, "\n")
		start := lines[len(lines)-1]
		rest, _, _ := strings.Cut(after, "\n")
		indent := strings.Map(func(r rune) rune { return map[bool]rune{true: r, false: ' '}[r == '\t'] }, start)
		assert.Contains(t, e.Message, fault[1])
		assert.Equal(t, fmt.Sprintf("%s:%d:%d: %s\n%s\n%s^", path, len(lines), len(start)+1, e.Message, start+rest, indent), err.Error())
	}
}

func TestRunawayInputIsRefused(t *testing.T) {
	var doubling strings.Builder
	for i := range 40 {
		fmt.Fprintf(&doubling, "#define M%d M%d + M%[2]d\n", i+1, i)
	}
	for source, message := range map[string]string{
		`#include "runaway.c"`:                              "includes itself",
		doubling.String() + "int x = M40;":                  "limit",
		"int x = " + strings.Repeat("(", 100000):            "nested",
		"int x = " + strings.Repeat("!", 900000) + "1;":     "limit",
		"int x = 1" + strings.Repeat("+1", 20000) + ";":     "nested",
		strings.Repeat("int x;\n", 200000):                  "larger than the limit",
		"\x7fELF\x01\x01\x01\x00\x00":                       "binary file",
		"char *s = \"caf\xe9\"; int main(void) { return; }": "not UTF-8",
	} {
		_, err := Build([]string{write(t, t.TempDir(), "runaway.c", source)}, Options{})
		assert.ErrorContains(t, err, message)
	}
}

// FuzzBuild checks that no source makes the compiler panic or blame itself.
func FuzzBuild(f *testing.F) {
	for _, fault := range faults {
		f.Add(strings.ReplaceAll(fault[0], "@", ""))
	}
	paths, err := filepath.Glob(filepath.Join(examplesDir, "*.c"))
	require.NoError(f, err)
	for _, path := range append(paths, "testdata/faults/pasted_operator.c", "testdata/faults/va_arg_const_pointer.c") {
		text, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(string(text))
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, source string) {
		if strings.ContainsAny(strings.Join(includeLine.FindAllString(source, -1), ""), `/\`) {
			t.Skip("reads outside its folder")
		}
		if _, err := Build([]string{write(t, dir, "fuzz.c", source)}, Options{Check: true, Warn: func(*Error) error { return nil }}); err != nil {
			assert.NotContains(t, err.Error(), "internal error")
			assert.NotContains(t, err.Error(), "compiled C")
		}
	})
}

var includeLine = regexp.MustCompile(`include.*`)
