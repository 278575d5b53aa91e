package stockcc

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

func need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if firstInPath(program) == "" {
			t.Skipf("%s is not installed", program)
		}
	}
}

func forEachCompiler(t *testing.T, test func(t *testing.T, options Options)) {
	need(t, gccNames[0], "clang")
	for _, name := range []string{"gcc", "clang"} {
		t.Run(name, func(t *testing.T) { test(t, Options{Compiler: name}) })
	}
}

func write(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func mustBuild(t *testing.T, options Options, paths ...string) *exe.Executable {
	t.Helper()
	var warnings strings.Builder
	options.Warnings = &warnings
	file, err := Build(paths, options)
	require.NoError(t, err)
	assert.Empty(t, warnings.String())
	program, err := exe.ParseELF(file)
	require.NoError(t, err)
	return program
}

func run(t *testing.T, program *exe.Executable, args ...string) *computer.Outcome {
	t.Helper()
	outcome, err := computer.Debug(program, args, 1_000_000, nil)
	require.NoError(t, err)
	return outcome
}

func console(t *testing.T, program *exe.Executable, outcome *computer.Outcome) string {
	variable, err := program.Variable("console")
	require.NoError(t, err)
	return string(bytes.TrimRight(outcome.RAM[variable.Address:][:variable.Size], "\x00"))
}

func TestTheLibraryAgreesWithTheHosts(t *testing.T) {
	need(t, "gcc")
	host := filepath.Join(t.TempDir(), "host")
	require.NoError(t, exec.Command("gcc", "testdata/library.c", "-lm", "-o", host).Run())
	forEachCompiler(t, func(t *testing.T, options Options) {
		program := mustBuild(t, options, "testdata/library.c")
		// Arguments of different lengths move the stack.
		for _, argument := range []string{"5", "12345", "123456789"} {
			want, _ := exec.Command(host, argument).Output() // it exits with 3
			outcome := run(t, program, argument)
			assert.EqualValues(t, 3, outcome.Result())
			assert.Contains(t, string(want), "bye")
			assert.Equal(t, string(want), console(t, program, outcome))
		}
	})
}

func TestDataCostNoCycles(t *testing.T) {
	source := write(t, "data.c", `int zeros[100], data[100] = {1, 2, 3}; const int table[2000] = {[1500] = 40};
		int main(void) { return data[1] + zeros[7] + table[data[2] * 500]; }`)
	forEachCompiler(t, func(t *testing.T, options Options) {
		program := mustBuild(t, options, source)
		assert.Equal(t, []int{8192, 2048}, []int{program.ROMSize, program.RAMSize}, "the table is in the ROM, and the sizes follow")
		outcome := run(t, program)
		assert.EqualValues(t, 42, outcome.Result())
		assert.Less(t, outcome.Cycles, 25)

		options.ConstantsInRAM = true
		program = mustBuild(t, options, source)
		assert.False(t, program.HasConstants())
		assert.EqualValues(t, 42, run(t, program).Result())
	})
}

func TestEndsOfAProgram(t *testing.T) {
	need(t, gccNames[0])
	for body, want := range map[string]int32{
		"exit(4);":           4,
		"abort();":           -1,
		"assert(argc == 2);": -1,
		"return malloc(900) != NULL && (kept = malloc(5000)) == NULL;":                1,
		"errno = 0; strtol(\"99999999999\", 0, 10); return errno == ERANGE && !kept;": 1,
	} {
		source := "#include <assert.h>\n#include <errno.h>\n#include <stdlib.h>\nvoid *volatile kept;\nint main(int argc, char **argv) {" + body + "}"
		assert.Equal(t, want, int32(run(t, mustBuild(t, Options{}, write(t, "end.c", source))).Result()), body)
	}
	assert.EqualValues(t, 9, run(t, mustBuild(t, Options{}, write(t, "own.s", ".globl _start\n_start: li a0, 9\nebreak\n"))).Result())
}

func TestAFullConsoleSaysSo(t *testing.T) {
	need(t, gccNames[0])
	program := mustBuild(t, Options{Flags: []string{"-DVSP_CONSOLE_SIZE=8"}}, write(t, "a.c", "#include <stdio.h>\nint main(void) { puts(\"0123456789\"); }"))
	assert.Equal(t, "0123...", console(t, program, run(t, program)))
}

func TestCodeThatDoesNotFitIsBuiltForSize(t *testing.T) {
	need(t, gccNames[0])
	source := write(t, "a.c", "volatile int a[16];\nint main(void) { for (int i = 0; i < 16; i++) a[i] = a[i] * a[15 - i] + i; return a[3]; }")
	require.Greater(t, len(mustBuild(t, Options{}, source).ROM), 256)
	assert.EqualValues(t, 3, run(t, mustBuild(t, Options{ROMSize: 256}, source)).Result())
	_, err := Build([]string{source}, Options{ROMSize: 256, Level: "3"})
	assert.ErrorContains(t, err, "use --rom-size 512")
}

func TestSourcesAsPeopleSaveThem(t *testing.T) {
	const source = "#include \"two.h\"\r\nint main(void) { return TWO; }\r\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(source)
	require.NoError(t, err)
	forEachCompiler(t, func(t *testing.T, options Options) {
		for _, text := range []string{"\ufeff" + source, wide} {
			path := write(t, "a, b.c", text)
			require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(path), "two.h"), []byte("#define TWO 2\n"), 0o600))
			assert.EqualValues(t, 2, run(t, mustBuild(t, options, path)).Result())
		}
	})
}

func TestBuildsAreRepeatable(t *testing.T) {
	source := write(t, "a.c", "int main(void) { return 1; }")
	forEachCompiler(t, func(t *testing.T, options Options) {
		first, err := Build([]string{source}, options)
		require.NoError(t, err)
		second, err := Build([]string{source}, options)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(first, second))
	})
}

func TestClangWithLLDAlone(t *testing.T) {
	need(t, "clang", "ld.lld")
	bin := t.TempDir()
	for _, name := range []string{"clang", "ld.lld"} {
		require.NoError(t, os.Symlink(firstInPath(name), filepath.Join(bin, name)))
	}
	t.Setenv("PATH", bin)
	source := write(t, "a.c", "_Thread_local int t; int after; static const char s[] = \"abc\"; int main(int n, char **v) { t += 5; return after + t * s[n]; }")
	assert.EqualValues(t, 5*'b', run(t, mustBuild(t, Options{}, source)).Result())
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	need(t, gccNames[0], "gcc")
	source := write(t, "a.c", "#include <time.h>\nint main(void) { return time(0); }")
	_, err := Build([]string{source}, Options{})
	assert.ErrorContains(t, err, "gettimeofday needs an operating system")
	_, err = Build([]string{source}, Options{Compiler: firstInPath("gcc")})
	assert.ErrorContains(t, err, "does not compile for RV32")

	t.Setenv("PATH", t.TempDir())
	_, err = Build([]string{source}, Options{})
	assert.ErrorIs(t, err, ErrNoCompiler)
}
