package eval

import (
	"cmp"
	"slices"
	"time"

	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// Operations counts the operations that take time.
type Operations struct {
	CircuitBootstraps, Bootstraps, CMuxes int
	// Pairs counts those of the circuit bootstraps that lift two bits with one blind rotation.
	Pairs int
}

func (o *Operations) add(kind leveled.Kind) {
	switch kind {
	case leveled.Lift:
		o.CircuitBootstraps++
	case leveled.Second:
		o.Pairs++
	case leveled.Bootstrap:
		o.Bootstraps++
	case leveled.CMux:
		o.CMuxes++
	}
}

func (o Operations) typicalTime() time.Duration {
	c := &typicalCosts.costs
	return time.Duration(o.CircuitBootstraps)*c.Lift.Each + time.Duration(o.Pairs)*c.Second +
		time.Duration(o.Bootstraps)*c.Bootstrap.Each + time.Duration(o.CMuxes)*c.CMux
}

// Work is what one cycle of a program takes.
type Work struct {
	Operations
	Refreshes float64    // further bootstraps, on average, that keep stored bits from fading
	Rounds    int        // bootstraps of either kind on the longest path
	Failure   float64    // a bound on the probability that noise spoils the cycle
	Lines     []LineWork // the costliest first
}

// LineWork is the operations that one line of the design's source causes. File is empty where that is not known.
type LineWork struct {
	File string
	Line int
	Operations
}

// Work counts the operations of a cycle.
func (p *Program) Work() Work {
	program := p.cycle.Program
	work := Work{Refreshes: program.Refreshes(), Failure: program.Failure}
	lines, rounds := map[netlist.Origin]Operations{}, make([]int, len(program.Ops))
	for v, op := range program.Ops {
		origin := program.Netlist.Origin(op.Node)
		origin.Module, origin.Stage = "", ""
		line := lines[origin]
		line.add(op.Kind)
		lines[origin] = line
		work.add(op.Kind)
		for _, arg := range op.Args {
			rounds[v] = max(rounds[v], rounds[arg])
		}
		if op.Kind == leveled.Lift || op.Kind == leveled.Bootstrap {
			rounds[v]++
		}
		work.Rounds = max(work.Rounds, rounds[v])
	}
	for origin, operations := range lines {
		if operations != (Operations{}) {
			work.Lines = append(work.Lines, LineWork{origin.File, origin.Line, operations})
		}
	}
	slices.SortFunc(work.Lines, func(a, b LineWork) int {
		return cmp.Or(cmp.Compare(b.typicalTime(), a.typicalTime()), cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	return work
}

// Threads returns how many threads the program is planned for.
func (p *Program) Threads() int { return p.options.Threads }

// Predict returns the average time of a cycle, by simulating the schedule with a processor for each thread.
func (p *Program) Predict(costs Costs) time.Duration { return costs.cycle(p.cycle.Schedule) }
