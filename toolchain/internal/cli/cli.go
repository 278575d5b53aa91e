// Package cli implements the vsp command. Each command has a file of its own and a line in commands.go.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/pflag"
)

// Exit codes.
const (
	exitOK      = 0
	exitFailure = 1
	exitUsage   = 2
)

// command is one entry of the command table.
type command struct {
	name    string // one word, or two for a subcommand: "remote submit"
	usage   string // what follows the name
	summary string // one line, for the list of commands
	details string // optional paragraphs, for the command's own help
	example string // one or more command lines

	required []string // long names of the flags that must be given
	operands operands
	// setup declares the flags, and returns the action that runs once they are parsed.
	setup func(flags *pflag.FlagSet) action
}

// action runs a command on the arguments that are not flags.
type action func(e *env, args []string) error

// operands says how many arguments a command takes besides its flags. The zero value allows none.
type operands struct {
	min, max int
	// program makes flags end at the first operand; any number of the program's own arguments follow the first min.
	program bool
}

// many is the max of a command that takes any number of operands.
const many = int(^uint(0) >> 1)

type group struct {
	title    string
	commands []command
}

// env is what a command may use of the outside. Results go to stdout; progress and messages go to stderr.
type env struct {
	ctx            context.Context
	stdout, stderr io.Writer
}

// interruptible returns a context that ends on SIGINT or SIGTERM, for a command that has work to save. A second
// signal ends the process.
func (e *env) interruptible() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(e.ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// warnf prints a warning.
func (e *env) warnf(format string, args ...any) {
	fmt.Fprintf(e.stderr, "vsp: warning: "+format+"\n", args...)
}

// Main runs a command line, without the program's name, and returns the exit code.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	results := &checkedWriter{w: stdout}
	e := &env{ctx: ctx, stdout: results, stderr: stderr}
	if len(args) == 0 {
		printOverview(stderr, "")
		return exitUsage
	}
	err := dispatch(e, args)
	if err == nil {
		err = results.err
	}
	return report(stderr, err)
}

func dispatch(e *env, args []string) error {
	switch {
	case args[0] == "help" || isHelpFlag(args[0]):
		return help(e.stdout, args[1:])
	case args[0] == "--version" || args[0] == "-version":
		args = []string{"version"}
	case len(args) > 1 && isHelpFlag(args[1]):
		return help(e.stdout, args[:1])
	}
	cmd, args, err := findCommand(args)
	if err != nil {
		return err
	}
	err = cmd.run(e, args)
	if usage, ok := errors.AsType[*usageError](err); ok && usage.hint == "" {
		usage.hint = fmt.Sprintf("see 'vsp help %s'", cmd.name)
	}
	return err
}

func (c command) run(e *env, args []string) error {
	flags, act := c.flags()
	args, err := c.parse(e, flags, args)
	if errors.Is(err, pflag.ErrHelp) {
		c.printHelp(e.stdout)
		return nil
	}
	if err != nil {
		return err
	}
	return act(e, args)
}

func allCommands() (all []command) {
	for _, g := range commandGroups() {
		all = append(all, g.commands...)
	}
	return all
}

// findCommand picks the command with the longest name that starts args, and returns what follows the name.
func findCommand(args []string) (command, []string, error) {
	first, second := args[0], ""
	if len(args) > 1 && !strings.HasPrefix(args[1], "-") {
		second = args[1]
	}
	if cmd, ok := commandNamed(first + " " + second); ok {
		return cmd, args[2:], nil
	}
	subcommands := subcommandsOf(first)
	if cmd, ok := commandNamed(first); ok && (second == "" || subcommands == nil) {
		return cmd, args[1:], nil
	}
	if subcommands == nil {
		return command{}, nil, unknownCommand(first, guessCommand(first, second))
	}
	if guess := closest(second, subcommands); second != "" && guess != "" {
		return command{}, nil, unknownCommand(first+" "+second, first+" "+guess)
	}
	choices := strings.Join(subcommands, ", ")
	message := fmt.Sprintf("'%s' must be followed by one of: %s", first, choices)
	if second != "" {
		message = fmt.Sprintf("'%s' has no subcommand %q; it has: %s", first, second, choices)
	}
	return command{}, nil, &usageError{message: message, hint: fmt.Sprintf("see 'vsp help %s'", first)}
}

func commandNamed(name string) (command, bool) {
	for _, cmd := range allCommands() {
		if cmd.name == name {
			return cmd, true
		}
	}
	return command{}, false
}

// subcommandsOf lists the second words of the commands that start with a word.
func subcommandsOf(word string) (names []string) {
	for _, cmd := range allCommands() {
		if name, ok := strings.CutPrefix(cmd.name, word+" "); ok {
			names = append(names, name)
		}
	}
	return names
}

// guessCommand returns the command that an unknown first word, and the word after it, most likely stand for, or "".
func guessCommand(first, second string) string {
	var words []string
	for _, cmd := range allCommands() {
		word, subcommand, _ := strings.Cut(cmd.name, " ")
		if subcommand == first && subcommand != "" {
			return cmd.name
		}
		words = append(words, word)
	}
	guess := closest(first, append(words, "help"))
	if _, ok := commandNamed(guess + " " + second); ok {
		return guess + " " + second
	}
	return guess
}

func unknownCommand(name, guess string) error {
	err := &usageError{message: fmt.Sprintf("unknown command %q", name), hint: "'vsp help' lists the commands"}
	if guess != "" {
		err.hint = fmt.Sprintf("did you mean 'vsp %s'?", guess)
	}
	return err
}

// checkedWriter remembers a failed write, so that a result lost to a full disk fails the command.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	if c.err == nil {
		c.err = err
	}
	return n, err
}
