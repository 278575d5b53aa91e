package compiler

import (
	"bytes"
	"context"
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// roomy lets any test program fit, and checks the SSA after every pass.
var roomy = Options{ROMSize: 65536, RAMSize: 16384, Check: true}

var levels = slices.Concat(fastLevels, smallLevels)

func write(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

// execute runs a program on the instruction-set model.
func execute(t testing.TB, program *exe.Executable, args ...string) *cahp.Machine {
	t.Helper()
	rom, ram, err := program.Load(args)
	require.NoError(t, err)
	machine, err := cahp.NewMachine(rom, ram)
	require.NoError(t, err)
	require.NoError(t, machine.Run(50_000_000))
	return machine
}

// buildAt builds at one level, whether or not a faster one fits.
func buildAt(t testing.TB, s *sources, level int) *exe.Executable {
	t.Helper()
	out, err := s.compile(levels[level])
	require.NoError(t, err, "level %d", level)
	program, err := s.link(out)
	require.NoError(t, err, "level %d", level)
	return program
}

func checksumOf(t testing.TB, program *exe.Executable) uint32 {
	t.Helper()
	sym, err := program.Variable("checksum")
	require.NoError(t, err)
	return binary.LittleEndian.Uint32(execute(t, program).RAM[sym.Address:])
}

func needOracles(t testing.TB, tools ...string) {
	t.Helper()
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
	}
}

var avrResult = regexp.MustCompile(`result=([0-9a-f]+);`)

// runOnAVR compiles C files with avr-gcc and runs them under simavr. They define program_main in place of main,
// and the harness prints the value of an expression, which must call it.
func runOnAVR(t testing.TB, expression string, limit time.Duration, arguments ...string) (result uint32, finished bool) {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "avr.elf")
	flags := []string{
		"-mmcu=atmega1284p", "-std=gnu11", "-O0", "-fwrapv", "-fsigned-char", "-fno-builtin", "-w",
		// avr-gcc 5.4 looks at only the low 16 bits of a long when it jumps through a table.
		"-fno-jump-tables",
		"-Dmain=program_main", "-DRESULT=" + expression, "-o", binary, filepath.Join("testdata", "avr", "harness.c"),
	}
	crashed := func(output []byte) bool { return bytes.Contains(output, []byte("internal compiler error")) }
	output, err := exec.Command("avr-gcc", slices.Concat(flags, arguments)...).CombinedOutput()
	tooLarge := bytes.Contains(output, []byte("will not fit in region"))
	if crashed(output) || tooLarge {
		// Some programs crash it at only one level, and some fit the chip only when optimized.
		output, err = exec.Command("avr-gcc", slices.Concat(flags, []string{"-O1"}, arguments)...).CombinedOutput()
	}
	if crashed(output) {
		t.Skipf("avr-gcc crashes on this program:\n%s", output)
	}
	require.NoError(t, err, "%s", output)
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	output, err = exec.CommandContext(ctx, "simavr", "-m", "atmega1284p", "-f", "16000000", binary).CombinedOutput()
	if ctx.Err() != nil {
		return 0, false
	}
	require.NoError(t, err, "%s", output)
	match := avrResult.FindSubmatch(output)
	require.NotNil(t, match, "%s", output)
	number, err := strconv.ParseUint(string(match[1]), 16, 32)
	require.NoError(t, err)
	return uint32(number), true
}

// agreesWithAVR checks, at some levels, that a program leaves the checksum that it leaves under avr-gcc.
func agreesWithAVR(t *testing.T, path string, at ...int) {
	t.Helper()
	want, finished := runOnAVR(t, "(program_main(), checksum)", 5*time.Minute, path)
	require.True(t, finished)
	leaves(t, want, path, at...)
}

func leaves(t *testing.T, want uint32, path string, at ...int) {
	t.Helper()
	s, err := readSources([]string{path}, roomy)
	require.NoError(t, err)
	for _, level := range at {
		require.Equal(t, want, checksumOf(t, buildAt(t, s, level)), "level %d", level)
	}
}
