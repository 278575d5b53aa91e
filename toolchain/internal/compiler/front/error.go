package front

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"modernc.org/token"

	"github.com/vsp/vsp/toolchain/internal/compiler/libc"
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

var (
	placedMessage = regexp.MustCompile(`^(.*?):(\d+):(\d+): (.*)`)
	parserWords   = strings.NewReplacer(
		"asm expression", "an expression", "unary expression", "an expression", "cast expression", "an expression",
		"primary expression", "an expression", "postfix expression", "an expression",
		"block item", "a statement", "direct declarator", "a name", "direct-declarator", "a name",
		"expected external declaration", "expected ';'", "EOF", "end of file", "<EOF>", "end of file")
)

// explain turns the first of the parser's messages into an Error.
func (f *files) explain(path string, err error) error {
	if own, ok := errors.AsType[*Error](err); ok {
		return own
	}
	first, _, _ := strings.Cut(err.Error(), "\n")
	at, message, ok := splitPlace(first)
	if !ok {
		return &Error{Place: path, Message: first}
	}
	if header, ok := strings.CutPrefix(message, "include file not found: "); ok {
		if f.unreadable != nil {
			return f.unreadable
		}
		message = missingHeader(header)
	} else if strings.HasPrefix(message, "unexpected ") {
		message = parserWords.Replace(message)
	}
	return f.errorAt(at, message)
}

// splitPlace takes apart a line of the form file:line:col: message.
func splitPlace(line string) (at token.Position, message string, ok bool) {
	parts := placedMessage.FindStringSubmatch(line)
	if parts == nil {
		return at, "", false
	}
	at.Filename = parts[1]
	at.Line, _ = strconv.Atoi(parts[2])
	at.Column, _ = strconv.Atoi(parts[3])
	return at, parts[4], true
}

const noOutput = "a program has no input or output; it reads argv, and its results are main's return value (register x8) and its global variables (vsp dec --print NAME)"

func missingHeader(header string) string {
	switch strings.Trim(header, `<>"`) {
	case "stdio.h":
		return "there is no <stdio.h>: " + noOutput
	case "math.h", "float.h", "complex.h", "fenv.h", "tgmath.h":
		return fmt.Sprintf("there is no %s: floating point is not supported", header)
	}
	if strings.HasPrefix(header, "<") {
		return fmt.Sprintf("there is no header %s; the library has %s", header, strings.Join(libc.Headers(), ", "))
	}
	return fmt.Sprintf("cannot find %s; name its folder with -I", header)
}

func undeclared(name string) string {
	switch name {
	case "printf", "puts", "putchar", "scanf", "getchar", "fprintf":
		return fmt.Sprintf("there is no %s: %s", name, noOutput)
	case "malloc", "calloc", "realloc", "free":
		return fmt.Sprintf("there is no %s: use a static or local array", name)
	}
	if header := libc.HeaderOf(name); header != "" {
		return fmt.Sprintf("'%s' is not declared; add #include <%s>", name, header)
	}
	return fmt.Sprintf("'%s' is not declared", name)
}

func unknownType(name string) string {
	switch header := libc.HeaderOf(name); {
	case name == "int64_t" || name == "uint64_t":
		return "64-bit integers are not supported: the widest is long, of 32 bits"
	case header != "":
		return fmt.Sprintf("'%s' is not a type; add #include <%s>", name, header)
	}
	return fmt.Sprintf("'%s' is not a type", name)
}
