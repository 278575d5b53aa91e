package diagram

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vsp/vsp/synth/netlist"
)

// What package hdl leaves in a netlist for each stage S: a signal S.valid; S.stall and S.flush where they are used;
// flip-flops named S.FIELD in front of it; and a module for the gates that run all that.
const (
	validSuffix   = ".valid"
	stallSuffix   = ".stall"
	flushSuffix   = ".flush"
	controlModule = "pipeline"
)

const noStage = -1

// stages is a netlist divided into its stages. One without any is a single stage.
type stages struct {
	n     *netlist.Netlist
	names []string
	paths []string // what the names of each stage's signals start with
	of    []int    // by node
	// fields are the registers in front of each stage, with their widths.
	fields []tally[string]
	// readers holds, for each node, the stages that read it other than through those registers.
	readers [][]int
}

// stageNames lists the stages that have a node or a memory.
func stageNames(n *netlist.Netlist) []string {
	used := map[string]bool{}
	for id := range n.Len() {
		used[n.Origin(id).Stage] = true
	}
	for _, memory := range n.Memories {
		used[memory.Origin.Stage] = true
	}
	return slices.DeleteFunc(n.Stages(), func(stage string) bool { return !used[stage] })
}

// findValid returns the index of a stage's valid signal, or -1. A blueprint puts an instance's name in front of it.
func findValid(n *netlist.Netlist, stage string) int {
	return slices.IndexFunc(n.Signals, func(signal netlist.Port) bool { return strings.HasSuffix("."+signal.Name, "."+stage+validSuffix) })
}

func divide(n *netlist.Netlist) *stages {
	s := &stages{n: n, names: stageNames(n), of: make([]int, n.Len()), readers: make([][]int, n.Len())}
	if len(s.names) == 0 {
		s.names = []string{""}
	}
	for _, name := range s.names {
		if i := findValid(n, name); i >= 0 {
			name = strings.TrimSuffix(n.Signals[i].Name, validSuffix)
		}
		s.paths = append(s.paths, name)
	}
	s.fields = make([]tally[string], len(s.names))
	for id := range n.Len() {
		s.of[id] = slices.Index(s.names, n.Origin(id).Stage)
		if kind := n.Node(id).Kind; kind == netlist.Const || kind == netlist.Input {
			s.of[id] = noStage
		}
	}
	s.adoptStrays()
	for id := range n.Len() {
		if !s.isControl(id) {
			s.read(s.of[id], n.Fanins(id)...)
		}
	}
	for _, flop := range n.Flops {
		if stage, field := s.of[flop.Q.ID()], s.field(flop); field != "" {
			s.fields[stage].add(field, 1)
		} else {
			s.read(stage, flop.Next)
		}
	}
	for i := range n.Memories {
		s.read(s.writer(&n.Memories[i]), writeInputs(&n.Memories[i])...)
	}
	return s
}

// adoptStrays gives a register that was declared outside the stages to the stage that sets it,
// and a gate or a read of a memory to the last stage that feeds it.
func (s *stages) adoptStrays() {
	for _, flop := range s.n.Flops {
		if s.of[flop.Q.ID()] == noStage {
			s.of[flop.Q.ID()] = s.of[flop.Next.ID()]
		}
	}
	for id := range s.n.Len() {
		if s.of[id] == noStage && len(s.n.Fanins(id)) > 0 {
			for _, fanin := range s.n.Fanins(id) {
				s.of[id] = max(s.of[id], s.of[fanin.ID()])
			}
		}
	}
}

func (s *stages) read(stage int, lits ...netlist.Lit) {
	for _, lit := range lits {
		if stage != noStage && !slices.Contains(s.readers[lit.ID()], stage) {
			s.readers[lit.ID()] = append(s.readers[lit.ID()], stage)
		}
	}
}

// writer returns the stage that writes a memory. For a blueprint's memory that is the last to feed its write ports.
func (s *stages) writer(memory *netlist.Memory) int {
	stage := slices.Index(s.names, memory.Origin.Stage)
	if stage != noStage {
		return stage
	}
	for _, lit := range writeInputs(memory) {
		stage = max(stage, s.of[lit.ID()])
	}
	return stage
}

func writeInputs(memory *netlist.Memory) (lits []netlist.Lit) {
	for _, port := range memory.Writes {
		lits = slices.Concat(lits, port.Addr, port.Data, []netlist.Lit{port.Enable})
	}
	return lits
}

