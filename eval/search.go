package eval

import (
	"cmp"
	"math"
	"time"

	"github.com/vsp/vsp/eval/internal/restructure"
	"github.com/vsp/vsp/eval/internal/schedule"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// MappingProgress follows the mapper's search.
type MappingProgress interface {
	// Searched is told what part of the search is done, by one goroutine at a time.
	Searched(done float64)
}

const (
	// trialShare is the part of the effort that each form of a circuit gets, before the best gets the rest.
	trialShare = 0.1
	// Below this effort, the circuit is mapped only as it is.
	leastEffortForForms = 0.1
)

// A trial is a form of a circuit, mapped.
type trial struct {
	form    restructure.Form
	netlist *netlist.Netlist
	*schedule.Schedule
}

func (t *trial) beats(other *trial) bool {
	return other == nil || typicalCosts.cycle(t.Schedule) < typicalCosts.cycle(other.Schedule)
}

// worthwhileEffort returns the effort at which the search takes about half as long as the cycles that it is for, if that is
// less than the target's. It is a power of two, so that runs of nearly the same length share what is remembered.
func (p *Program) worthwhileEffort(n *netlist.Netlist) float64 {
	// A circuit's leveled program takes about a tenth of the time of its gates.
	const searchPerNode, leastSearch, gain = 800 * time.Microsecond, 2 * time.Second, 10
	if p.options.Cycles <= 0 || p.options.Effort > 1 {
		return p.target.Effort
	}
	running := float64(n.Len()) * typicalCosts.costs.Bootstrap.Each.Seconds() / float64(p.options.Threads) / gain * float64(p.options.Cycles)
	searching := max(time.Duration(n.Len())*searchPerNode, leastSearch).Seconds()
	return min(p.target.Effort, math.Exp2(math.Ceil(math.Log2(running/2/searching))))
}

// search finds the fastest leveled program that it can. No one form of a circuit is best for all circuits,
// so it gives each a short search, and the winner a long one.
func (p *Program) search(n *netlist.Netlist, effort float64) (*trial, error) {
	done := 0.0
	try := func(form restructure.Form, n *netlist.Netlist, share float64, from []byte) (*trial, error) {
		target, search := p.target, leveled.Search{Choices: from, Refine: true}
		target.Effort = effort * share
		if progress := p.options.Progress; progress != nil && n.Len() >= worthRemembering {
			search.Progress = func(part float64) { progress.Searched(done + part*share) }
		}
		s, err := p.scheduled(leveled.MapWith(n, target, search))
		done += share
		return &trial{form, n, s}, err
	}
	if effort < leastEffortForForms {
		return try(restructure.AsItIs, n, 1, nil)
	}
	var best *trial
	var firstErr error
	for form, restructured := range restructure.All(n) {
		t, err := try(form, restructured, trialShare, nil)
		firstErr = cmp.Or(firstErr, err)
		if err == nil && t.beats(best) {
			best = t
		}
	}
	if best == nil {
		return nil, firstErr
	}
	refined, err := try(best.form, best.netlist, 1-done, best.Program.Choices)
	if err == nil && refined.beats(best) {
		best = refined
	}
	return best, nil
}
