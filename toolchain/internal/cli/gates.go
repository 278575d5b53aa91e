package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/costs"
	"github.com/vsp/vsp/toolchain/internal/loader"
)

var gatesCommand = Command{
	Name:    "gates",
	Usage:   "[DESIGN...] [--by stage|module|line] [--check budgets.hcl] [--json]",
	Summary: "Count the gates of circuits after synthesis, beside the paper's",
	Details: designHelp + "\n" +
		"Without a DESIGN it counts pearl and ruby, or with --check all that have a budget.\n" +
		"A two-input gate is one bootstrap, MUX two, NOT none. Depth is the most gates on a path.",
	Example:  "vsp gates\nvsp gates rv32 --by line\nvsp gates --check budgets.hcl",
	Operands: Operands{Min: 0, Max: Many},
	Setup: func(flags *pflag.FlagSet) Action {
		f := &gatesFlags{}
		flags.StringVar(&f.by, "by", "stage", "divide the cost by this `PART`: stage, module or line")
		flags.StringVar(&f.budgets, "check", "", "fail when a design exceeds a budget in this `FILE`")
		flags.BoolVar(&f.json, "json", false, "print JSON, with all three divisions")
		flags.BoolVar(&f.markdown, "markdown", false, "print Markdown tables")
		flags.BoolVar(&f.asIs, "as-is", false, "count at once, without optimizing")
		f.designs, f.synthesis = addDesignFlags(flags), addSynthesisFlags(flags)
		return func(e *Env, args []string) error {
			switch {
			case f.json && f.markdown:
				return Usagef("give --json or --markdown, not both")
			case !slices.Contains([]string{"stage", "module", "line"}, f.by):
				return Usagef("--by is stage, module or line, not %q", f.by)
			case f.asIs && (flags.Changed("objective") || flags.Changed("effort")):
				return Usagef("--as-is does not optimize, so it takes no --objective or --effort")
			case flags.Changed("check") && f.budgets == "":
				return Usagef("--check needs the name of a file")
			}
			return f.run(e, args)
		}
	},
}

type gatesFlags struct {
	designs              *designFlags
	synthesis            *synthesisFlags
	by, budgets          string
	json, markdown, asIs bool
}

func (f *gatesFlags) run(e *Env, names []string) error {
	if err := f.synthesis.check(); err != nil {
		return err
	}
	names, budgets, err := f.plan(e, names)
	if err != nil {
		return err
	}
	load, loaded := f.designs.load, make([]*loader.Design, len(names))
	if len(names) == 1 {
		load = f.designs.loadOnly
	}
	for i, name := range names {
		if loaded[i], err = load(e, name); err != nil {
			if budgets[name] != nil {
				return fmt.Errorf("%s: %w", budgets[name][0].Place, err)
			}
			if _, notBudgets := costs.ReadBudgets(name); notBudgets == nil {
				return Usagef("%s holds budgets: give it after --check", name)
			}
			return err
		}
	}
	var excesses []error
	counted := make([]*costs.Design, len(names))
	for i, name := range names {
		if counted[i], err = f.count(e, name, loaded[i]); err != nil {
			return err
		}
		for _, budget := range budgets[name] {
			excesses = append(excesses, budget.Check(counted[i].Cost))
		}
	}
	if err := f.print(e, counted); err != nil {
		return err
	}
	if err := errors.Join(excesses...); err != nil {
		return diagnostic{err}
	} else if len(excesses) > 0 {
		fmt.Fprintf(e.Stderr, "%s: every limit holds (%d checked)\n", f.budgets, len(excesses))
	}
	return nil
}

// plan returns the designs to count, and the budgets of each. A budget names a file relative to its own.
func (f *gatesFlags) plan(e *Env, names []string) ([]string, map[string][]costs.Budget, error) {
	if f.budgets == "" {
		return e.designsOr(names, "pearl", "ruby"), nil, nil
	}
	all, err := costs.ReadBudgets(f.budgets)
	if err != nil {
		return nil, nil, err
	}
	budgets, takeAll := map[string][]costs.Budget{}, len(names) == 0
	for _, budget := range all {
		path, isFile := budget.Design, e.isFile(budget.Design)
		if isFile && !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(f.budgets), path)
		}
		if takeAll && !slices.Contains(names, path) {
			names = append(names, path)
		}
		for i, name := range names {
			if slices.Index(names, name) == i && (name == path || isFile && sameFile(name, path)) {
				budgets[name] = append(budgets[name], budget)
			}
		}
	}
	for _, name := range names {
		if budgets[name] == nil {
			return nil, nil, fmt.Errorf("%s has no budget for %s", f.budgets, name)
		}
	}
	return names, budgets, nil
}

func (f *gatesFlags) count(e *Env, name string, d *loader.Design) (_ *costs.Design, err error) {
	n := d.Netlist
	if !f.asIs {
		n, err = f.synthesis.run(e, name, n)
	} else if err = checkLowerable(name, n); err == nil {
		n = n.LowerMemories(func(m *netlist.Memory) bool { return m.Role == netlist.Internal })
	}
	if err != nil {
		return nil, err
	}
	counted := &costs.Design{Report: synth.Measure(n), Written: costs.AsWritten(d.Cells), Paper: costs.Appendix(name)}
	counted.Name = name
	for _, memory := range n.Memories {
		counted.Memories = append(counted.Memories, memory.Name)
	}
	return counted, nil
}

func (f *gatesFlags) print(e *Env, designs []*costs.Design) error {
	if f.json {
		encoder := json.NewEncoder(e.Stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(struct {
			Version int               `json:"version"`
			Designs []*costs.Design   `json:"designs"`
			Paper   []costs.Processor `json:"paper"`
		}{1, designs, costs.Processors()})
	}
	write := costs.Table.WriteText
	if f.markdown {
		write = costs.Table.WriteMarkdown
	}
	for _, d := range designs {
		write(d.Details(map[string][]synth.Cost{"stage": d.Stages, "module": d.Modules, "line": d.Lines}[f.by]), e.Stdout)
		fmt.Fprintln(e.Stdout)
		if len(d.Memories) > 0 {
			e.warnf("%s: ROMs and RAMs are not counted: %s", d.Name, printableName(strings.Join(d.Memories, ", ")))
		}
	}
	write(costs.Summary(designs), e.Stdout)
	return nil
}
