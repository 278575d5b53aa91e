package cli

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFlagSpellings(t *testing.T) {
	files, program, arguments := operands{min: 1, max: 2}, operands{min: 1, program: true}, operands{program: true}
	for _, test := range []struct {
		operands   operands
		line, want string
	}{
		{files, "a -bkey k -o f b", "k f false [a b]"},
		{files, "--bkey=k -of -quiet a", "k f true [a]"},
		{files, "-bkey=k --o f -- -a", "k f false [-a]"},
		{files, "-o -bkey a", " -bkey false [a]"},
		{files, "-ouptut f a", "did you mean --output?"},
		{files, "a -o", "-o needs a value"},
		{files, "a", "needs -o (the result)"},
		{files, "-o f a b c", `unexpected argument "c"`},
		{program, "-o f", "too few arguments"},
		{program, "-o f prog -5 -quiet -- -h", " f false [prog -5 -quiet -- -h]"},
		{program, "-o f prog -- --quiet", " f false [prog --quiet]"},
		{program, "-o f -- prog -- x", " f false [prog -- x]"},
		{program, "-o f prog --quiet", "--quiet goes to the program"},
		{arguments, "-o f 5 -quiet", " f false [5 -quiet]"},
		{arguments, "-o f -5", "put -- before it"},
	} {
		var said strings.Builder
		cmd := command{name: "test", operands: test.operands, required: []string{"output"}, setup: func(flags *pflag.FlagSet) action {
			key, output, quiet := flags.String("bkey", "", ""), flags.StringP("output", "o", "", "the result"), flags.Bool("quiet", false, "")
			return func(e *env, args []string) error {
				fmt.Fprintln(e.stdout, *key, *output, *quiet, args)
				return nil
			}
		}}
		if err := cmd.run(&env{stdout: &said, stderr: &said}, strings.Fields(test.line)); err != nil {
			assert.Equal(t, exitUsage, report(&said, err), test.line)
		}
		assert.Contains(t, said.String(), test.want, test.line)
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	for _, cmd := range allCommands() {
		var text strings.Builder
		assert.Zero(t, Main(t.Context(), append(strings.Fields(cmd.name), "--help"), &text, &text), cmd.name)
		assert.NotEmpty(t, cmd.summary, cmd.name)
		assert.Contains(t, cmd.example, "vsp "+cmd.name)
		assert.Contains(t, text.String(), "Usage: vsp "+cmd.name)
		flags, _ := cmd.flags()
		for _, name := range cmd.required {
			assert.NotNil(t, flags.Lookup(name), "%s requires --%s", cmd.name, name)
		}
		for line := range strings.SplitSeq(text.String(), "\n") {
			assert.LessOrEqual(t, utf8.RuneCountInString(line), helpWidth, line)
		}
	}
}

func TestEveryExampleIsAValidCommandLine(t *testing.T) {
	for _, owner := range allCommands() {
		for line := range strings.SplitSeq(strings.ReplaceAll(owner.example, " && ", "\n"), "\n") {
			cmd, args, err := findCommand(strings.Fields(line)[1:])
			require.NoError(t, err, line)
			var warnings strings.Builder
			flags, _ := cmd.flags()
			_, err = cmd.parse(&env{stderr: &warnings}, flags, args)
			assert.NoError(t, err, line)
			assert.Empty(t, warnings.String(), line)
		}
	}
}
