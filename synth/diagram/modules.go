package diagram

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vsp/vsp/synth/diagram/internal/picture"
	"github.com/vsp/vsp/synth/netlist"
)

const (
	maxBlocks      = 60
	maxConnections = 200
)

// Focus narrows a view. The zero value is the whole design.
type Focus struct {
	Module string // a path of instance names, such as "alu.shifter"
	Stage  string
}

func (f Focus) holds(origin netlist.Origin) bool {
	return within(origin.Module, f.Module) && (f.Stage == "" || origin.Stage == f.Stage)
}

func (f Focus) check(n *netlist.Netlist) error {
	modules := Focus{}.modules(n)
	if f.Module != "" && !slices.ContainsFunc(modules, func(module string) bool { return within(module, f.Module) }) {
		return unknown("module", f.Module, modules)
	}
	if stages := stageNames(n); f.Stage != "" && !slices.Contains(stages, f.Stage) {
		return unknown("stage", f.Stage, stages)
	}
	return nil
}

// modules lists those that would narrow the focus further.
func (f Focus) modules(n *netlist.Netlist) []string {
	found := map[string]bool{}
	for id := range n.Len() {
		if origin := n.Origin(id); f.holds(origin) && origin.Module != f.Module && n.Node(id).Kind != netlist.Input {
			found[origin.Module] = true
		}
	}
	return slices.Sorted(maps.Keys(found))
}

func (f Focus) tooLarge(n *netlist.Netlist, size, limit int, unit string) *TooLargeError {
	err := &TooLargeError{Size: size, Limit: limit, Unit: unit, Modules: some(f.modules(n))}
	if f.Stage == "" {
		err.Stages = some(stageNames(n))
	}
	return err
}

type blockKind uint8

const (
	inputBlock blockKind = iota
	outsideBlock
	registerBlock
	logicBlock
	memoryBlock
	sinkBlock
	outputBlock
)

// block is a box of the module view. A module that has gates in two stages is two blocks.
type block struct {
	kind        blockKind
	name, stage string
}

type moduleView struct {
	n      *netlist.Netlist
	focus  Focus
	blocks tally[block] // with their flip-flops
	wires  tally[[2]block]
	seen   map[crossing]bool
	ports  map[block][]netlist.Port
}

type crossing struct {
	node netlist.ID
	to   block
}

// Modules draws the modules directly inside the focus, the memories, and the number of bits that go from each to each.
// The structure is that of design, and the costs are those of synthesized, as in [Pipeline].
func Modules(design, synthesized *netlist.Netlist, focus Focus) (*Diagram, error) {
	if err := focus.check(design); err != nil {
		return nil, err
	}
	v := &moduleView{n: design, focus: focus, seen: map[crossing]bool{}, ports: map[block][]netlist.Port{}}
	v.trace()
	if len(v.blocks.keys) > maxBlocks {
		return nil, focus.tooLarge(design, len(v.blocks.keys), maxBlocks, "blocks")
	}
	if len(v.wires.keys) > maxConnections {
		return nil, focus.tooLarge(design, len(v.wires.keys), maxConnections, "connections")
	}
	costs := map[block]int{}
	for id := range synthesized.Len() {
		costs[v.logic(synthesized.Origin(id))] += synthesized.Node(id).Kind.Bootstraps()
	}
	v.chargeMemories(costs)
	stages := stageNames(design)
	slices.SortStableFunc(v.blocks.keys, func(a, b block) int {
		return cmp.Or(cmp.Compare(a.side(), b.side()), slices.Index(stages, a.stage)-slices.Index(stages, b.stage))
	})
	p := &picture.Picture{Name: design.Name}
	boxes := map[block]*picture.Box{}
	for _, b := range v.blocks.keys {
		boxes[b] = p.Add(v.box(b, costs[b]))
	}
	for _, ends := range v.wires.keys {
		bits := v.wires.counts[ends]
		arrow := p.Connect(picture.Arrow{From: boxes[ends[0]], To: boxes[ends[1]], Label: fmt.Sprint(bits), Thick: bits > 1})
		if from, to := slices.Index(stages, ends[0].stage), slices.Index(stages, ends[1].stage); 0 <= to && to < from {
			arrow.Color = forwardColor
		}
	}
	return &Diagram{p}, nil
}

// chargeMemories gives a memory the cost of the modules that do nothing but read or write it.
func (v *moduleView) chargeMemories(costs map[block]int) {
	for i, memory := range v.n.Memories {
		origins := []netlist.Origin{memory.Origin}
		for _, port := range memory.Reads {
			origins = append(origins, v.n.Origin(port.Data[0].ID()))
		}
		for _, origin := range origins {
			if b := v.logic(origin); v.focus.holds(origin) && !slices.Contains(v.blocks.keys, b) {
				costs[v.memory(i)], costs[b] = costs[v.memory(i)]+costs[b], 0
			}
		}
	}
}

