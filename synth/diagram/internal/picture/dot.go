package picture

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/emicklei/dot"
)

const pointsPerInch = 72

// DOT returns the picture for Graphviz, which lays it out anew unless it is Placed.
func (p *Picture) DOT() []byte {
	g := dot.NewGraph(dot.Directed)
	g.Attr("pad", "0.15")
	if p.Placed {
		g.Attr("layout", "nop2") // keeps the positions of nodes and edges
		g.Attr("outputorder", "nodesfirst")
	} else {
		// Named, since one run of Graphviz keeps a layout from one file to the next.
		g.Attrs("layout", "dot", "rankdir", "LR", "nodesep", "0.15", "ranksep", "0.4")
	}
	nodes := map[*Box]dot.Node{}
	for i, box := range p.Boxes {
		name := fmt.Sprintf("box%06d", i)
		if box.Backdrop {
			name = fmt.Sprintf("back%06d", i) // the nodes are written, and so drawn, in the order of their names
		}
		nodes[box] = g.Node(name)
		box.dot(nodes[box], p.Placed)
	}
	for _, arrow := range p.Arrows {
		arrow.dot(g.Edge(nodes[arrow.From], nodes[arrow.To]), p.Placed)
	}
	return []byte(g.String())
}

func (b *Box) dot(node dot.Node, placed bool) {
	node.Attrs("shape", "box", "fontname", font, "margin", "0.08,0.03", "width", "0.1", "height", "0.1", "label", b.label(placed))
	switch {
	case b.Stroke == "":
		node.Attr("shape", "none")
	case b.Rounded:
		node.Attrs("style", "filled,rounded", "fillcolor", b.Fill, "color", b.Stroke)
	default:
		node.Attrs("style", "filled", "fillcolor", b.Fill, "color", b.Stroke)
	}
	if placed {
		node.Attrs("pos", upward(b.Center), "fixedsize", "shape", "margin", "0",
			"width", fmt.Sprintf("%.3f", b.Width/pointsPerInch), "height", fmt.Sprintf("%.3f", b.Height/pointsPerInch))
	}
}

func (b *Box) label(placed bool) dot.HTML {
	if len(b.Lines) == 0 {
		return " "
	}
	width := 1
	if placed {
		width = min(max(int(b.Width-2*Padding), 1), math.MaxUint16)
	}
	columns := 1 + len(b.valueWidths())
	rows := fmt.Sprintf(`<TR><TD COLSPAN="%d" CELLPADDING="0" WIDTH="%d"></TD></TR>`, columns, width)
	for _, line := range b.Lines {
		align := "LEFT"
		if line.isCentred() {
			align = "CENTER"
		}
		rows += fmt.Sprintf(`<TR><TD COLSPAN="%d" ALIGN="%s">%s</TD>`, columns-len(line.Values), align, markup(line, line.Text))
		for _, value := range line.Values {
			rows += fmt.Sprintf(`<TD ALIGN="RIGHT">%s</TD>`, markup(line, value))
		}
		rows += "</TR>"
	}
	return dot.HTML(`<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="1">` + rows + `</TABLE>`)
}

// markup doubles backslashes, since Graphviz expands \N and the like even in HTML labels.
func markup(style Line, text string) string {
	text = strings.ReplaceAll(escape(cmp.Or(text, " ")), `\`, `\\`)
	if style.Bold {
		text = "<B>" + text + "</B>"
	}
	return fmt.Sprintf(`<FONT POINT-SIZE="%s" COLOR="%s">%s</FONT>`, number(style.size()), cmp.Or(style.Color, ink), text)
}

func (a *Arrow) dot(edge dot.Edge, placed bool) {
	edge.Attrs("color", cmp.Or(a.Color, ink), "penwidth", number(a.thickness()), "arrowsize", "0.6")
	if a.Label != "" {
		edge.Attrs("fontname", font, "label", dot.HTML(markup(a.labelStyle(), a.Label)))
	}
	if a.Dashed {
		edge.Attr("style", "dashed")
	}
	if a.Inverted {
		edge.Attr("arrowhead", "odot")
	}
	if !placed {
		return
	}
	shaft, _ := a.shaft()
	spline := "e," + upward(a.Path[len(a.Path)-1])
	for _, point := range shaft {
		spline += " " + upward(point)
	}
	edge.Attr("pos", spline)
	if a.Label != "" {
		edge.Attr("lp", upward(a.LabelAt))
	}
}

// upward gives a point in Graphviz's coordinates.
func upward(p Point) string { return Point{p.X, -p.Y}.String() }
