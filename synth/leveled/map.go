package leveled

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// Map maps a netlist to decision diagrams over a few lifted signals. The same arguments give the same program.
func Map(n *netlist.Netlist, target Target) (*Program, error) { return MapWith(n, target, Search{}) }

// Search steers the search of [MapWith], which takes nearly all its time.
type Search struct {
	// Choices, from an earlier Program of the same netlist, take the place of the search. They only say which signals
	// to lift or refresh: whatever they are, the program is right and its noise is proved. Any that do not fit are ignored.
	Choices []byte
	// Refine starts a search from the Choices, in place of taking them as they are.
	Refine bool
	// Progress, unless nil, is told now and then what part of the search is done, by one goroutine at a time.
	Progress func(done float64)
}

// MapWith is [Map] with more control.
func MapWith(n *netlist.Netlist, target Target, search Search) (*Program, error) {
	if err := checkMemories(n); err != nil {
		return nil, err
	}
	s := chooseLabels(n, &target, search)
	e := &emitter{
		builder: newBuilder(s.netlist, &target), survey: s,
		bits: make([]signal, len(s.choices)), words: map[[2]int][]Value{}, values: map[diagram]signal{},
	}
	e.emit()
	e.Choices = s.encodedLabels()
	return complete(e.Program, &target)
}

// complete takes a program that computes the right values without noise, and returns one that does so with it.
func complete(draft *Program, target *Target) (*Program, error) {
	b := newBudget(target)
	proof, err := finish(draft, b, true)
	if err != nil {
		return nil, err
	}
	best := proof.program
	if !target.Pairs {
		return best, nil
	}
	budgets := []budget{b}
	if slices.ContainsFunc(best.Banks, func(bank Bank) bool { return bank.cells() <= smallBank }) {
		for _, room := range []float64{280, 380} {
			b.pairRoom = room
			budgets = append(budgets, b)
		}
	}
	unpaired := best
	for _, b := range budgets {
		program := paired(unpaired, b, target.Costs)
		if program != nil && program.cost(target.Costs) < best.cost(target.Costs) {
			best = program
		}
	}
	shareProducts(best)
	return best, nil
}

// paired returns a finished program with its lifts in pairs, or nil.
func paired(program *Program, b budget, costs Costs) *Program {
	proof, err := finish(program, b, false)
	if err != nil {
		return nil
	}
	draft := withPairs(proof, costs)
	if draft == nil {
		return nil
	}
	proof, err = finish(draft, b, false)
	if err == nil && proof.program.Count(Bootstrap) > program.Count(Bootstrap) {
		proof, err = finish(proof.program, b, true) // the new refreshes may make old ones needless
	}
	if err != nil || !proof.program.usesEveryPair() {
		return nil
	}
	shareProducts(proof.program)
	return proof.program
}

// usesEveryPair reports whether each Pair has its Second, by which the evaluator knows it.
func (p *Program) usesEveryPair() bool {
	pairs := 0
	for i := range p.Ops {
		if p.Ops[i].Encoding == Pair {
			pairs++
		}
	}
	return pairs == p.Count(Second)
}

func (p *Program) cost(costs Costs) float64 {
	return costs.Lift*float64(p.Count(Lift)) + costs.Second*float64(p.Count(Second)) + costs.CMux*float64(p.Count(CMux)) +
		costs.Bootstrap*(float64(p.Count(Bootstrap))+p.Refreshes())
}

func checkMemories(n *netlist.Netlist) error {
	for i := range n.Memories {
		if !Supports(&n.Memories[i]) {
			return fmt.Errorf("memory %q has several write ports or a clear input; lower it to gates first", n.Memories[i].Name)
		}
	}
	return nil
}

// emitter turns the plans of a survey into operations.
type emitter struct {
	*builder
	survey *survey
	bits   []signal           // of each netlist node
	words  map[[2]int][]Value // by bank and read port
	values map[diagram]signal
}

func (e *emitter) emit() {
	s, n := e.survey, e.Netlist
	e.holdFlops()
	e.bits[0] = signal{value: e.constant(Parity, false)}
	for id := netlist.ID(1); id < n.Len(); id++ {
		if s.at(id).live() {
			e.serving = id
			e.bits[id] = e.node(id)
		}
	}
	e.serving = 0
	e.addOutputs(e.literal)
	for i, flop := range n.Flops {
		var next Value
		if e.Flops[i].Type == Selector {
			selector := e.selector(flop.Next.ID()).notIf(flop.Next.Inverted())
			next = selector.value
			if selector.inverted != e.Flops[i].Inverted {
				next = e.lift(e.value(e.lower(selector).notIf(e.Flops[i].Inverted)))
			}
		} else {
			next = e.stored(flop.Next)
		}
		e.add(Op{Kind: SetFlop, Args: []Value{next}, Index: i})
	}
	for index, bank := range e.Banks {
		for _, port := range n.Memories[bank.Memory].Writes {
			data := bank.columns(port.Data, e.stored)
			enable := e.chooser(s.condition(port.Enable, s.enableControl(bank)))
			e.writeWord(index, e.address(bank, port.Addr, true), enable, data)
		}
	}
}