// side orders what feeds the focus before it, and what it feeds after it.
func (b block) side() blockKind {
	if registerBlock <= b.kind && b.kind <= memoryBlock {
		return logicBlock
	}
	return b.kind
}

// logic returns the block of a gate.
func (v *moduleView) logic(origin netlist.Origin) block {
	if !v.focus.holds(origin) {
		return block{outsideBlock, child(origin.Module, ""), origin.Stage}
	}
	name := child(origin.Module, v.focus.Module)
	if name == controlModule {
		return block{registerBlock, "", origin.Stage}
	}
	return block{logicBlock, name, origin.Stage}
}

func (v *moduleView) memory(index int) block {
	memory := &v.n.Memories[index]
	return block{memoryBlock, memory.Name, ""}
}

func (v *moduleView) source(id netlist.ID) block {
	switch node := v.n.Node(id); node.Kind {
	case netlist.Input:
		return block{kind: inputBlock, name: v.n.Inputs[node.Index].Name}
	case netlist.Read:
		return v.memory(int(node.Index))
	}
	return v.logic(v.n.Origin(id))
}

func (v *moduleView) trace() {
	n := v.n
	for id := range n.Len() {
		if kind := n.Node(id).Kind; kind != netlist.Const && kind != netlist.Input {
			if b := v.source(id); v.isInside(b) {
				v.blocks.add(b, 0)
			}
			v.connect(v.source(id), n.Fanins(id)...)
		}
	}
	for _, flop := range n.Flops {
		if b := v.source(flop.Q.ID()); v.isInside(b) {
			v.blocks.add(b, 1)
		}
		v.connect(v.source(flop.Q.ID()), flop.Next)
	}
	for i := range n.Memories {
		v.connect(v.memory(i), writeInputs(&n.Memories[i])...)
	}
	for _, port := range n.Outputs {
		to := block{kind: outputBlock, name: strings.TrimRight(port.Name, "0123456789")}
		v.ports[to] = append(v.ports[to], port)
		v.connect(to, port.Bits...)
	}
}

func (v *moduleView) isInside(b block) bool {
	return b.kind == logicBlock || b.kind == registerBlock || v.focus == Focus{}
}

func (v *moduleView) connect(to block, lits ...netlist.Lit) {
	if to.kind == outsideBlock {
		to.kind = sinkBlock
	}
	for _, lit := range lits {
		if lit.IsConst() || v.seen[crossing{lit.ID(), to}] {
			continue
		}
		from := v.source(lit.ID())
		if from == to || !v.isInside(from) && !v.isInside(to) || from == (block{kind: inputBlock, name: "reset"}) {
			continue
		}
		v.seen[crossing{lit.ID(), to}] = true
		v.blocks.add(from, 0)
		v.blocks.add(to, 0)
		v.wires.add([2]block{from, to}, 1)
	}
}

func (v *moduleView) box(b block, cost int) picture.Box {
	title := cmp.Or(b.name, "logic")
	switch b.kind {
	case inputBlock:
		return picture.Box{Lines: []picture.Line{{Text: b.name}}, Fill: portFill, Stroke: faint}
	case outputBlock:
		lines := portLines(v.ports[b])
		for i := range lines {
			lines[i].Value = ""
		}
		return picture.Box{Lines: lines, Fill: portFill, Stroke: faint}
	case memoryBlock:
		i := slices.IndexFunc(v.n.Memories, func(m netlist.Memory) bool { return m.Name == b.name })
		lines := memoryLines(&v.n.Memories[i])
		if cost > 0 {
			lines = append(lines, picture.Line{Text: plural(cost, "bootstrap")})
		}
		return picture.Box{Lines: lines, Fill: memoryFill, Stroke: outline}
	case outsideBlock, sinkBlock:
		return picture.Box{Lines: []picture.Line{{Text: strings.TrimSpace(b.stage + " " + title), Color: faint}}, Fill: portFill, Stroke: faint, Rounded: true}
	}
	box := picture.Box{Fill: logicFill, Stroke: outline, Rounded: true}
	if b.kind == registerBlock {
		title, box.Fill, box.Rounded = controlModule, stateFill, false
	} else if b.name == "" && (b.stage == "" || v.focus.Module != "") {
		title = cmp.Or(v.focus.Module, v.n.Name, title)
	}
	if b.stage != "" {
		box.Lines = append(box.Lines, picture.Line{Text: b.stage, Size: 10})
	}
	box.Lines = append(box.Lines, picture.Line{Text: title, Bold: true, Size: 14}, picture.Line{Text: plural(cost, "bootstrap")})
	if flops := v.blocks.counts[b]; flops > 0 {
		box.Lines = append(box.Lines, picture.Line{Text: plural(flops, "flip-flop")})
	}
	return box
}
