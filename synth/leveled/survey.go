package leveled

import "github.com/vsp/vsp/synth/netlist"

// use says in which ways the chosen plans read a node.
type use uint8

const (
	asBit use = 1 << iota
	asSelector
	asRefreshed
)

// polynomialCMux is the cost of a CMux on polynomials, in CMuxes on bits.
const polynomialCMux = 1.4

// survey finds which nodes a cover really computes, and what that costs.
type survey struct {
	*cover
	target *Target
	budget budget
	banks  []Bank
	levels deviations

	uses   []use
	taints []taint
	rounds []int32
	cost   float64
	// paid lists the nodes that are lifted or refreshed, and costly those that take many CMuxes or are too noisy.
	paid, costly []netlist.ID
	tainted      []netlist.ID // the gates that pass on a flip-flop's noise
}

func newSurvey(c *cover, target *Target) *survey {
	size := c.netlist.Len()
	s := &survey{
		cover: c, target: target, budget: newBudget(target.Noise), banks: Banks(c.netlist, target.RingDegree),
		uses: make([]use, size), taints: make([]taint, size), rounds: make([]int32, size),
	}
	s.levels = newDeviations(s.budget, c.netlist, s.banks)
	return s
}

func (s *survey) run() {
	clear(s.uses)
	s.cost, s.paid, s.costly = 0, s.paid[:0], s.costly[:0]
	s.work += len(s.uses) / 3
	s.markUses()
	s.placeRefreshes()
	s.cost += s.target.Costs.Round * float64(s.countRounds())
	for id, u := range s.uses {
		if u&asSelector != 0 && s.netlist.Node(netlist.ID(id)).Kind != netlist.State {
			s.cost += s.target.Costs.Lift
		}
		if u&asRefreshed != 0 {
			s.cost += s.target.Costs.Bootstrap
		}
		if u&(asSelector|asRefreshed) != 0 {
			s.paid = append(s.paid, netlist.ID(id))
		}
	}
}

func (s *survey) useDiagram(d diagram) shape {
	sh := s.shape(d)
	for _, leaf := range s.leaves(sh) {
		s.uses[leaf] |= asBit
	}
	for _, selector := range s.selectors(sh) {
		s.uses[selector] |= asSelector
	}
	return sh
}

// control is an address bit or a write enable, with what each branch and each level of its diagram costs.
type control struct {
	lit                 netlist.Lit
	among               int // the controls of its port
	perBranch, perLevel float64
}

// maxAddressDepth bounds the CMuxes on the way to a word, to keep their noise below what a written word may have.
const maxAddressDepth = 81

// condition returns the pure diagram that steers a memory: the control's own form, unless lifting it is cheaper.
func (s *survey) condition(c control) diagram {
	if form := s.form(c.lit); s.pure(form) && s.depth(form)*c.among <= maxAddressDepth {
		if (float64(s.shape(form).size)-1)*c.perBranch+float64(s.depth(form)-1)*c.perLevel < s.target.Costs.Lift {
			return form
		}
	}
	return s.selector(c.lit)
}

// addressControl prices bit i of an address. A write reads the old word too, and wears the memory with each level.
func (s *survey) addressControl(bank Bank, addr []netlist.Lit, i int, writes bool) control {
	c := control{lit: addr[i], among: len(addr) + 1, perBranch: polynomialCMux * s.target.Costs.CMux}
	if i >= bank.slotBits() {
		c.perBranch *= float64(int(1) << (i - bank.slotBits()))
	}
	if writes {
		c.perBranch, c.perLevel = 3*c.perBranch, s.wearCost(bank)
	}
	return c
}

func (s *survey) enableControl(bank Bank, enable netlist.Lit) control {
	return control{enable, bank.AddrWidth + 1, polynomialCMux * s.target.Costs.CMux, s.wearCost(bank)}
}

func (s *survey) wearCost(bank Bank) float64 {
	wear := s.budget.wear(bank, netlist.RAM)
	return s.target.Noise.Product / (wear.Limit - wear.Base) * float64(bank.Width<<bank.AddrWidth) * s.target.Costs.Bootstrap
}

