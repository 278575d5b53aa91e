package stockcc

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/computer"
)

// commandLine finds the arguments in the comment at the top of an example.
var commandLine = regexp.MustCompile(`vsp try \S+\.c (.*?) +gives`)

// exampleStride leaves most examples to the long tests.
var exampleStride = 5

func TestExamplesAgreeWithTheHost(t *testing.T) {
	need(t, "gcc")
	paths, err := filepath.Glob("../../examples/*.c")
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(paths), 15)
	for i := 0; i < len(paths); i += exampleStride {
		t.Run(filepath.Base(paths[i]), func(t *testing.T) { compareWithHost(t, paths[i]) })
	}
}

func compareWithHost(t *testing.T, path string) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	runs := commandLine.FindAllStringSubmatch(string(text), -1)
	require.NotEmpty(t, runs)
	source := write(t, "host.c", "#define main example\n"+string(text)+
		"#undef main\nint printf(const char *, ...);\nint main(int argc, char **argv) { printf(\"%d\", example(argc, argv)); }\n")
	host := strings.TrimSuffix(source, ".c")
	require.NoError(t, exec.Command("gcc", "-funsigned-char", source, "-o", host).Run())

	forEachCompiler(t, func(t *testing.T, options Options) {
		program, machine, err := computer.Choice{}.For(mustBuild(t, options, path))
		require.NoError(t, err)
		for _, run := range runs {
			args := strings.Fields(strings.ReplaceAll(run[1], "'", ""))
			want, err := exec.Command(host, args...).Output()
			require.NoError(t, err)
			outcome, err := machine.Emulate(program, args, computer.DefaultLimit)
			require.NoError(t, err)
			assert.Equal(t, string(want), fmt.Sprint(int32(outcome.Result())), args)
		}
	})
}
