package diagram

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/diagram/internal/picture"
	"github.com/vsp/vsp/synth/netlist"
)

const (
	maxStages     = 24
	maxPaths      = 40
	maxRows       = 14 // of arrows between two stages, and of modules in one
	stageWidth    = 132.0
	registerWidth = 26.0
	rowPitch      = 18.0
)

// Pipeline draws the stages from left to right: the registers between them, the paths that lead backward, stalls and
// flushes, and the memories and ports. A design without stages is drawn as one.
//
// The structure is that of design. The costs are those of synthesized, which is design or a result of synthesizing it.
func Pipeline(design, synthesized *netlist.Netlist) (*Diagram, error) {
	if names := stageNames(design); len(names) > maxStages {
		return nil, Focus{}.tooLarge(design, len(names), maxStages, "stages")
	}
	v := &pipelineView{stages: divide(design), Picture: &picture.Picture{Name: design.Name, Placed: true}}
	report := synth.Measure(synthesized)
	buses := v.buses()
	v.addStages(synthesized, report)
	v.placeRow(buses)

	above := &channel{edge: v.boxes[0].Top(), outward: -1}
	v.addBuses(above, buses)
	if paths := len(above.paths) + len(design.Memories); paths > maxPaths {
		return nil, Focus{}.tooLarge(design, paths, maxPaths, "backward paths and memories")
	}
	above.assignLanes()
	above.route(v.Boxes)

	below := &channel{edge: v.boxes[0].Bottom(), outward: 1, outside: map[*picture.Box]bool{}}
	v.addControl(below)
	v.addSurroundings(below)
	far := below.assignLanes()
	for box := range below.outside {
		box.Center.Y = far + box.Height/2
	}
	below.route(v.Boxes)

	v.addCaption(report)
	return &Diagram{v.Picture}, nil
}

type pipelineView struct {
	*stages
	*picture.Picture
	boxes     []*picture.Box // by stage
	registers []*picture.Box // in front of each stage, or nil
}

func (v *pipelineView) addStages(synthesized *netlist.Netlist, report synth.Report) {
	modules := make([]tally[string], len(v.names))
	for id := range synthesized.Len() {
		origin, cost := synthesized.Origin(id), synthesized.Node(id).Kind.Bootstraps()
		if stage := slices.Index(v.names, origin.Stage); stage != noStage && cost > 0 {
			modules[stage].add(v.module(origin, stage), cost)
		}
	}
	most := 0
	for stage, name := range v.names {
		var cost synth.Cost
		if i := slices.IndexFunc(report.Stages, func(c synth.Cost) bool { return c.Name == name }); i >= 0 {
			cost = report.Stages[i]
		}
		lines := append([]picture.Line{
			{Text: cmp.Or(name, v.Name), Size: 18, Bold: true},
			{Text: plural(cost.Bootstraps, "bootstrap"), Size: 13, Bold: true},
			{Text: fmt.Sprint("depth ", cost.Depth), Size: 13},
			{Size: 6},
		}, moduleLines(modules[stage])...)
		v.boxes = append(v.boxes, &picture.Box{Width: stageWidth, Lines: lines, Fill: logicFill, Stroke: outline, Rounded: true})
		most = max(most, len(lines))
	}
	for i, box := range v.boxes {
		box.Lines = append(box.Lines, make([]picture.Line, most-len(box.Lines))...)
		v.boxes[i] = v.Add(*box)
	}
}

// moduleLines lists a stage's modules, the dearest first.
func moduleLines(modules tally[string]) (lines []picture.Line) {
	slices.SortStableFunc(modules.keys, func(a, b string) int { return modules.counts[b] - modules.counts[a] })
	other := 0
	for _, name := range modules.keys {
		if name == "" || name == controlModule || len(lines) == maxRows-1 {
			other += modules.counts[name]
		} else {
			lines = append(lines, picture.Line{Text: name, Value: grouped(modules.counts[name]), Color: faint})
		}
	}
	if other > 0 && len(lines) > 0 {
		lines = append(lines, picture.Line{Text: "other", Value: grouped(other), Color: faint})
	}
	return lines
}

// entering lists what goes into a stage from the left: the fields of its register, or else the values themselves.
func (v *pipelineView) entering(stage int, buses []*bus) tally[string] {
	all := v.fields[stage]
	if !v.hasRegister(stage) {
		for _, b := range buses {
			if b.passes[stage] > 0 {
				all.add(b.name, b.passes[stage])
			}
		}
	}
	var rows tally[string]
	other := 0
	for _, name := range all.keys {
		if name == "" || len(rows.keys) == maxRows-1 {
			other += all.counts[name]
		} else {
			rows.add(name, all.counts[name])
		}
	}
	if other > 0 {
		rows.add("other", other)
	}
	return rows
}

// placeRow puts the stages side by side, with their registers and the arrows between them.
func (v *pipelineView) placeRow(buses []*bus) {
	height := v.boxes[0].Height + 2*picture.Padding
	rows := make([]tally[string], len(v.names))
	for stage := range rows {
		rows[stage] = v.entering(stage, buses)
		height = max(height, rowPitch*float64(len(rows[stage].keys)+1))
	}
	v.registers = make([]*picture.Box, len(v.names)+1)
	for stage, box := range v.boxes {
		box.Height = height
		if stage > 0 {
			v.placeAfter(v.boxes[stage-1], stage, rows[stage])
		}
	}
}

