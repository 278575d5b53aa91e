package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/toolchain/internal/costs"
	"github.com/vsp/vsp/toolchain/internal/loader"
	"github.com/vsp/vsp/toolchain/internal/progress"
)

var synthCommand = Command{
	Name:    "synth",
	Usage:   "DESIGN [--target gates|leveled] -o out.json",
	Summary: "Optimize a circuit, map it to the ten gates and write it as Yosys JSON",
	Details: designHelp + "\n" +
		"The result is one flat module with the same ports, and the same bytes every time.\n" +
		"The ROMs and RAMs of a blueprint stay memories; all others become flip-flops.\n" +
		"With --target leveled every memory stays one, and the circuit is optimized only if that lowers its real cost.",
	Example:  "vsp synth pearl -o pearl.json\nvsp synth alu.json --objective depth -o fast.json\nvsp synth rv32 --target leveled -o rv32.json",
	Operands: Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "the netlist `FILE` to write (default: standard output)")
		target := flags.String("target", "gates", "the `EVALUATOR` to suit: gates (a bootstrap for each, as Iyokan's) or leveled (our own)")
		designs, synthesis := addDesignFlags(flags), addSynthesisFlags(flags)
		return func(e *Env, args []string) error {
			if *target != "gates" && *target != "leveled" {
				return Usagef("--target is gates or leveled, not %q", *target)
			}
			if err := synthesis.check(); err != nil {
				return err
			}
			if err := CheckOutput(*output, append(designs.files(), args[0])...); err != nil {
				return err
			}
			d, err := designs.loadOnly(e, args[0])
			if err != nil {
				return err
			}
			if *target == "leveled" {
				return synthesis.writeLeveled(e, args[0], d, *output)
			}
			n, err := synthesis.run(e, args[0], d.Netlist)
			if err != nil {
				return err
			}
			if err := e.writeOutput(*output, func(w io.Writer) error { return yosys.Write(w, n) }); err != nil {
				return err
			}
			cost := synth.Measure(n)
			fmt.Fprintf(e.Stderr, "%s: %d bootstraps, depth %d, %d flip-flops\n", args[0], cost.Bootstraps, cost.Depth, cost.Flops)
			return nil
		}
	},
}

type synthesisFlags struct {
	objective string
	effort    float64
	verbose   bool
}

func addSynthesisFlags(flags *pflag.FlagSet) *synthesisFlags {
	f := addEffortFlag(flags)
	flags.StringVar(&f.objective, "objective", f.objective, "the `GOAL`: area (fewest bootstraps) or depth (shortest paths)")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "print the cost after each pass")
	return f
}

// addEffortFlag is for a command that synthesizes only on the way.
func addEffortFlag(flags *pflag.FlagSet) *synthesisFlags {
	f := &synthesisFlags{objective: "area"}
	flags.Float64Var(&f.effort, "effort", 1, "synthesize `X` times as long; 1 is a few seconds for a core")
	return f
}

func (f *synthesisFlags) check() error {
	if f.objective != "area" && f.objective != "depth" {
		return Usagef("--objective is area or depth, not %q", f.objective)
	}
	if !(f.effort > 0 && f.effort <= 1e6) {
		return Usagef("--effort is above 0 and at most 1000000")
	}
	return nil
}

// checkLowerable refuses a design whose inner memories would make too many gates.
func checkLowerable(name string, n *netlist.Netlist) error {
	const maxCells = 1 << 22
	cells := 0
	for _, memory := range n.Memories {
		if memory.Role != netlist.Internal {
			continue
		}
		// A port that never changes its lowest address bit reads half of the words at most, and is not counted.
		memory.Reads = slices.DeleteFunc(slices.Clone(memory.Reads), func(port netlist.ReadPort) bool {
			return len(port.Addr) > 0 && port.Addr[0].IsConst()
		})
		cells += memory.LoweredNodes()
		if cells > maxCells {
			return fmt.Errorf("%s: as flip-flops and MUXes, the memory %q brings the design past %d cells; make it a rom or ram of a blueprint",
				name, memory.Name, maxCells)
		}
	}
	return nil
}

func (f *synthesisFlags) run(e *Env, name string, n *netlist.Netlist) (*netlist.Netlist, error) {
	if err := checkLowerable(name, n); err != nil {
		return nil, err
	}
	return f.apply(e, name, n, synth.Synthesize), nil
}

// writeLeveled writes the design with its memories. Fewer gates may well need more lifts, so it tries both forms.
func (f *synthesisFlags) writeLeveled(e *Env, name string, d *loader.Design, output string) error {
	source, err := d.CheapestSource()
	if err != nil {
		return err
	}
	cleaned, optimized := synth.Clean(source, synth.Options{}), f.apply(e, name, source, synth.Optimize)
	n, cycle, err := costs.Cheapest(name, d, f.mapper(e).options, cleaned, optimized)
	if err != nil {
		return InFile(name, err)
	}
	if err := e.writeOutput(output, func(w io.Writer) error { return yosys.WriteWithMemories(w, n) }); err != nil {
		return err
	}
	e.warnOfFlops(cycle)
	fmt.Fprintf(e.Stderr, "%s: cost %.1f, %s, %s\n", name, cycle.Cost, Plural(cycle.Lifts, "lift"), Plural(cycle.Rounds, "round"))
	return nil
}

// apply runs one of package synth's optimizers, and shows its progress.
func (f *synthesisFlags) apply(e *Env, name string, n *netlist.Netlist, optimize func(*netlist.Netlist, synth.Options) *netlist.Netlist) *netlist.Netlist {
	options := synth.Options{Effort: f.effort}
	if f.objective == "depth" {
		options.Objective = synth.Depth
	}
	if f.verbose {
		options.Progress = func(p synth.Pass) {
			fmt.Fprintf(e.Stderr, "%-12s %7d bootstraps, depth %d\n", p.Name, p.Bootstraps, p.Depth)
		}
		return optimize(n, options)
	}
	meter := progress.Start(e.Stderr, "synthesizing "+name, 100, progress.Percent)
	defer meter.Stop()
	options.Progress = func(p synth.Pass) { meter.Set(int64(100 * p.Done)) }
	return optimize(n, options)
}
