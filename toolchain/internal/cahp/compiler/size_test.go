package compiler

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// longShapes are functions of n like steps. Each step adds its number to s if it runs, so the results are known.
var longShapes = map[string]struct {
	before, step, after string
	result              func(n int) int
}{
	"if and else": {"", "if (v & 1) s += %d; else v ^= s;", "", func(n int) int { return n * (n + 1) / 2 }},
	"else if":     {"", "if (v + 6 == %d) s = %[1]d + v; else", "s = 0;", func(int) int { return 8 }},
	"loops":       {"", "for (int i = v; !(i > 1); i++) s += %d;", "", func(n int) int { return n * (n + 1) / 2 }},
	"returns":     {"", "if (v > %d) return s ^ v; s += %[1]d;", "", func(n int) int { return n * (n + 1) / 2 }},
	"cases":       {"switch (v + 6) {", "case %d: s += v + %[1]d; break;", "}", func(int) int { return 8 }},
	"fallthrough": {"switch (v + 6) {", "case %d: s += v * 0 + %[1]d; w = s;", "}", func(n int) int { return n*(n+1)/2 - 21 }},
}

func TestLongFunctionsGrowInProportion(t *testing.T) {
	for name, shape := range longShapes {
		t.Run(name, func(t *testing.T) {
			for _, level := range []int{0, len(fastLevels)} {
				size := func(n int) int {
					var steps strings.Builder
					for i := range n {
						fmt.Fprintf(&steps, shape.step+"\n", i+1)
					}
					source := "volatile int v = 1, w; int main(void) { int s = 0;" + shape.before + steps.String() + shape.after + "return s; }"
					s, err := readSources([]string{write(t, t.TempDir(), "long.c", source)}, Options{ROMSize: 65536})
					require.NoError(t, err)
					program := buildAt(t, s, level)
					assert.Equal(t, uint16(shape.result(n)), execute(t, program).Regs[8], "%d steps at level %d", n, level)
					return len(program.ROM)
				}
				short, long := size(80), size(320)
				assert.Less(t, float64(long)/float64(short), 4*1.4, "level %d", level)
			}
		})
	}
}

func TestFewestBytesIsNeverLargerThanTheDefault(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(examplesDir, "*.c"))
	require.NoError(t, err)
	// Only unrolling shows that this is a constant.
	paths = append(paths, write(t, t.TempDir(), "folds.c", `static const int primes[] = {2, 3, 5, 7, 11, 13};
		int main(void) { long product = 1; for (int i = 0; i < 6; i++) product = product * primes[i] % 1009; return product; }`))
	for _, path := range paths {
		fast, err := Build([]string{path}, Options{ROMSize: 1024})
		require.NoError(t, err)
		small, err := Build([]string{path}, Options{ROMSize: 1024, OptimizeSize: true})
		require.NoError(t, err)
		assert.LessOrEqual(t, len(small.ROM), len(fast.ROM), path)
	}
}

// A maze of gotos leaves no order in which jumps are short. Its caller keeps values in the registers that it spares.
func TestJumpsAcrossALongFunction(t *testing.T) {
	const rooms, steps = 400, 900
	r := rand.New(rand.NewPCG(3, 4))
	var doors [rooms][2]int
	var source strings.Builder
	source.WriteString("__attribute__((noinline)) unsigned maze(unsigned s, int left) {\n")
	for i := range doors {
		doors[i] = [2]int{(i + 1) % rooms, r.IntN(rooms)}
		fmt.Fprintf(&source, "r%d: s += (s >> 3) ^ %[1]d; if (!--left) return s; if (s & 4) goto r%d; goto r%d;\n", i, doors[i][1], doors[i][0])
	}
	fmt.Fprintf(&source, `}
		volatile unsigned v[5] = {1, 2, 3, 4, 5};
		int main(void) { unsigned a = v[0], b = v[1], c = v[2], d = v[3], e = v[4]; return (maze(v[0], v[0] * %d) + a ^ b) - c + d ^ e; }`, steps)
	s, room := uint16(1), 0
	for range steps {
		s += s>>3 ^ uint16(room)
		room = doors[room][s>>2&1]
	}
	sources, err := readSources([]string{write(t, t.TempDir(), "maze.c", source.String())}, Options{ROMSize: 65536})
	require.NoError(t, err)
	for _, level := range []int{0, len(fastLevels)} {
		program := buildAt(t, sources, level)
		assert.Equal(t, ((s+1)^2-3+4)^5, execute(t, program).Regs[8])
		assert.Less(t, len(program.ROM), 45*rooms)
	}
}
