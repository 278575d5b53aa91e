package picture

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// area is a rectangle, which for a piece of an arrow has no width or no height.
type area struct{ low, high Point }

func areaAround(center Point, width, height float64) area {
	return area{Point{center.X - width/2, center.Y - height/2}, Point{center.X + width/2, center.Y + height/2}}
}

// shared returns how far two areas overlap each way; a gap is negative.
func (a area) shared(b area) (width, height float64) {
	return min(a.high.X, b.high.X) - max(a.low.X, b.low.X), min(a.high.Y, b.high.Y) - max(a.low.Y, b.low.Y)
}

// enters reports whether b reaches into a, beyond its edge.
func (a area) enters(b area) bool {
	const edge = 0.01
	width, height := area{Point{a.low.X + edge, a.low.Y + edge}, Point{a.high.X - edge, a.high.Y - edge}}.shared(b)
	return width >= 0 && height >= 0
}

func pieces(r *rapid.T, arrow *Arrow) (all []area) {
	for i := 3; i < len(arrow.Path); i += 3 {
		from, to := arrow.Path[i-3], arrow.Path[i]
		require.True(r, from.X == to.X || from.Y == to.Y, "a slanted piece")
		all = append(all, area{Point{min(from.X, to.X), min(from.Y, to.Y)}, Point{max(from.X, to.X), max(from.Y, to.Y)}})
	}
	return all
}

func drawGrid(r *rapid.T) *Picture {
	p := &Picture{}
	text := func() string { return strings.Repeat("x", rapid.IntRange(1, 20).Draw(r, "letters")) }
	columns := make([][]*Box, rapid.IntRange(1, 4).Draw(r, "columns"))
	for range rapid.IntRange(2, 7).Draw(r, "boxes") {
		column := rapid.IntRange(0, len(columns)-1).Draw(r, "column")
		columns[column] = append(columns[column], p.Add(Box{Lines: []Line{{Text: text()}}}))
	}
	for range rapid.IntRange(0, 14).Draw(r, "arrows") {
		from, to := rapid.SampledFrom(p.Boxes).Draw(r, "from"), rapid.SampledFrom(p.Boxes).Draw(r, "to")
		if from != to {
			p.Connect(Arrow{From: from, To: to, Label: text()})
		}
	}
	p.Arrange(columns)
	return p
}

func TestNothingCollidesOnAGrid(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		p := drawGrid(r)
		boxArea := func(box *Box) area { return areaAround(box.Center, box.Width, box.Height) }
		var solids, lines []area
		for _, box := range p.Boxes {
			solids = append(solids, boxArea(box))
		}
		for _, arrow := range p.Arrows {
			solids = append(solids, areaAround(arrow.LabelAt, LabelWidth(arrow.Label), LabelSize))
			for box, end := range map[*Box]Point{arrow.From: arrow.Path[0], arrow.To: arrow.Path[len(arrow.Path)-1]} {
				require.True(r, areaAround(end, 1, 1).enters(boxArea(box)), "an arrow misses its box")
			}
			own := pieces(r, arrow)
			for _, piece := range own {
				for _, other := range lines {
					width, height := piece.shared(other)
					require.False(r, min(width, height) >= 0 && max(width, height) > 0, "two arrows run together")
				}
			}
			lines = append(lines, own...)
		}
		for i, solid := range solids {
			for _, other := range append(lines, solids[:i]...) {
				require.False(r, solid.enters(other), "%v meets %v", solid, other)
			}
		}
	})
}
