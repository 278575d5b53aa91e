// Package optimize holds the passes that make logic cheaper or shallower. None changes what a root computes
// from the inputs, flip-flops and read data.
package optimize

import (
	"math/rand/v2"

	"github.com/vsp/vsp/synth/internal/sat"
	"github.com/vsp/vsp/synth/netlist"
)

// Optimizer carries what one pass leaves for the next. Passes also take changes that gain nothing, at random
// from a fixed seed, because those open the way for others.
type Optimizer struct {
	// MaxDepth is the longest path that a change may make; 0 is no limit.
	MaxDepth int
	// Lenient lets a change that saves gates go past MaxDepth and NoDeeper.
	Lenient bool
	// Heat is the share of gates that may be rebuilt at a loss of one bootstrap.
	Heat float64
	// NoDeeper holds every gate to its present level, whatever MaxDepth allows.
	NoDeeper bool
	// MaxWork stops the search for changes, in steps of the solver.
	MaxWork int64

	random     *rand.Rand
	patterns   patterns
	signatures []signature
	solver     sat.Solver
	work       int64

	resubstitutions int
}

// New returns an optimizer for one circuit.
func New() *Optimizer {
	return &Optimizer{random: rand.New(rand.NewPCG(1, 1)), patterns: patterns{stimuli: map[netlist.Node]*stimulus{}}}
}

// Work returns the steps taken so far.
func (o *Optimizer) Work() int64 { return o.work + o.solver.Work }

// Exhausted reports whether MaxWork is spent.
func (o *Optimizer) Exhausted() bool { return o.Work() > o.MaxWork }

// allowance returns the loss that the next change may bring.
func (o *Optimizer) allowance() int { return int(netlist.Bool(o.random.Float64() < o.Heat)) }

// timely reports whether l comes early enough to replace v, whose release has freed so many bootstraps.
func (o *Optimizer) timely(g *graph, v id, l lit, freed int) bool {
	level, old := g.nodes[l.ID()].level, &g.nodes[v]
	return level <= old.level || !o.NoDeeper && level <= old.required || o.Lenient && g.price(l.ID()) < freed
}
