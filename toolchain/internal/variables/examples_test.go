package variables

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/build"
	"github.com/vsp/vsp/toolchain/internal/computer"
)

const randomCases = 200

// casesOnCores is how many of the cases run on a core's netlist; the others run on the model. The long tests raise it.
var casesOnCores = 4

// draw makes a random value, as --set takes it and as C initializes it.
type draw func(random *rand.Rand) (typed, initializer string)

func numbers(count, low, high int) draw {
	return func(random *rand.Rand) (typed, initializer string) {
		all := make([]string, count)
		for i := range all {
			choices := []int{low, high, low + random.IntN(high-low+1), max(low, random.IntN(200)-100)}
			all[i] = fmt.Sprint(choices[min(random.IntN(8), 2+random.IntN(2))])
		}
		return strings.Join(all, ","), "{" + strings.Join(all, ",") + "}"
	}
}

func word(random *rand.Rand) (typed, initializer string) {
	for range random.IntN(8) {
		typed += string(rune('a' + random.IntN(3)))
	}
	return typed, `"` + typed + `"`
}

type input struct {
	name string
	draw draw
}

var examples = []struct {
	name    string
	inputs  []input
	outputs []string // as both C and --print spell them
}{
	{"auction", []input{{"bids", numbers(8, 0, math.MaxUint16)}}, []string{"winner", "price"}},
	{"chi", []input{{"counts", numbers(3, 0, 255)}}, []string{"alpha", "beta[0]", "beta[1]", "beta[2]"}},
	{"distance", []input{{"first", word}, {"second", word}}, nil},
	{"hamming", []input{{"left", numbers(8, 0, 255)}, {"right", numbers(8, 0, 255)}}, nil},
	{"matrix", []input{{"matrix", numbers(16, math.MinInt16, math.MaxInt16)}, {"vector", numbers(4, math.MinInt16, math.MaxInt16)}},
		[]string{"product[0]", "product[1]", "product[2]", "product[3]"}},
	{"risk", []input{{"record", numbers(8, math.MinInt16, math.MaxInt16)}}, []string{"report.score", "report.band"}},
}

// onTheHost builds a program with the host's compiler and a main of these statements, and returns the lines that it prints.
func onTheHost(t *testing.T, path, statements string) []string {
	source := write(t, "host.c", fmt.Sprintf("#include <stdio.h>\n#include <string.h>\n#define main example\n#include %q\n#undef main\nint main(void) {\n%s}\n", path, statements))
	binary := strings.TrimSuffix(source, ".c")
	messages, err := exec.Command("gcc", "-w", "-fwrapv", "-I../stockcc/runtime", source, "-o", binary).CombinedOutput()
	require.NoError(t, err, string(messages))
	printed, err := exec.Command(binary).Output()
	require.NoError(t, err)
	return strings.Split(strings.TrimSpace(string(printed)), "\n")
}

func TestExamplesAgreeWithTheHost(t *testing.T) {
	need(t, "gcc")
	for _, example := range examples {
		t.Run(example.name, func(t *testing.T) {
			path, err := filepath.Abs("../../examples/inputs/" + example.name + ".c")
			require.NoError(t, err)
			random := rand.New(rand.NewPCG(1, 2))
			cases := make([][]string, randomCases)
			var statements strings.Builder
			for i := range cases {
				for _, input := range example.inputs {
					typed, initializer := input.draw(random)
					cases[i] = append(cases[i], input.name+"="+typed)
					fmt.Fprintf(&statements, "{ __typeof__(%[1]s) value = %[2]s; memcpy(%[1]s, value, sizeof value); }\n", input.name, initializer)
				}
				for _, output := range example.outputs {
					fmt.Fprintf(&statements, "%s = 0;\n", output)
				}
				// CAHPv3's int has 16 bits.
				statements.WriteString(`printf("%d", (short)example());`)
				for _, output := range example.outputs {
					fmt.Fprintf(&statements, `printf(" %%lld", (long long)%s);`, output)
				}
				statements.WriteString("puts(\"\");\n")
			}
			want := onTheHost(t, path, statements.String())
			forEachCompiler(t, func(t *testing.T, options build.Options) {
				program, machine, err := options.Core.For(compile(t, path, options))
				require.NoError(t, err)
				table := Of(program)
				for i, typed := range cases {
					outcome, err := computer.Debug(set(t, table, parse(t, typed...)), nil, computer.DefaultLimit, nil)
					if i < casesOnCores {
						outcome, err = machine.Emulate(set(t, table, parse(t, typed...)), nil, computer.DefaultLimit)
					}
					require.NoError(t, err)
					got := fmt.Sprint(int16(outcome.Result()))
					for _, output := range example.outputs {
						got += " " + read(t, table, outcome.RAM, output).Text
					}
					require.Equal(t, want[i], got, typed)
				}
			})
		})
	}
}
