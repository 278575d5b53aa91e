package picture

import (
	"strings"
	"unicode"
)

// Line is a line of text in a box. It is centred, unless it is Left or has Values, which go in columns at the right edge.
type Line struct {
	Text   string
	Values []string
	Size   float64
	Bold   bool
	Left   bool
	Color  string
}

// valueGap is the room in front of each column of values.
const valueGap = 10.0

func (l Line) size() float64 {
	if l.Size == 0 {
		return TextSize
	}
	return l.Size
}

func (l Line) isCentred() bool { return !l.Left && l.Values == nil }

// widthOf returns the width of some text in the line's style.
func (l Line) widthOf(text string) (width float64) {
	for _, letter := range text {
		width += letterWidth(letter)
	}
	if l.Bold {
		width *= 1.16
	}
	return width * l.size()
}

// letterWidth is in units of the font's size. The viewer chooses the font, so room is left for the widest that is
// common: DejaVu Sans, which stands in for Helvetica on Linux.
func letterWidth(letter rune) float64 {
	const firstWideScript = 0x2e80
	switch {
	case strings.ContainsRune(` .,:;|'/\·ijlIJ`, letter):
		return 0.33
	case strings.ContainsRune("frt()[]-!", letter):
		return 0.41
	case strings.ContainsRune("csz_*", letter):
		return 0.55
	case strings.ContainsRune("w#&+<=>^~×", letter):
		return 0.84
	case strings.ContainsRune("mMW@%…", letter) || letter >= firstWideScript:
		return 1
	case unicode.IsUpper(letter) || letter > unicode.MaxASCII:
		return 0.78
	}
	return 0.635
}

func (a *Arrow) labelStyle() Line { return Line{Size: LabelSize, Color: a.Color} }

// LabelWidth returns the room that an arrow's label needs.
func LabelWidth(label string) float64 { return Line{Size: LabelSize}.widthOf(label) }

func (b *Box) textHeight() (height float64) {
	for _, line := range b.Lines {
		height += line.size() * lineSpace
	}
	return height
}

func (b *Box) textWidth() (width float64) {
	values := 0.0
	for _, column := range b.valueWidths() {
		values += column
	}
	for _, line := range b.Lines {
		if line.Values == nil {
			width = max(width, line.widthOf(line.Text))
		} else {
			width = max(width, line.widthOf(line.Text)+values)
		}
	}
	return width
}

// valueWidths returns the width of each column of values, with the gap in front of it.
func (b *Box) valueWidths() (widths []float64) {
	for _, line := range b.Lines {
		for i, value := range line.Values {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], valueGap+line.widthOf(value))
		}
	}
	return widths
}

// AlignTops adds blank room below the shorter texts, so that all start level in boxes of one height.
func AlignTops(boxes []*Box) {
	tallest := 0.0
	for _, box := range boxes {
		tallest = max(tallest, box.textHeight())
	}
	for _, box := range boxes {
		for missing := tallest - box.textHeight(); missing > 1; missing = tallest - box.textHeight() {
			box.Lines = append(box.Lines, Line{Size: min(missing/lineSpace, LabelSize)})
		}
		box.Height = tallest + Padding
	}
}
