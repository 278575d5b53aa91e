package front

import (
	"strings"

	"modernc.org/token"

	"github.com/vsp/vsp/toolchain/internal/caret"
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
		e.Quote = caret.Quote(lines[at.Line-1], at.Column)
	}
	return e
}
