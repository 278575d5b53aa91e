// Package source holds places in C files, and the errors and warnings that point at them.
package source

import (
	"errors"
	"fmt"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/caret"
)

// File is a text, under the name that messages give it.
type File struct{ Name, Text string }

// Place is a byte of a file. The zero Place is nowhere.
type Place struct {
	File   *File
	Offset int32
	Line   int32 // as #line may have changed it
}

// Pos lets whatever embeds a Place tell where it is.
func (p Place) Pos() Place { return p }

// quotedLine returns the line of the place, and its column there.
func (p Place) quotedLine() (line string, column int) {
	start := strings.LastIndexByte(p.File.Text[:p.Offset], '\n') + 1
	line, _, _ = strings.Cut(p.File.Text[start:], "\n")
	return line, int(p.Offset) - start + 1
}

// String returns file:line:column.
func (p Place) String() string {
	if p.File == nil {
		return ""
	}
	_, column := p.quotedLine()
	return fmt.Sprintf("%s:%d:%d", p.File.Name, p.Line, column)
}

// Error is a fault in a C program, or a doubt about it.
type Error struct {
	Place   string // file:line:col
	Message string // one line
	Quote   string // the source line, and under it a caret; may be empty

	Warning   Warning // empty for a fault
	needsRV32 bool
}

// Warning is a kind of doubt, by the name that -Wno-NAME takes.
type Warning string

// The kinds of warning.
const (
	Overflow       Warning = "overflow"
	ShiftCount     Warning = "shift-count-overflow"
	TypeLimits     Warning = "type-limits"
	ReturnType     Warning = "return-type"
	DivisionByZero Warning = "div-by-zero"
	Multichar      Warning = "multichar"
	MacroRedefined Warning = "macro-redefined"
	Directive      Warning = "cpp" // from #warning
)

// ErrNeedsRV32 is matched by an [Error] that refuses what GCC compiles for the 32-bit core.
var ErrNeedsRV32 = errors.New("the program needs the 32-bit core")

// Errorf returns a fault at p.
func (p Place) Errorf(format string, args ...any) *Error {
	e := &Error{Place: p.String(), Message: fmt.Sprintf(format, args...)}
	if p.File != nil {
		e.Quote = caret.Quote(p.quotedLine())
	}
	return e
}

// Unsupportedf returns a fault at p that matches [ErrNeedsRV32].
func (p Place) Unsupportedf(format string, args ...any) *Error {
	e := p.Errorf(format, args...)
	e.needsRV32 = true
	return e
}

// Warnf returns a warning at p.
func (p Place) Warnf(kind Warning, format string, args ...any) *Error {
	e := p.Errorf(format, args...)
	e.Warning = kind
	return e
}

// Is makes the refusals of valid C match [ErrNeedsRV32].
func (e *Error) Is(target error) bool { return e.needsRV32 && target == ErrNeedsRV32 }

func (e *Error) Error() string {
	text := e.Place + ": " + e.Message
	if e.Warning != "" {
		text = fmt.Sprintf("%s: warning: %s [-W%s]", e.Place, e.Message, e.Warning)
	}
	if e.Quote != "" {
		text += "\n" + e.Quote
	}
	return text
}

// Catch is deferred to turn a panic with an *Error into a result. That is how every stage of the compiler gives up.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *Error:
		*err = cause
	default:
		panic(cause)
	}
}
