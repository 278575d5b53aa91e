package circuit

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/walk/walktest"
)

func examples(t testing.TB) []string {
	everyday, _ := filepath.Glob("../../examples/inputs/*.c")
	more, _ := filepath.Glob("../../examples/circuits/*.c")
	require.GreaterOrEqual(t, min(len(everyday), len(more)), 6)
	return append(everyday, more...)
}

func compile(t testing.TB, path string) *Circuit {
	c, err := Compile([]string{path}, compiler.Options{})
	require.NoError(t, err)
	return c
}

func write(t *testing.T, source string) string {
	path := filepath.Join(t.TempDir(), "test.c")
	require.NoError(t, os.WriteFile(path, []byte(source), 0o600))
	return path
}

func marked(program *exe.Executable, mark exe.Mark) (symbols []exe.Symbol) {
	for _, symbol := range program.Symbols {
		if symbol.Mark == mark {
			symbols = append(symbols, symbol)
		}
	}
	return symbols
}

// answer returns the bytes of what main returned, and of the outputs.
func answer(program *exe.Executable, outcome *computer.Outcome) []byte {
	all := []byte{byte(outcome.Result()), byte(outcome.Result() >> 8)}
	for _, symbol := range marked(program, exe.Output) {
		all = append(all, outcome.RAM[symbol.Address:][:symbol.Size]...)
	}
	return all
}

// hostDriver runs an example on each set of inputs that it reads. The examples' types lie alike on both machines.
const hostDriver = `#include <setjmp.h>
#include <stdio.h>
#include <string.h>
#define main example
#include %q
#undef main
static jmp_buf halt;
_Bool vsp_limit_exceeded;
void _vsp_exceed_limit(void) { vsp_limit_exceeded = 1; longjmp(halt, 1); }
int main(void) {
	for (;;) {
		%s
		short result = setjmp(halt) ? -1 : example();
		fwrite(&result, 2, 1, stdout);
		%s
	}
}`

func onTheHost(t *testing.T, path string, variables *exe.Executable, inputs []byte) []byte {
	var before, after strings.Builder
	for _, symbol := range marked(variables, exe.Input) {
		fmt.Fprintf(&before, "if (!fread(&%s, %d, 1, stdin)) return 0;\n", symbol.Name, symbol.Size)
	}
	for _, symbol := range marked(variables, exe.Output) {
		fmt.Fprintf(&after, "fwrite(&%[1]s, %d, 1, stdout); memset(&%[1]s, 0, sizeof %[1]s);\n", symbol.Name, symbol.Size)
	}
	path, err := filepath.Abs(path)
	require.NoError(t, err)
	source := write(t, fmt.Sprintf(hostDriver, path, &before, &after))
	messages, err := exec.Command("gcc", "-w", "-fwrapv", "-fsigned-char", "-I../stockcc/runtime", source, "-o", source+".exe").CombinedOutput()
	require.NoError(t, err, string(messages))
	run := exec.Command(source + ".exe")
	run.Stdin = bytes.NewReader(inputs)
	answers, err := run.Output()
	require.NoError(t, err)
	return answers
}

func TestExamplesAgreeWithTheHostsCompiler(t *testing.T) {
	const cases = 1000
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip("gcc is absent")
	}
	for _, path := range examples(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			c, random := compile(t, path), rand.New(rand.NewPCG(3, 4))
			var inputs []byte
			var got [][]byte
			for range cases {
				program := walktest.WithRandomInputs(c.Variables, random)
				for _, entry := range Inputs(program).Bits {
					inputs = append(inputs, entry.Bytes...)
				}
				outcome, err := c.Evaluate(program)
				require.NoError(t, err)
				got = append(got, answer(program, outcome))
			}
			want := onTheHost(t, path, c.Variables, inputs)
			require.Len(t, want, cases*len(got[0]))
			for i := range got {
				require.Equal(t, want[i*len(got[i]):][:len(got[i])], got[i], "inputs %x", inputs[i*len(inputs)/cases:][:len(inputs)/cases])
			}
		})
	}
}

func TestAESGivesTheStandardsCiphertext(t *testing.T) {
	c := compile(t, "../../examples/circuits/aes.c")
	outcome, err := c.Evaluate(c.Variables)
	require.NoError(t, err)
	require.Equal(t, "69c4e0d86a7b0430d8cdb78070b4c55a", hex.EncodeToString(answer(c.Variables, outcome)[2:]))
}
