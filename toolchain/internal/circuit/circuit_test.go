package circuit

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/randomc"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/walk/walktest"
)

// agreeWithTheProcessor compares a circuit with the optimized build of its source, on the instruction set's model.
func agreeWithTheProcessor(t *testing.T, source string, cases int) *Circuit {
	path := write(t, source)
	c := compile(t, path)
	built, err := compiler.Build([]string{path}, compiler.Options{ROMSize: exe.MaxSize, RAMSize: 8192})
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(5, 6))
	for range cases {
		program := walktest.WithRandomInputs(c.Variables, random)
		for _, entry := range Inputs(program).Bits {
			symbol, err := built.Variable(entry.Name)
			require.NoError(t, err)
			copy(built.RAM[symbol.Address:], entry.Bytes)
		}
		want, err := computer.Debug(built, nil, 10_000_000, nil)
		require.NoError(t, err)
		got, err := c.Evaluate(program)
		require.NoError(t, err)
		require.Equal(t, want.Result(), got.Result(), "%v", Inputs(program).Bits)
		for _, output := range marked(program, exe.Output) {
			wanted := make([]byte, output.Size) // a flag that the processor's build has no use for
			if symbol, err := built.Variable(output.Name); err == nil {
				wanted = want.RAM[symbol.Address:][:symbol.Size]
			}
			require.Equal(t, wanted, got.RAM[output.Address:][:output.Size], "%s for %v", output.Name, Inputs(program).Bits)
		}
	}
	return c
}

var wholeGlobal = regexp.MustCompile(`(?m)^(?:static |volatile )?((?:int|unsigned|char|short|long|uint8_t|unsigned (?:char|short|long)) v\d+(?:\[\d+\])? =)`)

// withSecretGlobals makes inputs of the first few globals of one of the compiler's own random programs.
func withSecretGlobals(source string) string {
	globals, functions, _ := strings.Cut(source[strings.Index(source, "static union overlay"):], ")\n{")
	prelude := strings.Replace(source[:strings.Index(source, "static union overlay")], "unsigned long checksum;", "VSP_OUTPUT unsigned long checksum;", 1)
	return "#include <vsp.h>\n" + prelude + wholeGlobal.ReplaceAllString(globals, "VSP_INPUT $1") + ")\n{" + functions
}

func checkRandomPrograms(t *testing.T, first, count uint64) {
	for seed := first; seed < first+count; seed++ {
		t.Run(fmt.Sprint("branches/", seed), func(t *testing.T) { agreeWithTheProcessor(t, walktest.Program(seed), 40) })
	}
	for seed := first; seed < first+count/4; seed++ {
		t.Run(fmt.Sprint("language/", seed), func(t *testing.T) { agreeWithTheProcessor(t, withSecretGlobals(randomc.Program(seed)), 10) })
	}
}

func TestRandomProgramsAgreeWithTheProcessor(t *testing.T) { checkRandomPrograms(t, 0, 16) }

const header = "#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n#include <vsp.h>\n"

func TestConstructsAgreeWithTheProcessor(t *testing.T) {
	for name, source := range map[string]string{
		"64 bits": `VSP_INPUT int64_t a; VSP_INPUT int32_t b; VSP_OUTPUT int64_t c[4];
			int main(void) { c[0] = a * b; c[1] = a / 1000; c[2] = a >> (b & 63); c[3] = b ? a % b : 0; return a < b; }`,
		"division by zero": `VSP_INPUT int a, b; VSP_OUTPUT unsigned rest; int main(void) { rest = (unsigned)a % b; return a / b; }`,
		"library": `VSP_INPUT char text[5]; VSP_OUTPUT char copy[5];
			int main(void) { text[4] = 0; strcpy(copy, text); return atoi(text) + strlen(text) + !strcmp(text, "\1\2"); }`,
		"goto into a loop": `VSP_INPUT uint8_t n; int main(void) { int i = 0, s = 0; if (n & 1) goto in; for (; i < (n & 15); i++) { s += 3; in: s ^= i; } return s; }`,
		"stated bound":     `VSP_INPUT uint8_t n; int main(void) { int s = 0; unsigned x = n; VSP_WHILE(9, x > 1) { x = x & 1 ? 3 * x + 1 : x / 2; s++; } return s; }`,
		"stated depth":     `VSP_INPUT int n; int fib(int k) { return k < 2 ? k : fib(k - 1) + fib(k - 2); } int main(void) { VSP_REQUIRE(n <= 6); return fib(n); }`,
		"list of pointers": `struct node { int value; const struct node *next; }; static const struct node c = {7, 0}, b = {5, &c}, a = {3, &b};
			VSP_INPUT uint8_t n; int main(void) { const struct node *p = &a; for (int i = 0; p->next && i < n; i++) p = p->next; return p->value; }`,
		"matrix": `VSP_INPUT uint8_t i, j; VSP_INPUT int16_t m[3][5]; VSP_OUTPUT long seen[3][5];
			int main(void) { if (i >= 3 || j >= 5) exit(9); seen[i][j] = -m[2 - i][j]; return m[i][4 - j]; }`,
	} {
		t.Run(name, func(t *testing.T) { agreeWithTheProcessor(t, header+source, 100) })
	}
}

