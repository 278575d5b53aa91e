package front

import (
	"errors"
	"regexp"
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

// ErrNeedsRV32 is matched by an [Error] that refuses valid C, which GCC compiles for the 32-bit core.
var ErrNeedsRV32 = errors.New("the program needs the 32-bit core")

// Is makes the refusals of valid C match [ErrNeedsRV32].
func (e *Error) Is(target error) bool {
	return target == ErrNeedsRV32 && beyondCAHP.MatchString(e.Message)
}

var beyondCAHP = regexp.MustCompile(`(is|are) not supported|^there is no (malloc|calloc|realloc|free)|an object can take at most`)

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
