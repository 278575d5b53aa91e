package front

import (
	"strings"
	"unicode"

	"modernc.org/token"
)

// Error is a fault in a C program.
type Error struct {
	Place   string // file:line:col
	Message string // one line
	Quote   string // the source line, and under it a caret; may be empty
}

func (e *Error) Error() string {
	if e.Quote == "" {
		return e.Place + ": " + e.Message
	}
	return e.Place + ": " + e.Message + "\n" + e.Quote
}

func positionAt(path, text string, offset int) token.Position {
	before := text[:offset]
	return token.Position{Filename: path, Line: 1 + strings.Count(before, "\n"), Column: offset - strings.LastIndexByte(before, '\n')}
}

func (f *files) errorAt(at token.Position, message string) *Error {
	e := &Error{Place: at.String(), Message: strings.Join(strings.Fields(message), " ")}
	text, known := f.text[at.Filename]
	if lines := strings.Split(text, "\n"); known && at.Line >= 1 && at.Line <= len(lines) {
		e.Quote = quote(lines[at.Line-1], at.Column)
	}
	return e
}

// quote shows the part of a line around a column, which counts bytes from 1.
func quote(line string, column int) string {
	const reach = 100
	column = min(max(column-1, 0), len(line))
	before, after := []rune(line[:column]), []rune(line[column:])
	if len(before) > reach {
		before = append([]rune("..."), before[len(before)-reach:]...)
	}
	if len(after) > reach {
		after = append(after[:reach], []rune("...")...)
	}
	blankUnless := func(keep func(rune) bool, text string) string {
		return strings.Map(func(r rune) rune {
			if r == '\t' || keep(r) {
				return r
			}
			return ' '
		}, text)
	}
	return blankUnless(unicode.IsPrint, string(before)+string(after)) + "\n" +
		blankUnless(func(rune) bool { return false }, string(before)) + "^"
}
