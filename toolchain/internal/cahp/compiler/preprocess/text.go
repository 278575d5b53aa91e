package preprocess

import (
	"fmt"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/source"
)

// maxBlankLines is the longest gap that is written as it is, rather than as a marker.
const maxBlankLines = 8

// Text spells the tokens as a file that reads as the same tokens. With markers, they keep their files and lines too.
func (r Result) Text(markers bool) string {
	var out strings.Builder
	var current source.Place
	previous := Token{Kind: End} // on the current line
	endLine := func() {
		if previous.Kind != End {
			out.WriteByte('\n')
			current.Line++
		}
		previous = Token{Kind: End}
	}
	for _, t := range r.Tokens[:len(r.Tokens)-1] {
		// The body of a macro has the line of its name, which may be before the lines of its arguments.
		if t.Kind == Pragma || previous.Kind == Pragma || t.File != current.File || t.Line > current.Line || t.Line < current.Line-maxBlankLines {
			endLine()
			switch gap := int(t.Line - current.Line); {
			case !markers:
			case t.File == current.File && gap >= 0 && gap <= maxBlankLines:
				out.WriteString(strings.Repeat("\n", gap))
			default:
				fmt.Fprintf(&out, "# %d %s\n", t.Line, quoted(t.File.Name))
			}
			current = t.Place
		}
		switch {
		case t.Kind == Pragma:
			out.WriteString("#pragma ")
		case previous.Kind == End:
			out.WriteString(indentation(t.Place))
		case t.Space || wouldJoin(previous, t):
			out.WriteByte(' ')
		}
		out.WriteString(t.spelling())
		previous = t
	}
	endLine()
	return out.String()
}

// indentation returns the blanks before a place, if nothing else comes before it on its line.
func indentation(at source.Place) string {
	before := at.File.Text[:at.Offset]
	trimmed := strings.TrimRight(before, " \t")
	if trimmed != "" && !strings.HasSuffix(trimmed, "\n") {
		return ""
	}
	return before[len(trimmed):]
}

// wouldJoin reports whether two tokens, without a space between them, could read as something else.
func wouldJoin(left, right Token) bool {
	_, length := scan(left.spelling() + right.spelling())
	opensComment := left.Is("/") && (right.Text[0] == '/' || right.Text[0] == '*')
	return length != len(left.spelling()) || opensComment || left.Is(".") && right.Text[0] == '.' || left.digraph
}