func (s *stages) isControl(id netlist.ID) bool {
	module := s.n.Origin(id).Module
	return module == controlModule || strings.HasSuffix(module, "."+controlModule)
}

// field returns the name under which a flip-flop appears in the register in front of its stage, or "".
func (s *stages) field(flop netlist.Flop) string {
	stage := s.of[flop.Q.ID()]
	if stage <= 0 || !s.isControl(flop.Q.ID()) {
		return ""
	}
	if _, name, found := strings.Cut("."+flop.Name, "."+s.names[stage]+"."); found {
		return child(name, "")
	}
	return flop.Name
}

// module returns the outermost module of a gate within the one that holds the stage's pipeline.
func (s *stages) module(origin netlist.Origin, stage int) string {
	if outer := s.paths[stage][:max(strings.LastIndexByte(s.paths[stage], '.'), 0)]; within(origin.Module, outer) {
		return child(origin.Module, outer)
	}
	return child(origin.Module, "")
}

func (s *stages) hasRegister(stage int) bool {
	return stage < len(s.names) && len(s.fields[stage].keys) > 0
}

// bus is a named value that leaves a stage, with the number of its bits that each other stage reads.
type bus struct {
	name   string
	source int
	bits   tally[int]
	passes []int // for each stage, the bits that go into it or past it
}

// buses finds every value that one stage makes and another reads, not counting the pipeline's registers.
func (s *stages) buses() []*bus {
	names := s.busNames()
	var all []*bus
	for id := range s.n.Len() {
		source := s.of[id]
		if source == noStage || !slices.ContainsFunc(s.readers[id], func(reader int) bool { return reader != source }) {
			continue
		}
		name := names[id]
		if name == "" && s.isControl(id) {
			continue
		}
		i := slices.IndexFunc(all, func(b *bus) bool { return b.name == name && b.source == source })
		if i < 0 {
			i, all = len(all), append(all, &bus{name: name, source: source, passes: make([]int, len(s.names))})
		}
		for _, reader := range s.readers[id] {
			if reader != source {
				all[i].bits.add(reader, 1)
			}
		}
		for stage := source + 1; stage <= slices.Max(s.readers[id]); stage++ {
			all[i].passes[stage]++
		}
	}
	return all
}

// busNames names each node after the bundle, signal or register that it is in, or the register that it sets.
func (s *stages) busNames() []string {
	modules := map[string]bool{}
	for id := range s.n.Len() {
		for module := s.n.Origin(id).Module; !modules[module]; module = module[:max(strings.LastIndexByte(module, '.'), 0)] {
			modules[module] = true
		}
	}
	names := make([]string, s.n.Len())
	for _, signal := range s.n.Signals {
		name := memoryOf(bundleOf(signal.Name, modules))
		for _, bit := range signal.Bits {
			if !slices.Contains(s.paths, name) {
				names[bit.ID()] = cmp.Or(names[bit.ID()], name)
			}
		}
	}
	for _, flop := range s.n.Flops {
		if !s.isControl(flop.Q.ID()) {
			name := memoryOf(flop.Name)
			names[flop.Q.ID()] = cmp.Or(names[flop.Q.ID()], name)
			if s.of[flop.Next.ID()] != s.of[flop.Q.ID()] {
				names[flop.Next.ID()] = cmp.Or(names[flop.Next.ID()], "next "+name)
			}
		}
	}
	return names
}

// memoryOf drops the index from a name, so that the words of a memory that was turned into flip-flops go together.
func memoryOf(word string) string {
	name, _, _ := strings.Cut(word, "[")
	return name
}

// bundleOf cuts a signal's name after the first part that is not a module's.
func bundleOf(name string, modules map[string]bool) string {
	for i, letter := range name {
		if letter == '.' && !modules[name[:i]] {
			return name[:i]
		}
	}
	return name
}

// causes returns the stages that decide a stage's stall or flush: the later ones that feed it, or else its own.
func (s *stages) causes(stage int, suffix string) []int {
	bits, used := netlist.FindPort(s.n.Signals, s.paths[stage]+suffix)
	if !used {
		return nil
	}
	var found []int
	seen := map[netlist.ID]bool{}
	for open := slices.Clone(bits); len(open) > 0; open = open[1:] {
		id := open[0].ID()
		if source := s.of[id]; source > stage {
			found = append(found, source)
		} else if source == stage && !seen[id] {
			seen[id], open = true, append(open, s.n.Fanins(id)...)
		}
	}
	if found == nil {
		return []int{stage}
	}
	slices.Sort(found)
	return slices.Compact(found)
}
