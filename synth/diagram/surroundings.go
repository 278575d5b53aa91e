package diagram

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/synth/diagram/internal/picture"
	"github.com/vsp/vsp/synth/netlist"
)

// neighbour is a memory or a group of ports, below the stage that uses it first.
type neighbour struct {
	box     *picture.Box
	home    int
	in, out tally[int] // bits by stage, as the stages see them
}

func (v *pipelineView) findNeighbours() {
	memories, outputs := v.memories()
	v.neighbours = make([][]*neighbour, len(v.names))
	for _, item := range append(v.ports(outputs), memories...) {
		v.neighbours[item.home] = append(v.neighbours[item.home], item)
	}
}

// widthBelow returns the room that a stage's neighbours take side by side.
func (v *pipelineView) widthBelow(stage int) (width float64) {
	for _, item := range v.neighbours[stage] {
		width += item.box.Width + picture.Padding
	}
	return width
}

// addSurroundings puts the memories and the ports below the stages.
func (v *pipelineView) addSurroundings(c *channel) {
	for stage, items := range v.neighbours {
		left := v.boxes[stage].Center.X - v.widthBelow(stage)/2
		for _, item := range items {
			item.box.Center.X = left + (item.box.Width+picture.Padding)/2
			left += item.box.Width + picture.Padding
		}
	}
	for _, item := range slices.Concat(v.neighbours...) {
		c.outside[item.box] = true
		connect := func(from, to *picture.Box, label string, bits int) {
			c.add(v.Connect(picture.Arrow{From: from, To: to, Label: fmt.Sprint(label, bits), Thick: bits > 1}))
		}
		read, write := "", ""
		if item.box.Fill == memoryFill {
			read, write = "read ", "write "
		}
		for _, stage := range item.out.keys {
			connect(v.boxes[stage], item.box, write, item.out.counts[stage])
		}
		for _, stage := range item.in.keys {
			connect(item.box, v.boxes[stage], read, item.in.counts[stage])
		}
	}
}

// memories also returns the outputs that do more than show a word of a memory.
func (v *pipelineView) memories() (all []*neighbour, outputs []netlist.Port) {
	shown := make([][]netlist.Port, len(v.n.Memories))
	for _, port := range v.n.Outputs {
		if memory, direct := showsWord(v.n, port); direct {
			shown[memory] = append(shown[memory], port)
		} else {
			outputs = append(outputs, port)
		}
	}
	for i := range v.n.Memories {
		memory := &v.n.Memories[i]
		item := &neighbour{box: v.Add(picture.Box{
			Width: stageWidth, Lines: append(memoryLines(memory), portLines(shown[i])...), Fill: memoryFill, Stroke: outline,
		})}
		for _, port := range memory.Reads {
			if first := port.Data[0].ID(); v.of[first] != noStage {
				item.in.add(v.of[first], memory.Width)
			}
		}
		if writer := v.writer(memory); writer != noStage && len(memory.Writes) > 0 {
			item.out.add(writer, len(memory.Writes)*memory.Width)
		}
		if users := slices.Concat(item.in.keys, item.out.keys); len(users) > 0 {
			item.home = slices.Min(users)
		}
		all = append(all, item)
	}
	return all, outputs
}

// showsWord reports whether a port is read straight from a fixed address, and from which memory.
func showsWord(n *netlist.Netlist, port netlist.Port) (memory int, direct bool) {
	if len(port.Bits) == 0 || n.Node(port.Bits[0].ID()).Kind != netlist.Read {
		return 0, false
	}
	node := n.Node(port.Bits[0].ID())
	read := n.Memories[node.Index].Reads[node.Port]
	return int(node.Index), slices.Equal(read.Data, port.Bits) && !slices.ContainsFunc(read.Addr, func(l netlist.Lit) bool { return !l.IsConst() })
}

// ports groups the inputs by the first stage that reads them, and the outputs by the last that drives them.
func (v *pipelineView) ports(outputs []netlist.Port) (all []*neighbour) {
	groups := make([]neighbour, len(v.names))
	ports := make([][]netlist.Port, len(v.names))
	for _, port := range outputs {
		stage := 0
		for _, bit := range port.Bits {
			stage = max(stage, v.of[bit.ID()])
		}
		groups[stage].out.add(stage, len(port.Bits))
		ports[stage] = append(ports[stage], port)
	}
	for _, port := range v.n.Inputs {
		if port.Name == resetName {
			continue
		}
		var readers tally[int]
		for _, bit := range port.Bits {
			for _, stage := range v.readers[bit.ID()] {
				readers.add(stage, 1)
			}
		}
		if readers.keys == nil {
			readers.add(0, len(port.Bits))
		}
		home := slices.Min(readers.keys)
		for _, stage := range readers.keys {
			groups[home].in.add(stage, readers.counts[stage])
		}
		ports[home] = append(ports[home], port)
	}
	for stage := range groups {
		if item := &groups[stage]; ports[stage] != nil {
			item.home = stage
			item.box = v.Add(picture.Box{Width: stageWidth, Lines: portLines(ports[stage]), Fill: portFill, Stroke: faint})
			all = append(all, item)
		}
	}
	return all
}