func (s *survey) useControl(c control) {
	condition := s.condition(c)
	s.cost += float64(s.useDiagram(condition).size)*c.perBranch + float64(s.depth(condition))*c.perLevel
}

func (s *survey) markUses() {
	n := s.netlist
	for _, port := range n.Outputs {
		for _, lit := range port.Bits {
			s.useDiagram(s.operand(lit))
		}
	}
	for _, flop := range n.Flops {
		s.useDiagram(s.operand(flop.Next))
	}
	for _, bank := range s.banks {
		s.markPorts(bank)
	}
	for id := n.Len() - 1; id > 0; id-- {
		if s.uses[id] == 0 {
			continue
		}
		if s.choices[id].label == refreshed && s.uses[id]&asBit != 0 {
			s.uses[id] |= asRefreshed
		}
		if plan := s.choices[id].plan; plan == none {
			for _, in := range n.Fanins(id) {
				s.useDiagram(s.operand(in))
			}
		} else if plan != diagram(id.Lit()) {
			cmuxes := s.useDiagram(plan).cmuxes
			s.cost += s.target.Costs.CMux * float64(cmuxes)
			if cmuxes > 3 {
				s.costly = append(s.costly, id)
			}
		}
	}
	// A flip-flop that is read as a selector is stored as one, which gives its lift the slack of a whole cycle.
	for again := true; again; {
		again = false
		for _, flop := range n.Flops {
			if next := flop.Next.ID(); s.uses[flop.Q.ID()]&asSelector != 0 && s.uses[next]&asSelector == 0 {
				s.uses[next] |= asSelector
				again = again || n.Node(next).Kind == netlist.State
			}
		}
	}
}

func (s *survey) markPorts(bank Bank) {
	memory := &s.netlist.Memories[bank.Memory]
	for _, port := range memory.Reads {
		for i := range port.Addr {
			s.useControl(s.addressControl(bank, port.Addr, i, false))
		}
	}
	for _, port := range memory.Writes {
		for i := range port.Addr {
			s.useControl(s.addressControl(bank, port.Addr, i, true))
		}
		s.useControl(s.enableControl(bank, port.Enable))
		for _, lit := range port.Data[bank.LowBit:][:bank.Width] {
			s.useDiagram(s.operand(lit))
		}
	}
}

// arrival returns the number of bootstraps on the longest path to a diagram.
func (s *survey) arrival(d diagram) (rounds int32) {
	sh := s.shape(d)
	for _, selector := range s.selectors(sh) {
		rounds = max(rounds, s.rounds[selector]+1)
	}
	for _, leaf := range s.leaves(sh) {
		if rounds = max(rounds, s.rounds[leaf]); s.choices[leaf].label == refreshed {
			rounds = max(rounds, s.rounds[leaf]+1)
		}
	}
	return rounds
}

// countRounds returns the number of bootstraps on the longest path of the cycle.
func (s *survey) countRounds() (longest int32) {
	for i, u := range s.uses {
		if u == 0 {
			continue
		}
		id, rounds := netlist.ID(i), int32(0)
		switch node := s.netlist.Node(id); {
		case node.Kind == netlist.State && u&asSelector != 0:
			rounds = -1
		case node.Kind == netlist.Read && node.Bit > 0 && s.uses[id-1] != 0:
			rounds = s.rounds[id-1]
		case node.Kind == netlist.Read:
			for _, lit := range s.netlist.Fanins(id) {
				rounds = max(rounds, s.arrival(s.condition(control{lit: lit})))
			}
		case s.choices[id].plan == none:
			rounds = max(s.arrival(s.operand(node.In[0])), s.arrival(s.operand(node.In[1])))
		case node.Kind.IsGate():
			rounds = s.arrival(s.choices[id].plan)
		}
		if s.rounds[id] = rounds; u&(asSelector|asRefreshed) != 0 {
			longest = max(longest, rounds+1)
		}
	}
	return longest
}
