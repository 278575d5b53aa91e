package picture

import "slices"

const (
	labelGap    = 5.0  // on both sides of a label
	directInset = 14.0 // of a direct wire from the side of its boxes
)

// draw places the boxes of a column that starts at edge, lays the tracks of its gutter, and returns where that ends.
func (g *Grid) draw(column []*cell, edge float64) float64 {
	var width, labels float64
	var bent []*wire
	for _, w := range leaving(column) {
		switch {
		case w.isDirect():
			width = max(width, LabelWidth(w.arrow.Label)+2*directInset+4*labelGap)
			continue
		case w.start.cell.box != nil:
			labels = max(labels, LabelWidth(w.arrow.Label)+headLength+2*labelGap)
		}
		if w.start.row() != w.end.row() {
			bent = append(bent, w)
		}
	}
	for _, c := range column {
		if c.box != nil {
			width = max(width, c.box.Width)
		}
	}
	for _, c := range column {
		top, bottom := rowY(c.row)-rowHeight/2, rowY(c.row+c.rows)-rowHeight/2
		g.Top, g.Bottom = min(g.Top, top), max(g.Bottom, bottom)
		if c.box != nil {
			c.box.Width, c.box.Height = width, bottom-top
			c.box.Center = Point{edge + entryWidth + width/2, (top + bottom) / 2}
		}
	}
	g.firstTrack = append(g.firstTrack, edge+entryWidth+width+labels+trackPitch)
	return g.firstTrack[len(g.firstTrack)-1] + trackPitch*float64(assignTracks(bent)+1)
}

// assignTracks orders the wires of a gutter from left to right so that few cross, and returns the number of tracks.
func assignTracks(wires []*wire) (tracks int) {
	const passes = 4
	for range passes {
		for _, w := range slices.Clone(wires) {
			reinsert(wires, w)
		}
	}
	for i, w := range wires {
		for _, earlier := range wires[:i] {
			if p := inTheWay(earlier, w); p != nil {
				p.sidestep = true
			}
			if earlier.top() <= w.bottom()+1 && w.top() <= earlier.bottom()+1 {
				w.track = max(w.track, earlier.track+1)
			}
		}
		tracks = max(tracks, w.track+1)
	}
	return tracks
}

// reinsert moves one wire to its best place among the others.
func reinsert(wires []*wire, w *wire) {
	at := slices.Index(wires, w)
	others := slices.Delete(wires, at, at+1)
	best, least, cost := 0, 0, 0
	for i, other := range others {
		cost += clash(other, w) - clash(w, other)
		if cost < least {
			best, least = i+1, cost
		}
	}
	copy(wires, slices.Insert(others, best, w))
}

// clash returns the cost of giving one wire a track to the left of another's.
func clash(left, right *wire) (cost int) {
	const sharedRowCost = 8
	if inTheWay(left, right) != nil {
		cost += sharedRowCost
	}
	if left.spans(right.start) {
		cost++
	}
	if right.turnsBack() && left.spans(right.end) {
		cost++
	}
	if !left.turnsBack() && right.spans(left.end) {
		cost++
	}
	return cost
}

// inTheWay returns the pin of the right wire, if any, in whose row the left wire goes on. The two would overlap.
func inTheWay(left, right *wire) *pin {
	switch {
	case left.turnsBack():
	case left.end.row() == right.start.row():
		return right.start
	case left.end.row() == right.end.row() && right.turnsBack():
		return right.end
	}
	return nil
}

func (w *wire) top() int          { return min(w.start.row(), w.end.row()) }
func (w *wire) bottom() int       { return max(w.start.row(), w.end.row()) }
func (w *wire) spans(p *pin) bool { return w.top() < p.row() && p.row() < w.bottom() }

// join turns an arrow's wires into its path, and places its label.
func (g *Grid) join(arrow *Arrow) {
	wires := g.wires[arrow]
	first, last := wires[0], wires[len(wires)-1]
	if first.isDirect() {
		joinDirectly(first)
		return
	}
	corners := []Point{{first.start.cell.box.Right(), rowY(first.start.row())}}
	for _, w := range wires {
		corners = append(corners, g.corners(w)...)
	}
	end := Point{last.end.cell.box.Left(), rowY(last.end.row())}
	if last.turnsBack() {
		end.X = last.end.cell.box.Right()
	}
	corners = append(corners, end)
	start := corners[0]
	if arrow.From != first.start.cell.box {
		slices.Reverse(corners)
	}
	arrow.Through(corners...)
	arrow.LabelFrom(Point{start.X + headLength + labelGap/2, start.Y - LabelSize/2 - 2})
}

func (g *Grid) corners(w *wire) []Point {
	if w.start.row() == w.end.row() {
		return nil
	}
	first := g.firstTrack[w.start.cell.column]
	toTrack := func(p *pin) []Point {
		x, y := first+trackPitch*float64(w.track), rowY(p.row())
		if !p.sidestep {
			return []Point{{x, y}}
		}
		aside := y + rowHeight/3
		return []Point{{first - trackPitch, y}, {first - trackPitch, aside}, {x, aside}}
	}
	arriving := toTrack(w.end)
	slices.Reverse(arriving)
	return append(toTrack(w.start), arriving...)
}

// joinDirectly draws an upright arrow: on the left if it points down, and else on the right.
func joinDirectly(w *wire) {
	from, to := w.start.cell, w.end.cell
	labelY := func(upper *cell) float64 {
		return upper.box.Bottom() + rowHeight*float64(1+slices.Index(upper.directlyBelow(), w))
	}
	if from.index < to.index {
		x := from.box.Left() + directInset
		w.arrow.Through(Point{x, from.box.Bottom()}, Point{x, to.box.Top()})
		w.arrow.LabelFrom(Point{x + labelGap, labelY(from)})
		return
	}
	x := from.box.Right() - directInset
	w.arrow.Through(Point{x, from.box.Top()}, Point{x, to.box.Bottom()})
	w.arrow.labelTo(Point{x - labelGap, labelY(to)})
}
