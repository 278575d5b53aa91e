package variables

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/build"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/stockcc"
)

func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}

// forEachCompiler runs a test for our own compiler, and for both stock ones.
func forEachCompiler(t *testing.T, test func(t *testing.T, options build.Options)) {
	for _, c := range []struct{ core, compiler string }{{"pearl", ""}, {"rv32", "riscv64-unknown-elf-gcc"}, {"rv32", "clang"}} {
		t.Run(c.core+" "+c.compiler, func(t *testing.T) {
			if c.compiler != "" {
				need(t, c.compiler)
			}
			core, err := computer.Choose(c.core)
			require.NoError(t, err)
			test(t, build.Options{Core: core, RV32: stockcc.Options{Compiler: c.compiler}})
		})
	}
}

// compile returns a program as it comes back from its file.
func compile(t *testing.T, path string, options build.Options) *exe.Executable {
	t.Helper()
	_, file, err := build.Executable([]string{path}, options)
	require.NoError(t, err)
	program, err := exe.ParseELF(file)
	require.NoError(t, err)
	return program
}

func write(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func parse(t *testing.T, texts ...string) (assignments []Assignment) {
	t.Helper()
	for _, text := range texts {
		assignment, err := ParseAssignment(text)
		require.NoError(t, err)
		assignments = append(assignments, assignment)
	}
	return assignments
}

func read(t *testing.T, table *Table, ram []byte, spec string) Value {
	t.Helper()
	variable, err := table.Find(spec)
	require.NoError(t, err)
	value, err := variable.Read(ram)
	require.NoError(t, err)
	return value
}