// holdFlops stores each selector with the inversion of its source, because a selector cannot be inverted for free.
func (e *emitter) holdFlops() {
	for i, flop := range e.Netlist.Flops {
		e.Flops[i].Type = Bit
		if e.survey.holdsSelector(i) {
			e.Flops[i] = Holding{Type: Selector, Inverted: flop.Next.Inverted()}
		}
	}
}

func (e *emitter) literal(l netlist.Lit) Value { return e.value(e.diagram(e.survey.operand(l))) }

// stored is literal for a bit that goes into the state.
func (e *emitter) stored(l netlist.Lit) Value {
	if e.survey.at(l.ID()).asRefreshed > 0 {
		return e.value(e.refresh(e.bits[l.ID()]).notIf(l.Inverted()))
	}
	return e.literal(l)
}

// selector returns the selector of a node that has been emitted.
func (e *emitter) selector(id netlist.ID) signal {
	if node := e.Netlist.Node(id); node.Kind == netlist.State {
		return e.flop(int(node.Index))
	}
	return signal{value: e.lift(e.value(e.bits[id]))}
}

func (e *emitter) flop(index int) signal {
	return signal{e.add(Op{Kind: Flop, Type: e.Flops[index].Type, Index: index}), e.Flops[index].Inverted}
}

func (e *emitter) node(id netlist.ID) signal {
	switch node := e.Netlist.Node(id); node.Kind {
	case netlist.Input:
		return signal{value: e.parity(e.input(node))}
	case netlist.State:
		if e.Flops[node.Index].Type == Selector {
			return e.lower(e.flop(int(node.Index)))
		}
		return e.flop(int(node.Index))
	case netlist.Read:
		index := e.bankOf(node.Index, node.Bit)
		key := [2]int{index, int(node.Port)}
		if e.words[key] == nil {
			e.words[key] = e.readWord(index, e.address(e.Banks[index], e.Netlist.Fanins(id), false))
		}
		return signal{value: e.parity(e.words[key][node.Bit%bankWidth])}
	default:
		if plan := e.survey.choices[id].plan; plan != none {
			return e.diagram(plan)
		}
		if node.Kind != netlist.Xor {
			panic("leveled: a gate has no plan")
		}
		return e.xor(e.diagram(e.survey.operand(node.In[0])), e.diagram(e.survey.operand(node.In[1])))
	}
}

func (e *emitter) diagram(d diagram) signal {
	if e.survey.isLeaf(d) {
		bit := e.bits[d>>1].notIf(d.inverted())
		if e.survey.choices[d>>1].label == refreshed {
			return e.refresh(bit)
		}
		return bit
	}
	result, known := e.values[d&^1]
	if !known {
		b := e.survey.top(d &^ 1)
		switch selector, low := e.selector(b.selector), e.diagram(b.low); {
		case b.free() && b.low == zero:
			result = e.lower(selector)
		case b.free():
			result = e.xor(e.lower(selector), low)
		default:
			high := e.diagram(b.high).notIf(low.inverted)
			result = signal{e.cmux(selector, e.value(high), low.value), low.inverted}
		}
		e.values[d&^1] = result
	}
	return result.notIf(d.inverted())
}

func (e *emitter) address(bank Bank, addr []netlist.Lit, writes bool) []chooser {
	choosers := make([]chooser, len(addr))
	for i := range addr {
		choosers[i] = e.chooser(e.survey.condition(addr[i], e.survey.addressControl(bank, i, writes)))
	}
	return choosers
}

// chooser follows a pure diagram, with the two values in place of its constants.
func (e *emitter) chooser(condition diagram) chooser {
	return func(high, low Value) Value {
		values := map[diagram]Value{one: high, zero: low}
		var follow func(diagram) Value
		follow = func(d diagram) Value {
			if _, known := values[d]; !known {
				b := e.survey.top(d)
				values[d] = e.cmux(e.selector(b.selector), follow(b.high), follow(b.low))
			}
			return values[d]
		}
		return follow(condition)
	}
}
