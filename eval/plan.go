package eval

import (
	"fmt"
	"slices"
	"time"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/eval/internal/restructure"
	"github.com/vsp/vsp/eval/internal/schedule"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// plan maps and schedules one circuit, with the memories that are asked for as gates.
// It tries the given mapping first, and returns the one that it has used.
func (p *Program) plan(n *netlist.Netlist, asked func(*netlist.Memory) bool, given []byte) (*engine.Plan, []byte, error) {
	n = synth.MergeWrites(n)
	lowers := func(m *netlist.Memory) bool { return asked(m) || !leveled.Supports(m) }
	if err := checkSize(n, lowers); err != nil {
		return nil, nil, err
	}
	plan := &engine.Plan{Design: n}
	for i := range n.Memories {
		plan.Lowered = append(plan.Lowered, lowers(&n.Memories[i]))
	}
	if slices.Contains(plan.Lowered, true) {
		n = n.LowerMemories(lowers)
	}
	var mapping []byte
	var err error
	switch p.options.Mapping {
	case Gates:
		plan.Schedule, err = p.scheduled(leveled.MapGates(n, p.target))
	case Leveled:
		plan.Schedule, mapping, err = p.mapLeveled(n, given)
	case Fastest:
		plan.Schedule, mapping, err = p.mapFastest(n, given)
	default:
		err = fmt.Errorf("unknown mapping %d", p.options.Mapping)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("mapping %q: %w", n.Name, err)
	}
	return plan, mapping, nil
}

// scheduled takes the results of a mapper.
func (p *Program) scheduled(program *leveled.Program, err error) (*schedule.Schedule, error) {
	if err != nil {
		return nil, err
	}
	s := schedule.New(program, p.options.Threads, &typicalCosts.costs)
	return s, checkFootprint(s, p.params)
}

// mapFastest sets the leveled program beside one with a bootstrap for each gate or full adder.
func (p *Program) mapFastest(n *netlist.Netlist, given []byte) (*schedule.Schedule, []byte, error) {
	best, mapping, err := p.mapLeveled(n, given)
	beaten := func(by time.Duration) bool { return err != nil || by < typicalCosts.cycle(best) }
	withAdders := restructure.InTrees.Of(n)
	for _, rival := range []struct {
		mapper func(*netlist.Netlist, leveled.Target) (*leveled.Program, error)
		form   *netlist.Netlist
	}{{leveled.MapThresholds, withAdders}, {leveled.MapGates, n}} {
		if !beaten(p.leastForGates(rival.form)) {
			continue
		}
		s, failure := p.scheduled(rival.mapper(rival.form, p.target))
		if failure == nil && beaten(typicalCosts.cycle(s)) {
			best, err = s, nil
		}
	}
	return best, mapping, err
}

// leastForGates is a time that neither of those can beat: a bootstrap for each AND and MUX.
func (p *Program) leastForGates(n *netlist.Netlist) time.Duration {
	gates := 0
	for id := range n.Len() {
		if kind := n.Node(id).Kind; kind == netlist.And || kind == netlist.Mux {
			gates++
		}
	}
	return time.Duration(gates) * typicalCosts.costs.Bootstrap.Each / time.Duration(p.options.Threads)
}