func TestALargeTableBecomesAMemory(t *testing.T) {
	var entries []string
	for i := range 1000 {
		entries = append(entries, fmt.Sprint(i*i%30011))
	}
	c := agreeWithTheProcessor(t, header+"static const int table[] = {"+strings.Join(entries, ",")+`};
		VSP_INPUT uint16_t i; int main(void) { return table[i % 1000]; }`, 50)
	require.Len(t, c.Netlist.Memories, 1)
}

func TestWhatIsKnownCostsNothing(t *testing.T) {
	c := compile(t, write(t, header+`VSP_INPUT uint8_t x;
		int main(void) { int primes = 0; for (int n = 2, d; n < 300; n++) { for (d = 2; n % d; d++) {} primes += d == n; } return x ^ primes; }`))
	assert.Zero(t, synth.Measure(c.Netlist).Bootstraps)
}

func TestRunningOffAnArrayShowsInTheResult(t *testing.T) {
	c := compile(t, write(t, header+`VSP_INPUT char text[3] = "abc"; int main(void) { return strlen(text); }`))
	outcome, err := c.Evaluate(c.Variables)
	require.NoError(t, err)
	assert.Equal(t, []byte{0xff, 0xff, 1}, answer(c.Variables, outcome))
	c.Variables.RAM[marked(c.Variables, exe.Input)[0].Address+2] = 0
	outcome, err = c.Evaluate(c.Variables)
	require.NoError(t, err)
	assert.Equal(t, []byte{2, 0, 0}, answer(c.Variables, outcome))
}

func TestRefusals(t *testing.T) {
	const twoWays = ".*VSP_.*; or run the program on a processor"
	for name, c := range map[string]struct{ source, want string }{
		"loop":      {"VSP_INPUT unsigned n; int main(void) { int s = 0;\nfor (unsigned i = 0; i < n; i++) s ^= i;\nreturn s; }", "^test.c:6: .*keep this loop going" + twoWays},
		"recursion": {"VSP_INPUT int n;\nint f(int k) { return k ? f(k - 1) ^ k : 0; }\nint main(void) { return f(n); }", "^test.c:6: .*recursion" + twoWays},
		"gates":     {"VSP_INPUT uint64_t x; int main(void) {\nfor (int i = 0; i < 999; i++) x = x * (x >> 7);\nreturn x >> 48; }", "^test.c:6: .*2000000 gates" + twoWays},
		"arguments": {"int main(int argc, char **argv) { return argc; }", "gets no arguments.*VSP_INPUT"},
		"name":      {"VSP_OUTPUT int result; int main(void) {}", "another name"},
		"pointer":   {"VSP_INPUT struct { int *p; } s; int main(void) { return *s.p; }", `"s" holds a pointer`},
		"outside":   {"int a[2]; VSP_INPUT int x; int main(void) { int i = 2;\nreturn a[i] + x; }", "^test.c:6: .*outside its array"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Compile([]string{write(t, header+c.source)}, compiler.Options{})
			require.Error(t, err)
			assert.Regexp(t, c.want, err.Error())
		})
	}
}
