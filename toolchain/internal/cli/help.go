package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/agext/levenshtein"
	"github.com/spf13/pflag"
)

// helpWidth is the longest line of help, in characters.
const helpWidth = 120

// help explains the command or the family of subcommands that args name, or else lists all commands.
func (t Tool) help(w io.Writer, args []string) error {
	if len(args) == 0 || args[0] == "help" || isHelpFlag(args[0]) {
		t.printOverview(w, "")
		return nil
	}
	cmd, _, err := t.findCommand(args)
	if err == nil {
		t.printHelp(w, cmd)
		return nil
	}
	if len(args) > 1 || t.subcommandsOf(args[0]) == nil {
		return err
	}
	t.printOverview(w, args[0]+" ")
	return nil
}

// printOverview lists the commands whose names start with prefix.
func (t Tool) printOverview(w io.Writer, prefix string) {
	fmt.Fprintf(w, "vsp runs C programs and circuits on encrypted data.\n\nUsage: vsp %sCOMMAND [flags] [arguments]\n", prefix)
	example := ""
	for _, g := range t.groups {
		heading := "\n" + g.Title + ":\n"
		for _, cmd := range g.Commands {
			if !strings.HasPrefix(cmd.Name, prefix) {
				continue
			}
			fmt.Fprintf(w, "%s  %-18s%s\n", heading, cmd.Name, cmd.Summary)
			heading = ""
			if example == "" {
				example, _, _ = strings.Cut(cmd.Example, "\n")
			}
		}
	}
	fmt.Fprintf(w, "\nExample:\n  %s\n\n'vsp help %sCOMMAND' explains one command.\n", example, prefix)
}

func (t Tool) printHelp(w io.Writer, c Command) {
	fmt.Fprintf(w, "%s\n\n%s.\n", strings.TrimSpace("Usage: vsp "+c.Name+" "+c.Usage), c.Summary)
	if c.Details != "" {
		fmt.Fprintf(w, "\n%s\n", c.Details)
	}
	if flags, _ := c.flags(); flags.HasAvailableFlags() {
		// Hiding a value's other methods keeps pflag from writing "[=true|false]" after every switch.
		flags.VisitAll(func(flag *pflag.Flag) {
			if flag.Value.Type() == "bool" {
				flag.Value = struct{ pflag.Value }{flag.Value}
			}
		})
		fmt.Fprintf(w, "\nFlags (long ones take one dash or two):\n%s", flags.FlagUsagesWrapped(helpWidth))
	}
	heading := "\nSubcommands:\n"
	for _, sub := range t.allCommands() {
		if strings.HasPrefix(sub.Name, c.Name+" ") {
			fmt.Fprintf(w, "%s  %-18s%s\n", heading, sub.Name, sub.Summary)
			heading = ""
		}
	}
	fmt.Fprintf(w, "\nExample:\n  %s\n", strings.ReplaceAll(c.Example, "\n", "\n  "))
}

// closest returns the candidate that word is most likely a misspelling of, or "" if none is near.
func closest(word string, candidates []string) (best string) {
	word = strings.ToLower(word)
	bestDistance := min(2, len(word)/2) + 1
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		distance := levenshtein.Distance(word, lower, nil)
		if distance == 2 && sameLetters(word, lower) {
			distance = 1
		} else if distance > 2 && min(len(word), len(lower)) > 2 && (strings.HasPrefix(lower, word) || strings.HasPrefix(word, lower)) {
			distance = 2
		}
		if distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// sameLetters recognizes swapped letters, which are one slip but two edits.
func sameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}
