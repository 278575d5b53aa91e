package engine

import "github.com/vsp/vsp/synth/leveled"

// loadFlops bootstraps each flip-flop that the program reads, from parity encoding into the form that it holds it in.
func (m *Machine[B, S, P]) loadFlops(bits []*B) {
	w := m.workers[0]
	m.flopBits, m.flopSelectors = make([]latch[B], len(bits)), make([]latch[S], len(bits))
	for i, holding := range m.program.Flops {
		if holding.Type == leveled.Selector {
			m.flopSelectors[i] = latch[S]{w.NewSelector(), w.NewSelector()}
		} else {
			m.flopBits[i] = latch[B]{bits[i], w.NewBit()}
		}
		if holding.Inverted {
			w.Linear(bits[i], invertSum, bits[i], nil)
		}
	}
	m.addPartners(bits)
	var parity, gate, lifted []*B
	var selectors []*S
	for _, op := range m.program.Ops {
		if op.Kind != leveled.Flop {
			continue
		}
		switch holding, bit := m.program.Flops[op.Index], bits[op.Index]; {
		case holding.Type == leveled.Selector:
			lifted, selectors = append(lifted, bit), append(selectors, m.flopSelectors[op.Index].now)
		case holding.Gate:
			gate = append(gate, bit)
		default:
			parity = append(parity, bit)
		}
	}
	m.bootstrapAll(parity, parity, refreshSum)
	m.bootstrapAll(gate, gate, leveled.Refresh(leveled.Parity, leveled.Gate))
	m.inBatches(len(lifted), func(w *worker[B, S, P], from, to int) { w.Lift(selectors[from:to], nil, lifted[from:to]) })
}

// addPartners XORs each paired flip-flop with its partner. Stored bits may be too noisy for that, so it refreshes both first.
func (m *Machine[B, S, P]) addPartners(bits []*B) {
	var both []*B
	for i, holding := range m.program.Flops {
		if holding.Paired {
			both = append(both, bits[i], bits[holding.Partner])
		}
	}
	m.bootstrapAll(both, both, refreshSum)
	for i := 0; i < len(both); i += 2 {
		m.workers[0].Linear(both[i], addSum, both[i], both[i+1])
	}
}

// flopsInParity reverses loadFlops.
func (m *Machine[B, S, P]) flopsInParity() []*B {
	w := m.workers[0]
	bits, partner := make([]*B, len(m.program.Flops)), w.NewBit()
	for i, holding := range m.program.Flops {
		switch {
		case holding.Gate:
			bits[i] = w.NewBit()
			w.Linear(bits[i], leveled.ToParity(leveled.Gate), m.flopBits[i].now, nil)
		case holding.Type == leveled.Selector:
			bits[i] = w.NewBit()
			w.Lower(bits[i], m.flopSelectors[i].now, leveled.Parity)
		default:
			bits[i] = m.flopBits[i].now
		}
		if holding.Paired {
			w.Lower(partner, m.flopSelectors[holding.Partner].now, leveled.Parity)
			w.Linear(bits[i], addSum, bits[i], partner)
		}
		if holding.Inverted {
			w.Linear(bits[i], invertSum, bits[i], nil)
		}
	}
	return bits
}
