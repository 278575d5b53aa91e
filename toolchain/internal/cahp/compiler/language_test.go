package compiler

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

func TestLanguage(t *testing.T) {
	paths, err := filepath.Glob("testdata/language/*.c")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s, err := readSources([]string{path}, roomy)
			require.NoError(t, err)
			for level := range levels {
				require.Zero(t, int(checksumOf(t, buildAt(t, s, level))), "the line of the check that fails, at level %d", level)
			}
			t.Run("avr-gcc", func(t *testing.T) {
				needOracles(t, "avr-gcc", "simavr")
				line, finished := runOnAVR(t, "(program_main(), checksum)", time.Minute, path)
				require.True(t, finished)
				assert.Zero(t, int(line), "the line of the check that fails")
			})
		})
	}
}

func TestLibraryAgreesWithAVR(t *testing.T) {
	needOracles(t, "avr-gcc", "simavr")
	agreesWithAVR(t, "testdata/library/library.c", 0, len(fastLevels))
}

type integer interface {
	int16 | uint16 | int32 | uint32 | int64 | uint64
}

// calculator runs a program that computes the globals out[] from the globals x and y.
type calculator struct {
	t        *testing.T
	program  *exe.Executable
	rom, ram []byte
}

func newCalculator(t *testing.T, level int, typ string, expressions ...string) *calculator {
	source := fmt.Sprintf("volatile %s x, y; %[1]s out[%d];\nint main(void) { %[1]s a = x, b = y, *p = out; *p++ = %[3]s; }",
		typ, len(expressions), strings.Join(expressions, "; *p++ = "))
	s, err := readSources([]string{write(t, t.TempDir(), "calculator.c", source)}, Options{ROMSize: 16384, Check: true})
	require.NoError(t, err)
	c := &calculator{t: t, program: buildAt(t, s, level)}
	c.rom, c.ram, err = c.program.Load(nil)
	require.NoError(t, err)
	return c
}

func calculate[T integer](c *calculator, x, y T) (out []T, steps int) {
	variable := func(ram []byte, name string) []byte {
		sym, err := c.program.Variable(name)
		require.NoError(c.t, err)
		return ram[sym.Address:][:sym.Size]
	}
	for name, value := range map[string]T{"x": x, "y": y} {
		_, err := binary.Encode(variable(c.ram, name), binary.LittleEndian, value)
		require.NoError(c.t, err)
	}
	machine, err := cahp.NewMachine(c.rom, c.ram)
	require.NoError(c.t, err)
	require.NoError(c.t, machine.Run(100000))
	raw := variable(machine.RAM, "out")
	out = make([]T, len(raw)/binary.Size(x))
	_, err = binary.Decode(raw, binary.LittleEndian, out)
	require.NoError(c.t, err)
	return out, machine.Steps
}

// sample favours small numbers, their negatives and the neighbours of powers of two.
func sample[T integer](r *rand.Rand) T {
	bits := 8 * binary.Size(T(0))
	n := T(r.Uint64() >> (64 - 1 - r.IntN(bits)))
	return []T{n, -n, T(1)<<r.IntN(bits) - T(r.IntN(3)) + 1}[r.IntN(3)]
}

func testArithmetic[T integer](t *testing.T, typ string) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, level := range []int{0, len(fastLevels)} {
		c := newCalculator(t, level, typ, "a * b", "a / b", "a % b", "a + b", "a - b", "a << (b & 8 * sizeof a - 1)", "a >> (b & 8 * sizeof a - 1)", "a < b ? a : b")
		for range 1000 {
			if x, y := sample[T](r), sample[T](r); y != 0 {
				got, _ := calculate(c, x, y)
				count := y & T(8*binary.Size(x)-1)
				require.Equal(t, []T{x * y, x / y, x % y, x + y, x - y, x << count, x >> count, min(x, y)}, got, "%d and %d, at level %d", x, y, level)
			}
		}
		for range 8 {
			n := max(sample[T](r), 1)
			c := newCalculator(t, level, typ, fmt.Sprintf("a * (%s)%#x", typ, n), fmt.Sprintf("a / (%s)%#x", typ, n), fmt.Sprintf("a %% (%s)%#x", typ, n))
			for range 40 {
				x := sample[T](r)
				got, _ := calculate(c, x, 0)
				require.Equal(t, []T{x * n, x / n, x % n}, got, "%d and the constant %d, at level %d", x, n, level)
			}
		}
	}
}

func TestArithmeticAgreesWithGo(t *testing.T) {
	testArithmetic[int16](t, "int")
	testArithmetic[uint16](t, "unsigned")
	testArithmetic[int32](t, "long")
	testArithmetic[uint32](t, "unsigned long")
	testArithmetic[int64](t, "long long")
	testArithmetic[uint64](t, "unsigned long long")
}

func TestArithmeticTakesFewCycles(t *testing.T) {
	for _, c := range []struct {
		typ, expression string
		x, y            uint16
		most            int // instructions, start-up and the loads and stores of the operands included
	}{
		{"int", "a * b", 1000, 7, 30},
		{"int", "a * b", 1000, 0xfffd, 30},
		{"unsigned", "a * b", 251, 255, 46},
		{"unsigned", "a * 10", 1234, 0, 10},
		{"unsigned", "a / b", 100, 7, 45},
		{"unsigned", "a / 10", 65535, 0, 30},
		{"int", "a % 8", 0xfff0, 0, 12},
	} {
		_, steps := calculate(newCalculator(t, 0, c.typ, c.expression), c.x, c.y)
		assert.LessOrEqual(t, steps, c.most, "%+v", c)
	}
}

func TestDividingByZeroEnds(t *testing.T) {
	short, _ := calculate[int16](newCalculator(t, 0, "int", "a / b", "a % b"), -9, 0)
	assert.Equal(t, []int16{0, -9}, short)
	long, _ := calculate[int32](newCalculator(t, 0, "long", "a / b", "a % b"), 70000, 0)
	assert.Equal(t, []int32{0, 70000}, long)
}
