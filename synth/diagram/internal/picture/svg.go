package picture

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
)

// SVG returns the picture, which must be placed or laid out, as a standalone image.
func (p *Picture) SVG() []byte {
	var out bytes.Buffer
	low, high := p.bounds()
	x, y, width, height := number(low.X), number(low.Y), number(high.X-low.X), number(high.Y-low.Y)
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="%s %s %[1]s %[2]s" font-family="%[5]s">`+"\n",
		width, height, x, y, font)
	fmt.Fprintf(&out, "<title>%s</title>\n", escape(p.Name))
	fmt.Fprintf(&out, `<rect x="%s" y="%s" width="%s" height="%s" fill="white"/>`+"\n", x, y, width, height)
	boxes := func(backdrop bool) {
		for _, box := range p.Boxes {
			if box.Backdrop == backdrop {
				box.svg(&out)
			}
		}
	}
	boxes(true)
	for _, arrow := range p.Arrows {
		arrow.svg(&out)
	}
	boxes(false)
	for _, arrow := range p.Arrows {
		anchor, at := "middle", arrow.LabelAt
		switch half := LabelWidth(arrow.Label) / 2; {
		case arrow.labelLeft:
			anchor, at.X = "start", at.X-half
		case arrow.labelRight:
			anchor, at.X = "end", at.X+half
		}
		svgText(&out, arrow.labelStyle(), arrow.Label, anchor, at)
	}
	out.WriteString("</svg>\n")
	return out.Bytes()
}

func (b *Box) svg(out *bytes.Buffer) {
	if b.Stroke != "" {
		radius := 0
		if b.Rounded {
			radius = 7
		}
		fmt.Fprintf(out, `<rect x="%s" y="%s" width="%s" height="%s" rx="%d" fill="%s" stroke="%s"/>`+"\n",
			number(b.Left()), number(b.Top()), number(b.Width), number(b.Height), radius, b.Fill, b.Stroke)
	}
	y, columns := b.Center.Y-b.textHeight()/2, b.valueWidths()
	for _, line := range b.Lines {
		middle := y + line.size()*lineSpace/2
		if line.isCentred() {
			svgText(out, line, line.Text, "middle", Point{b.Center.X, middle})
		} else {
			svgText(out, line, line.Text, "start", Point{b.Left() + Padding, middle})
		}
		right := b.Right() - Padding
		for i, value := range slices.Backward(line.Values) {
			svgText(out, line, value, "end", Point{right, middle})
			right -= columns[i]
		}
		y += line.size() * lineSpace
	}
}

func svgText(out *bytes.Buffer, style Line, text, anchor string, middle Point) {
	if text == "" {
		return
	}
	weight := ""
	if style.Bold {
		weight = ` font-weight="bold"`
	}
	fmt.Fprintf(out, `<text x="%s" y="%s" text-anchor="%s" font-size="%s"%s fill="%s">%s</text>`+"\n",
		number(middle.X), number(middle.Y+0.35*style.size()), anchor, number(style.size()), weight, cmp.Or(style.Color, ink), escape(text))
}

func (a *Arrow) svg(out *bytes.Buffer) {
	color := cmp.Or(a.Color, ink)
	path, along := a.shaft()
	fmt.Fprintf(out, `<path d="M%s`, path[0])
	for i := 1; i < len(path); i += 3 {
		if path[i] == path[i-1] && path[i+1] == path[i+2] {
			fmt.Fprintf(out, "L%s", path[i+2])
		} else {
			fmt.Fprintf(out, "C%s %s %s", path[i], path[i+1], path[i+2])
		}
	}
	dashes := ""
	if a.Dashed {
		dashes = ` stroke-dasharray="5 2"`
	}
	fmt.Fprintf(out, `" fill="none" stroke="%s" stroke-width="%s"%s/>`+"\n", color, number(a.thickness()), dashes)

	const half = headLength / 2
	base, tip := path[len(path)-1], a.Path[len(path)-1]
	if a.Inverted {
		fmt.Fprintf(out, `<circle cx="%s" cy="%s" r="%s" fill="white" stroke="%s"/>`+"\n",
			number((base.X+tip.X)/2), number((base.Y+tip.Y)/2), number(half), color)
		return
	}
	fmt.Fprintf(out, `<path d="M%sL%sL%sZ" fill="%s"/>`+"\n",
		tip, Point{base.X - half*along.Y, base.Y + half*along.X}, Point{base.X + half*along.Y, base.Y - half*along.X}, color)
}

func (p Point) String() string { return number(p.X) + "," + number(p.Y) }
