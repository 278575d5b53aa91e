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
	files, program, arguments := Operands{Min: 1, Max: 2}, Operands{Min: 1, Program: true}, Operands{Program: true}
	for _, test := range []struct {
		operands   Operands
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
		cmd := Command{Name: "test", Operands: test.operands, Required: []string{"output"}, Setup: func(flags *pflag.FlagSet) Action {
			key, output, quiet := flags.String("bkey", "", ""), flags.StringP("output", "o", "", "the result"), flags.Bool("quiet", false, "")
			return func(e *Env, args []string) error {
				fmt.Fprintln(e.Stdout, *key, *output, *quiet, args)
				return nil
			}
		}}
		if err := cmd.run(&Env{Stdout: &said, Stderr: &said}, strings.Fields(test.line)); err != nil {
			assert.Equal(t, exitUsage, report(&said, err), test.line)
		}
		assert.Contains(t, said.String(), test.want, test.line)
	}
}

// CheckHelp and CheckExamples are called from outside the package, where the service's commands can be added.
func CheckHelp(t *testing.T, tool Tool) {
	for _, cmd := range tool.allCommands() {
		var text strings.Builder
		assert.Zero(t, tool.Main(t.Context(), append(strings.Fields(cmd.Name), "--help"), &text, &text), cmd.Name)
		assert.NotEmpty(t, cmd.Summary, cmd.Name)
		assert.Contains(t, cmd.Example, "vsp "+cmd.Name)
		assert.Contains(t, text.String(), "Usage: vsp "+cmd.Name)
		flags, _ := cmd.flags()
		for _, name := range cmd.Required {
			assert.NotNil(t, flags.Lookup(name), "%s requires --%s", cmd.Name, name)
		}
		for line := range strings.SplitSeq(text.String(), "\n") {
			assert.LessOrEqual(t, utf8.RuneCountInString(line), helpWidth, line)
		}
		var narrow strings.Builder
		tool.printHelp(page{&narrow, 72}, cmd)
		assert.Equal(t, strings.Fields(text.String()), strings.Fields(narrow.String()))
		prose, _, _ := strings.Cut(narrow.String(), "\nExample:")
		for line := range strings.SplitSeq(prose, "\n") {
			assert.LessOrEqual(t, utf8.RuneCountInString(line), 72, line)
		}
	}
}

func CheckExamples(t *testing.T, tool Tool) {
	for _, owner := range tool.allCommands() {
		for line := range strings.SplitSeq(strings.ReplaceAll(owner.Example, " && ", "\n"), "\n") {
			cmd, args, err := tool.findCommand(strings.Fields(line)[1:])
			require.NoError(t, err, line)
			var warnings strings.Builder
			flags, _ := cmd.flags()
			_, err = cmd.parse(&Env{Stderr: &warnings}, flags, args)
			assert.NoError(t, err, line)
			assert.Empty(t, warnings.String(), line)
		}
	}
}
