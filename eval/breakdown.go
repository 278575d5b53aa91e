package eval

import (
	"fmt"
	"time"

	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// Cost is the one measure of encrypted work, in gate bootstraps. The prices are fixed, so that a cost is the same on
// every machine; they are the ratios of the operations' times at the default parameters.
func (o Operations) Cost() float64 {
	const cmux, secondOfPair, bootstrap, lift = 1, 20, 115, 200
	return float64(lift*o.CircuitBootstraps+secondOfPair*o.Pairs+bootstrap*o.Bootstraps+cmux*o.CMuxes) / bootstrap
}

// Share is the work that one part of a design causes in a cycle.
type Share struct {
	Operations
	Refreshes float64 // as in [Work]
}

// Cost is that of the operations, and one for each refresh.
func (s Share) Cost() float64 { return s.Operations.Cost() + s.Refreshes }

// Cost is that of the operations, and one for each refresh.
func (w Work) Cost() float64 { return Share{w.Operations, w.Refreshes}.Cost() }

// TypicalTime is [Program.Predict] for the fixed times that steer the mapping, those of a Zen 3 core.
func (p *Program) TypicalTime() time.Duration { return p.Predict(typicalCosts) }

// WorkBy divides the work of a cycle among the parts of the design. part says which one an origin belongs to,
// usually by clearing some of its fields. Writing and refreshing a memory belong to the memory's origin.
func (p *Program) WorkBy(part func(netlist.Origin) netlist.Origin) map[netlist.Origin]Share {
	program, shares := p.cycle.Program, map[netlist.Origin]Share{}
	charge := func(origin netlist.Origin, add func(*Share)) {
		share := shares[part(origin)]
		add(&share)
		if share != (Share{}) {
			shares[part(origin)] = share
		}
	}
	for i, origin := range originsOfOps(program) {
		charge(origin, func(s *Share) { s.add(program.Ops[i].Kind) })
	}
	for i, bank := range program.Banks {
		charge(program.Netlist.Memories[bank.Memory].Origin, func(s *Share) { s.Refreshes += bankRefreshes(program, i) })
	}
	for i, flop := range program.Netlist.Flops {
		alone := leveled.Program{Flops: program.Flops[i : i+1]}
		charge(program.Netlist.Origin(flop.Q.ID()), func(s *Share) { s.Refreshes += alone.Refreshes() })
	}
	return shares
}

func bankRefreshes(program *leveled.Program, bank int) float64 {
	alone := leveled.Program{Banks: program.Banks[bank : bank+1], Wear: program.Wear[bank : bank+1]}
	return alone.Refreshes()
}

// originsOfOps gives an operation that computes no node the origin of the memory or flip-flop that it helps to write.
func originsOfOps(program *leveled.Program) []netlist.Origin {
	n, origins := program.Netlist, make([]netlist.Origin, len(program.Ops))
	for i := len(origins) - 1; i >= 0; i-- {
		op := program.Ops[i]
		switch {
		case op.Node != 0:
			origins[i] = n.Origin(op.Node)
			continue
		case op.Kind == leveled.Store:
			origins[i] = n.Memories[program.Banks[op.Index].Memory].Origin
		case op.Kind == leveled.SetFlop:
			origins[i] = n.Origin(n.Flops[op.Index].Q.ID())
		}
		for _, arg := range op.Args {
			origins[arg] = origins[i]
		}
	}
	return origins
}

// LiftedBit is a bit that every cycle turns into a selector.
type LiftedBit struct {
	netlist.Label // the zero value for a bit without a name
	Origin        netlist.Origin
}

// Lifted lists the bits that a cycle lifts, in the order of its operations.
func (p *Program) Lifted() (bits []LiftedBit) {
	program := p.cycle.Program
	labels, origins := program.Netlist.Labels(), originsOfOps(program)
	for i, op := range program.Ops {
		if op.Type != leveled.Selector || op.Kind == leveled.Flop {
			continue
		}
		label := labels[op.Node]
		// The operations that read a word all name one node, whichever of its bits they are for.
		if node := program.Netlist.Node(op.Node); node.Kind == netlist.Read {
			label = netlist.Label{Name: program.Netlist.Memories[node.Index].Name + " data", Bit: -1}
		}
		bits = append(bits, LiftedBit{label, origins[i]})
	}
	return bits
}

// MemoryWork says how a program keeps a memory.
type MemoryWork struct {
	Name         string
	Words, Width int
	Refreshes    float64
	// FlopsBecause is empty for a CMUX memory. For one that has become flip-flops and gates, it gives the reason.
	FlopsBecause string
}

// Memories lists the memories of the design.
func (p *Program) Memories() (all []MemoryWork) {
	program, kept := p.cycle.Program, 0
	for i, memory := range p.cycle.Design.Memories {
		work := MemoryWork{Name: memory.Name, Words: 1 << memory.AddrWidth, Width: memory.Width}
		if p.cycle.Lowered[i] {
			work.FlopsBecause = p.whyFlops(&memory)
			all = append(all, work)
			continue
		}
		for b, bank := range program.Banks {
			if bank.Memory == kept {
				work.Refreshes += bankRefreshes(program, b)
			}
		}
		all, kept = append(all, work), kept+1
	}
	return all
}

func (p *Program) whyFlops(memory *netlist.Memory) string {
	switch {
	case memory.AsGates:
		return "the design asks for gates"
	case p.options.GateMemories:
		return "all memories are to be gates"
	case len(memory.Writes) > 1:
		return fmt.Sprintf("it has %d write ports that may be enabled in the same cycle, and CMUX memory has one", len(memory.Writes))
	case memory.Clear != netlist.False:
		return "something other than the reset clears it"
	}
	return "the mapping is a bootstrap for each gate"
}