func (v *pipelineView) placeAfter(previous *picture.Box, stage int, rows tally[string]) {
	label := func(name string) string { return fmt.Sprint(name, " ", rows.counts[name]) }
	x := previous.Right() + 56
	for _, name := range rows.keys {
		x = max(x, previous.Right()+picture.TextWidth(label(name))+18)
	}
	box, receiver := v.boxes[stage], v.boxes[stage]
	if v.hasRegister(stage) {
		receiver = v.Add(picture.Box{Width: registerWidth, Height: box.Height, Fill: stateFill, Stroke: outline})
		receiver.Center.X, v.registers[stage] = x+registerWidth/2, receiver
		x += registerWidth + 20
		title := v.Add(picture.Box{Lines: []picture.Line{{Text: v.names[stage-1] + "/" + v.names[stage], Size: 11, Color: faint}}})
		title.Center = picture.Point{X: receiver.Center.X, Y: box.Top() - 8}
	}
	box.Center.X = x + box.Width/2
	for i, name := range rows.keys {
		y := rowPitch*(float64(i)-float64(len(rows.keys)-1)/2) + 5
		across := func(from, to *picture.Box, label string) {
			arrow := v.Connect(picture.Arrow{From: from, To: to, Label: label, Thick: rows.counts[name] > 1})
			arrow.Through(picture.Point{X: from.Right(), Y: y}, picture.Point{X: to.Left(), Y: y})
			arrow.LabelAt = picture.Point{X: from.Right() + 5 + picture.TextWidth(label)/2, Y: y - 8}
		}
		across(previous, receiver, label(name))
		if receiver != box {
			across(receiver, box, "")
		}
	}
}

// addBuses adds the values that go backward, or forward around a register.
func (v *pipelineView) addBuses(c *channel, buses []*bus) {
	for _, b := range buses {
		var arrows []*picture.Arrow
		for _, reader := range b.bits.keys {
			color := forwardColor
			switch {
			case reader > b.source && !slices.ContainsFunc(v.registers[b.source+1:reader+1], func(r *picture.Box) bool { return r != nil }):
				continue
			case reader > b.source:
				color = ""
			case reader == 0:
				color = feedbackColor
			}
			bits := b.bits.counts[reader]
			arrows = append(arrows, v.Connect(picture.Arrow{
				From: v.boxes[b.source], To: v.boxes[reader], Label: strings.TrimSpace(fmt.Sprint(b.name, " ", bits)), Color: color, Thick: bits > 1,
			}))
		}
		if arrows != nil {
			c.add(arrows...)
		}
	}
}

// addControl adds the stalls and flushes. Each ends where it puts a bubble: just behind the stage that it acts on.
func (v *pipelineView) addControl(c *channel) {
	for _, kind := range []struct{ suffix, color string }{{stallSuffix, stallColor}, {flushSuffix, flushColor}} {
		byCause := make([][]*picture.Arrow, len(v.names))
		for stage, name := range v.names {
			to := cmp.Or(v.registers[stage+1], v.boxes[min(stage+1, len(v.boxes)-1)])
			for _, cause := range v.causes(stage, kind.suffix) {
				byCause[cause] = append(byCause[cause], v.Connect(picture.Arrow{
					From: v.boxes[cause], To: to, Label: kind.suffix[1:] + " " + name, Color: kind.color, Dashed: true,
				}))
			}
		}
		for _, arrows := range byCause {
			if arrows != nil {
				c.add(arrows...)
			}
		}
	}
}

func (v *pipelineView) addCaption(report synth.Report) {
	left, bottom := v.boxes[0].Left(), 0.0
	for _, box := range v.Boxes {
		bottom = max(bottom, box.Bottom())
	}
	for _, arrow := range v.Arrows {
		bottom = max(bottom, arrow.Path[3].Y)
	}
	y := bottom + 24
	text := func(line picture.Line) *picture.Box {
		box := v.Add(picture.Box{Lines: []picture.Line{line}})
		box.Center = picture.Point{X: left + box.Width/2, Y: y}
		left = box.Right()
		return box
	}
	left -= picture.Padding
	previous := text(picture.Line{Size: 13, Bold: true, Text: fmt.Sprintf("%s: %s, depth %d, %s", v.Name,
		plural(report.Bootstraps, "bootstrap"), report.Depth, plural(report.Flops, "flip-flop"))})
	for _, key := range []picture.Arrow{
		{Label: "forwarding", Color: forwardColor, Thick: true},
		{Label: "back to " + v.names[0], Color: feedbackColor, Thick: true},
		{Label: "flush", Color: flushColor, Dashed: true},
		{Label: "stall", Color: stallColor, Dashed: true},
	} {
		if slices.ContainsFunc(v.Arrows, func(a *picture.Arrow) bool { return a.Color == key.Color }) {
			left += 36
			name := text(picture.Line{Text: key.Label, Color: key.Color})
			key.From, key.To, key.Label, previous = previous, name, "", name
			v.Connect(key).Through(picture.Point{X: name.Left() - 24, Y: y}, picture.Point{X: name.Left() + 4, Y: y})
		}
	}
	left += 12
	text(picture.Line{Text: "Numbers beside arrows and ports are bits.", Color: faint})
}
